// The Trips button and its dialog: save, reopen, delete, export and import.

import { button, element, icon, loadStyles, withAttributes } from "./dom.js";
import { component } from "./mount.js";
import * as store from "./trip_store.js";

await loadStyles("map.css", "trips.css");

class Trips {
  name = withAttributes(element("input", ""), { "aria-label": "Name of this trip", maxlength: 100 });
  save = element("button", "cptg-main", "Save");
  form = element("form", "", this.name, this.save);
  list = element("ul", "");
  status = withAttributes(element("p", ""), { role: "status" });
  file = withAttributes(element("input", ""), { type: "file", accept: ".json", hidden: "" });
  exporter = button("cptg-plain", "Export", () => this.attempt(() => this.export()), "Export");
  dialog = element(
    "dialog",
    "",
    element("header", "", element("h2", "", "Your trips"), this.closer()),
    this.form,
    this.list,
    this.status,
    element(
      "footer",
      "",
      element("span", "", "Kept in this browser only."),
      button("cptg-plain", "Import", () => this.file.click(), "Import"),
      this.exporter,
      this.file,
    ),
  );
  opener = button("cptg-plain", "Trips", () => this.open(), icon("bookmark"), "Trips");
  node = element("div", "cptg cptg-trips", this.opener, this.dialog);

  constructor() {
    this.dialog.ariaLabel = "Your trips";
    this.name.oninput = () => this.attempt(() => "");
    this.form.onsubmit = (event) => {
      event.preventDefault();
      this.attempt(() => this.saveCurrent());
    };
    this.file.onchange = () =>
      this.attempt(async () => {
        const trips = await store.readFile(this.file.files[0]).finally(() => (this.file.value = ""));
        return `Imported ${store.addTrips(trips)} of ${trips.length}.`;
      });
  }

  show(trip) {
    const last = !this.trip && trip.isBlank && store.lastTrip();
    this.trip = trip;
    if (last) this.send("open", { link: last });
    if (trip.isWorthKeeping) store.rememberTrip(trip.link);
  }

  closer() {
    return button("", "Close", () => this.dialog.close(), icon("close"));
  }

  open() {
    const isSameCity = this.opened && cityOf(this.opened.link) === cityOf(this.trip.link);
    this.name.value = isSameCity ? this.opened.name : this.trip.name;
    this.attempt(() => "");
    this.dialog.showModal();
    this.name.select();
  }

  async attempt(action) {
    try {
      this.status.textContent = await action();
      const trips = store.savedTrips();
      this.list.replaceChildren(...trips.map((trip) => this.row(trip)));
      this.exporter.disabled = !trips.length;
      const isTaken = trips.some(({ name }) => name === this.name.value.trim());
      this.save.textContent = isTaken ? "Save over it" : "Save";
    } catch (error) {
      const isStorage = error instanceof DOMException;
      this.status.textContent = isStorage
        ? "This browser's storage is off or full. Copy the page's address to keep the trip."
        : error.message;
    }
  }

  saveCurrent() {
    const trip = { name: this.name.value.trim() || this.trip.name, link: this.trip.link };
    const isTaken = store.savedTrips().some(({ name }) => name === trip.name);
    if (isTaken && this.name.value.trim()) store.updateTrip(trip.name, trip.link);
    else store.addTrips([trip]);
    store.rememberTrip(trip.link);
    this.opened = trip;
    return "Saved.";
  }

  row(trip) {
    const open = () => {
      this.opened = trip;
      this.dialog.close();
      this.send("open", { link: trip.link });
    };
    const remove = async () => {
      await this.attempt(() => (store.deleteTrip(trip.name), `Deleted ${trip.name}. `));
      const restore = () => this.attempt(() => (store.addTrips([trip]), ""));
      this.status.appendChild(button("cptg-plain", "Restore", restore, "Restore")).focus();
    };
    return element(
      "li",
      "",
      button("cptg-trip", `Open ${trip.name}`, open, trip.name),
      button("", `Delete ${trip.name}`, remove, icon("delete")),
    );
  }

  export() {
    const file = new Blob([store.fileText(store.savedTrips())], { type: "application/json" });
    const href = URL.createObjectURL(file);
    withAttributes(element("a", ""), { href, download: "cptg-trips.json" }).click();
    return "";
  }

  close() {}
}

function cityOf(link) {
  return new URLSearchParams(link).get("city");
}

export default component(Trips);
