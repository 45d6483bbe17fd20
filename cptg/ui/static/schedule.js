// The day as a list: totals, every visit and leg, and what is left out.

import { badge, button, element, icon, tinted, withAttributes } from "./dom.js";

export class Schedule {
  title = element("div", "cptg-day-title");
  totals = element("div", "cptg-totals");
  list = withAttributes(element("ol", "cptg-steps"), { "aria-label": "Schedule" });
  missed = element("div", "cptg-missed");
  node = element("div", "cptg-schedule", this.title, this.totals, this.list, this.missed);
  rows = new Map();

  constructor({ onPick, onOpen, onAskWhy }) {
    Object.assign(this, { onPick, onOpen, onAskWhy });
    this.node.dataset.testid = "cptg-schedule";
  }

  show({ title, steps, totals, missed, leftOut }) {
    this.title.textContent = title;
    this.title.hidden = !title;
    this.totals.replaceChildren(...totals.map(total));
    const listed = steps.filter((step) => step.isListed);
    this.rows = new Map(listed.map((step) => [step, this.row(step)]));
    this.list.replaceChildren(...this.rows.values());
    if (!listed.length) this.list.append(element("li", "cptg-empty", "Nothing planned yet."));
    const chips = [
      ...missed.map((activity) => this.chip(activity)),
      ...leftOut.map(({ place, title }) =>
        button("cptg-chip", `Left out: ${title}`, () => this.onOpen(place), title),
      ),
    ];
    this.missed.hidden = !chips.length;
    this.missed.replaceChildren(element("span", "", "Left out"), ...chips);
  }

  highlight(step) {
    const row = this.rows.get(step);
    if (!row || row === this.current) return;
    this.current?.removeAttribute("aria-current");
    this.current = withAttributes(row, { "aria-current": "step" });
    // Not scrollIntoView, which would move the whole page on a phone.
    const { scrollTop, clientHeight } = this.list;
    if (row.offsetTop < scrollTop || row.offsetTop + row.offsetHeight > scrollTop + clientHeight) {
      this.list.scrollTop = row.offsetTop - clientHeight / 3;
    }
  }

  row(step) {
    const title = element("button", "cptg-title", step.title);
    title.onclick = () => this.onPick(step);
    const facts = element(
      "div",
      "cptg-facts",
      ...step.facts.map((text) => element("span", "", text)),
    );
    const localName = step.localName && element("div", "cptg-local-name", step.localName);
    const why = step.why && element("div", "cptg-why", step.why);
    const alerts = step.alerts.map((text) => element("span", "cptg-alert", icon("warning"), text));
    const row = element(
      "li",
      `cptg-step cptg-step-${step.kind}`,
      element("time", "", step.time),
      element("span", "cptg-rail", step.kind === "visit" ? badge(step) : icon(step.icon)),
      element("div", "cptg-text", title, localName, facts, why, ...alerts),
      step.directions && directions(step),
    );
    return tinted(row, step.color);
  }

  chip({ id, label, icon: name, color }) {
    const ask = () => this.onAskWhy(id);
    return tinted(button("cptg-chip", `Why not ${label}?`, ask, icon(name), label), color);
  }
}

function total({ icon: name, value, label }) {
  return element("div", "", icon(name), element("b", "", value), element("span", "", label));
}

function directions(step) {
  const link = element("a", "cptg-directions", icon("directions"));
  const label = { "aria-label": `Directions: ${step.title}`, title: "Directions in a maps app" };
  return withAttributes(link, {
    href: step.directions,
    target: "_blank",
    rel: "noreferrer",
    ...label,
  });
}
