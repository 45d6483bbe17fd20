// Saved trips, in the browser's own storage. The exported file has the same format.

const KEY = "cptg.trips";
const LAST_KEY = "cptg.last-trip";
const FORMAT = "cptg-trips";
const VERSION = 1;
const MOST_FILE_BYTES = 4_000_000;

export function savedTrips() {
  const text = localStorage.getItem(KEY);
  return text ? parsed(text) : [];
}

export function fileText(trips) {
  return JSON.stringify({ format: FORMAT, version: VERSION, trips }, null, 1);
}

// A name that is taken gets a number, so that nothing is ever overwritten.
export function addTrips(added) {
  const trips = savedTrips();
  const before = trips.length;
  for (const { name, link } of added) {
    if (trips.some((trip) => trip.link === link && trip.name.startsWith(name))) continue;
    let free = name;
    for (let copy = 2; trips.some((trip) => trip.name === free); copy++) free = `${name} (${copy})`;
    trips.push({ name: free, link });
  }
  localStorage.setItem(KEY, fileText(trips));
  return trips.length - before;
}

export function updateTrip(name, link) {
  const trips = savedTrips().map((trip) => (trip.name === name ? { name, link } : trip));
  localStorage.setItem(KEY, fileText(trips));
}

export function deleteTrip(name) {
  localStorage.setItem(KEY, fileText(savedTrips().filter((trip) => trip.name !== name)));
}

function parsed(text) {
  let file;
  try {
    file = JSON.parse(text.trim());
  } catch {}
  if (file?.format !== FORMAT || !Array.isArray(file.trips)) {
    throw new Error("This is not a file of trips. Choose one that Export has written.");
  }
  if (file.version !== VERSION) {
    throw new Error("These trips were saved by a newer cptg. Upgrade to open them.");
  }
  const damaged = file.trips.findIndex(
    (trip) => typeof trip?.name !== "string" || typeof trip.link !== "string",
  );
  if (damaged >= 0) throw new Error(`Trip ${damaged + 1} has no name or no link. Export it again.`);
  return file.trips;
}

// An editor may have saved the file as UTF-16.
export async function readFile(file) {
  if (file.size > MOST_FILE_BYTES) throw new Error("This file is too large to be one of trips.");
  const bytes = new Uint8Array(await file.arrayBuffer());
  const encoding = { 255: "utf-16le", 254: "utf-16be" }[bytes[0]] ?? "utf-8";
  return parsed(new TextDecoder(encoding).decode(bytes));
}

// Storage may be off or full. That must not break a page that nobody asked to save.
export function lastTrip() {
  try {
    return localStorage.getItem(LAST_KEY);
  } catch {
    return null;
  }
}

export function rememberTrip(link) {
  try {
    localStorage.setItem(LAST_KEY, link);
  } catch {}
}
