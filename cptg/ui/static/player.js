// The Plan page's player: a map, a timeline and a schedule that share one clock.

import { element, loadStyles } from "./dom.js";
import { MapView } from "./map.js";
import { Markers } from "./markers.js";
import { component } from "./mount.js";
import { Route } from "./route.js";
import { Schedule } from "./schedule.js";
import { Timeline } from "./timeline.js";

await loadStyles("map.css", "tour.css", "timeline.css", "schedule.css");

const CARD_PIXELS = 345;

class Player {
  route = new Route();
  markers = new Markers();
  map = new MapView({
    margin: { sides: 64, top: 100, bottom: 48 }, // for names, and above for the search box
    onDraw: (project, size) => this.draw(project, size),
    onPick: (dot) => (dot || this.hasCard) && this.open(dot?.id),
  });
  timeline = new Timeline({
    onTime: (step, second) => this.follow(step, second),
    onLate: (second, minutes) => this.send("late", { at: this.day.origin + second, minutes }),
  });
  schedule = new Schedule({
    onPick: (step) => this.goTo(step),
    onOpen: (place) => this.open(place),
    onAskWhy: (activity) => this.send("why", { activity }),
  });
  node = element("div", "cptg cptg-player", this.map.node, this.timeline.node, this.schedule.node);

  constructor() {
    this.node.dataset.testid = "cptg-player";
    this.map.overlay.append(this.route.node, this.markers.node, this.route.traveller);
  }

  show({ map, day, markers, selected, hasCard }) {
    const isNewDay = JSON.stringify(day) !== JSON.stringify(this.day);
    if (isNewDay) {
      this.day = day;
      this.schedule.show(day);
    }
    const visits = this.day.steps.filter((step) => step.kind === "visit");
    const passed = this.day.steps.flatMap((step) => step.passes ?? []);
    this.markers.show([...visits, ...markers, ...passed], (stop) => this.open(stop.place));
    this.markers.highlight("cptg-selected", selected?.place);
    this.map.show(map);
    if (isNewDay) this.timeline.show(day);
    if (selected && selected.place !== this.selected?.place) {
      this.map.reveal(selected.point, this.map.size[0] > 1.5 * CARD_PIXELS ? CARD_PIXELS : 0);
    }
    Object.assign(this, { selected, hasCard });
    this.node.dataset.drawnAt = performance.now();
  }

  draw(project, size) {
    this.route.draw(this.day.steps, project);
    this.markers.draw(project, size, [...this.route.lines.values()]);
    this.advance(this.timeline.step, this.timeline.second);
  }

  advance(step, second) {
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
    this.timeline.seek(step.start);
    if (step.place) this.open(step.place);
    else this.map.reveal(step.point ?? step.path[0]);
  }

  open(place) {
    this.send("pick", { place: place ?? null });
  }

  close() {
    this.timeline.setPlaying(false);
    this.map.close();
  }
}

export default component(Player);
