// The day as a list: totals, the tools to edit it, every visit and leg, and what is left out.

import { badge, button, element, icon, setText, tinted, withAttributes } from "./dom.js";
import { makeMovable } from "./reorder.js";

export class Schedule {
  title = element("div", "cptg-day-title");
  totals = element("div", "cptg-totals");
  list = withAttributes(element("ol", "cptg-steps"), { "aria-label": "Schedule" });
  missed = element("div", "cptg-missed");
  undo = button("", "Undo", () => this.edit({ action: "undo" }), icon("undo"));
  redo = button("", "Redo", () => this.edit({ action: "redo" }), icon("redo"));
  best = button("", "Best order", () => this.edit({ action: "best" }), "Best order");
  afresh = button("", "Plan afresh", () => this.edit({ action: "afresh" }), "Plan afresh");
  tools = element("div", "cptg-tools", this.undo, this.redo, this.best, this.afresh);
  change = withAttributes(element("div", "cptg-change"), { role: "status" });
  editor = element("div", "cptg-editor", this.tools, this.change);
  node = element(
    "div",
    "cptg-schedule",
    ...[this.title, this.totals, this.editor, this.list, this.missed],
  );
  rows = new Map();

  constructor({ onPick, onOpen, onAskWhy, onEdit }) {
    Object.assign(this, { onPick, onOpen, onAskWhy, edit: onEdit });
    this.node.dataset.testid = "cptg-schedule";
    this.onKey = (event) => {
      const isTyping = event.target.matches("textarea, input:not([type=range], [type=radio])");
      const key = (event.ctrlKey || event.metaKey) && !isTyping && event.key.toLowerCase();
      if (key === "z" || key === "y") (key === "y" || event.shiftKey ? this.redo : this.undo).click();
    };
    document.addEventListener("keydown", this.onKey);
  }

  close() {
    document.removeEventListener("keydown", this.onKey);
  }

  // Whether the list shows an edit that the server has not answered.
  get isWaiting() {
    return this.list.hasAttribute("aria-busy");
  }

  showEditing({ change, canUndo, canRedo }) {
    this.say(change);
    this.undo.disabled = !canUndo;
    this.redo.disabled = !canRedo;
  }

  say(message) {
    setText(this.change, message);
  }

  show({ title, number, steps, totals, missed, leftOut }) {
    const focused = this.list.querySelector(":focus[data-place]");
    this.day = number;
    this.best.disabled = steps.filter((step) => step.kind === "visit").length < 2;
    this.list.removeAttribute("aria-busy");
    this.title.textContent = title;
    this.title.hidden = !title;
    this.totals.replaceChildren(...totals.map(total));
    const listed = steps.filter((step) => step.isListed);
    this.rows = new Map(listed.map((step) => [step, this.row(step)]));
    this.list.replaceChildren(...this.rows.values());
    if (focused) {
      const same = `.${focused.className}[data-place="${CSS.escape(focused.dataset.place)}"]`;
      (this.list.querySelector(same) ?? this.undo).focus({ preventScroll: true });
    }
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
    if (step.kind === "day") {
      const heading = element("li", "cptg-step cptg-step-day", title);
      return tinted(withAttributes(heading, { "data-day": step.day }), step.color);
    }
    const halts = (step.halts ?? []).map(([what, name]) =>
      element("div", "cptg-halt-line", element("span", "", what), element("span", "", name)),
    );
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
      element("div", "cptg-text", title, localName, ...halts, facts, why, ...alerts),
      step.directions && directions(step),
    );
    if (step.kind === "visit") {
      title.dataset.place = step.place;
      row.append(this.handle(step, row));
    }
    return tinted(row, step.color);
  }

  handle({ place, title }, row) {
    const handle = button("cptg-handle", `Move ${title}`, null, icon("drag_indicator"));
    handle.title = "Drag, or use the arrow keys. Delete removes it.";
    handle.dataset.place = place;
    makeMovable(handle, row, {
      onMove: (day, position) => this.edit({ action: "move", place, day: day ?? this.day, position }),
      onRemove: () => {
        this.list.setAttribute("aria-busy", true);
        row.style.opacity = 0.2;
        this.edit({ action: "remove", place });
      },
    });
    return handle;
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
