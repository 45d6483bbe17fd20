// The Plan page's player: a map, a timeline and a schedule that share one clock.

import { CardFocus } from "./card_focus.js";
import { element, loadStyles } from "./dom.js";
import { MapView } from "./map.js";
import { Markers } from "./markers.js";
import { component } from "./mount.js";
import { NowPanel, nowSeconds, today } from "./now.js";
import { Position } from "./position.js";
import { Route } from "./route.js";
import { Schedule } from "./schedule.js";
import { Timeline } from "./timeline.js";

await loadStyles("map.css", "tour.css", "timeline.css", "schedule.css", "editing.css");

const CARD_PIXELS = 345;

class Player {
  route = new Route();
  markers = new Markers();
  map = new MapView({
    margin: { sides: 64, top: 100, bottom: 48 }, // for names, and above for the search box
    onDraw: (project, size) => this.draw(project, size),
    onPick: (dot, [lon, lat]) =>
      this.open(dot?.id ?? (this.card ? null : `${lat.toFixed(5)},${lon.toFixed(5)}`)),
  });
  timeline = new Timeline({
    onTime: (step, second) => this.follow(step, second),
    onLate: (second, minutes) =>
      this.send("late", { at: this.now.isLive ? nowSeconds() : this.day.origin + second, minutes }),
  });
  schedule = new Schedule({
    onPick: (step) => this.goTo(step),
    onOpen: (place) => this.open(place),
    onAskWhy: (activity) => this.send("why", { activity }),
    onEdit: (edit) => this.send("edit", edit),
  });
  now = new NowPanel({ onLate: (at, minutes) => this.send("late", { at, minutes }) });
  position = new Position({
    onMove: (point, isFirst) => {
      if (isFirst) this.map.reveal(point);
      this.map.drawOverlays();
    },
    onFail: (message) => this.schedule.say(message),
  });
  cardFocus = new CardFocus({ onEscape: () => this.open(null) });
  node = element(
    "div",
    "cptg cptg-player",
    ...[this.now, this.map, this.timeline, this.schedule].map((part) => part.node),
  );

  constructor() {
    this.node.dataset.testid = "cptg-player";
    this.map.overlay.append(this.route.node, this.markers.node);
    this.map.overlay.append(this.route.traveller, this.position.dot);
    this.map.controls.append(this.position.button);
    // The search box and the cards are Streamlit's, and float over the map wherever that begins.
    new ResizeObserver(() => {
      const top = `${this.now.node.offsetHeight}px`;
      this.node.closest(".st-key-stage")?.style.setProperty("--map-top", top);
    }).observe(this.now.node);
  }

  show({ map, day, markers, selected, card, editing, hasChosenDay }) {
    const isNewDay = JSON.stringify(day) !== JSON.stringify(this.day);
    const date = String(day.spans[day.number - 1]);
    if (isNewDay) this.day = day;
    if (isNewDay || this.schedule.isWaiting) this.schedule.show(this.day);
    this.schedule.showEditing(editing);
    this.node.toggleAttribute("data-whole-trip", day.isWholeTrip);
    this.now.show(this.day);
    const visits = this.day.steps.filter((step) => step.kind === "visit");
    const passed = this.day.steps.flatMap((step) => step.passes ?? []);
    this.markers.show([...visits, ...markers, ...passed], (stop) =>
      this.open(stop.place, ".cptg-marker"),
    );
    this.markers.highlight("cptg-selected", selected?.place);
    this.map.show(map);
    if (isNewDay) this.timeline.show(day);
    if (date !== this.date) this.openAtNow(hasChosenDay);
    if (selected && selected.place !== this.selected?.place) {
      this.map.reveal(selected.point, this.map.size[0] > 1.5 * CARD_PIXELS ? CARD_PIXELS : 0);
    }
    this.cardFocus.show(card);
    if (editing.isRefused && !this.editing?.isRefused) {
      this.node.closest(".stMain").scrollTo({ top: 0 }); // where the reason is
    }
    Object.assign(this, { selected, card, date, editing });
    this.node.dataset.drawnAt = performance.now();
  }

  openAtNow(hasChosenDay) {
    const [number, second] = [today(this.day), nowSeconds() - this.day.origin];
    if (number && number !== this.day.number && !hasChosenDay) this.send("day", { day: number });
    const isUnderWay = second > 0 && second < this.timeline.length;
    if (this.now.isLive && isUnderWay) this.timeline.seek(second);
  }

  draw(project, size) {
    this.route.draw(this.day.steps, project);
    this.markers.draw(project, size, [...this.route.lines.values()]);
    this.position.draw(project);
    this.advance(this.timeline.step, this.timeline.second);
  }

  advance(step, second) {
    if (this.day.isWholeTrip) [step, second] = [undefined, 0];
    this.route.advance(this.day.steps.includes(step) ? step : undefined, second);
    this.markers.highlight("cptg-current", step?.place);
    this.schedule.highlight(step);
  }

  // The camera follows a traveller who leaves the view.
  follow(step, second) {
    this.advance(step, second);
    if (this.timeline.isPlaying && this.route.position) this.map.reveal(this.route.position);
  }

  goTo(step) {
    if (step.kind === "day") return this.send("day", { day: step.day });
    this.timeline.seek(step.start);
    if (step.place) this.open(step.place, ".cptg-title");
    else this.map.reveal(step.point ?? step.path[0]);
  }

  open(place, opener) {
    if (opener) this.cardFocus.openedFrom(`${opener}[data-place="${CSS.escape(place)}"]`);
    this.send("pick", { place: place ?? null });
  }

  close() {
    this.timeline.setPlaying(false);
    this.position.stop();
    for (const part of [this.map, this.now, this.cardFocus, this.schedule]) part.close();
  }
}

export default component(Player);
