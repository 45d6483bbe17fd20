// On the day itself: what is current, what comes next, and one tap for running late.

import { button, element, icon, withAttributes } from "./dom.js";

const DELAY_MINUTES = [10, 20, 40];
const MOST_AHEAD = 3;
const REFRESH_MS = 15_000;

export function nowSeconds() {
  return Date.now() / 1000;
}

// The number of the trip's day that it is now, or 0.
export function today({ spans }) {
  return spans.findIndex(([begin, end]) => begin <= nowSeconds() && nowSeconds() < end) + 1;
}

export class NowPanel {
  lines = element("div", "cptg-now-lines");
  late = element("div", "cptg-now-late", element("span", "", "Running late?"));
  node = withAttributes(element("section", "cptg-now-panel", this.lines, this.late), {
    "aria-label": "Now and next",
    "data-testid": "cptg-now",
  });

  constructor({ onLate }) {
    for (const minutes of DELAY_MINUTES) {
      const tap = () => onLate(nowSeconds(), minutes);
      this.late.append(button("cptg-quiet", `${minutes} min late`, tap, `${minutes} min`));
    }
    this.timer = setInterval(() => this.update(), REFRESH_MS);
  }

  show(day) {
    this.day = day;
    this.update();
  }

  get isLive() {
    const { day } = this;
    return today(day) === day.number && !day.isWholeTrip && day.steps.length > 0;
  }

  update() {
    this.node.hidden = !this.isLive;
    if (this.node.hidden) return;
    const { steps, origin } = this.day;
    const second = nowSeconds() - origin;
    const current = steps.find(({ start, end }) => start <= second && second < end);
    const ahead = steps.filter((step) => step.guidance && step.start > second);
    const visit = ahead.findIndex((step) => step.kind === "visit");
    const next = ahead.slice(0, Math.min(visit + 1 || MOST_AHEAD, MOST_AHEAD));
    const minutes = next.length && Math.ceil((next[0].start - second) / 60);
    const leaving = next[0]?.path && !current?.path && `Leave at ${next[0].time}, in ${span(minutes)}`;
    this.lines.replaceChildren(
      ...[
        current && line("Now", current),
        leaving && element("b", "cptg-leave", leaving),
        ...next.map((step) => line(step.time, step)),
        !current && !next.length && element("b", "", "That was today's last stop."),
      ].filter(Boolean),
    );
    this.late.hidden = !current && !next.length;
  }

  close() {
    clearInterval(this.timer);
  }
}

function line(label, step) {
  const text = element("span", "", step.guidance ?? step.caption);
  return element("div", "cptg-now-line", element("b", "", label), icon(step.icon), text);
}

function span(minutes) {
  return minutes < 60 ? `${minutes} min` : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}
