// On a day of the trip, shows what is current and what comes next. It reads only this page.

const SHOWN_AHEAD = 3;
const HOUR = 3600_000;
const panel = document.getElementById("now");
const steps = [...document.querySelectorAll("li[data-end]")].map((row) => ({
  row,
  time: row.querySelector("time").dateTime,
  start: Date.parse(row.querySelector("time").dateTime),
  end: Date.parse(row.dataset.end),
}));

function line(label, text) {
  const node = document.createElement("p");
  node.appendChild(document.createElement("b")).textContent = label;
  node.appendChild(document.createElement("bdi")).textContent = text;
  return node;
}

function update() {
  const now = Date.now();
  const current = steps.find(({ start, end }) => start <= now && now < end);
  const ahead = steps.filter(({ start }) => now < start && start < now + 12 * HOUR);
  const visit = ahead.findIndex(({ row }) => row.classList.contains("visit"));
  const next = ahead.slice(0, Math.min(visit + 1 || SHOWN_AHEAD, SHOWN_AHEAD));
  for (const { row } of steps) row.ariaCurrent = row === current?.row ? "step" : null;
  panel.hidden = !current && !next.length;
  panel.replaceChildren(
    ...(current ? [line("Now", current.row.dataset.guidance)] : []),
    ...next.map(({ row, time }) => line(time.slice(11, 16), row.dataset.guidance)),
  );
}

update();
setInterval(update, 15_000);
document.addEventListener("visibilitychange", update);
