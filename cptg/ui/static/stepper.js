// CTPLS on the map, one step at a time.

import { button, element, icon, loadStyles, setText, svg, withAttributes } from "./dom.js";
import { MapView } from "./map.js";
import { Markers } from "./markers.js";
import { component } from "./mount.js";
import { tally } from "./tally.js";

await loadStyles("map.css", "tour.css", "timeline.css", "demo.css");

const STEP_MS = 2200;
const KEYS = { PageDown: 1, PageUp: -1 };

class Stepper {
  lines = svg("svg", { class: "cptg-layer", "aria-hidden": true });
  markers = new Markers();
  map = new MapView({
    margin: { sides: 70, top: 50, bottom: 50 },
    onDraw: (project, size) => this.draw(project, size),
  });
  symbol = icon("play_arrow");
  play = button("cptg-play", "Play", () => this.setPlaying(!this.timer), this.symbol);
  back = button("cptg-quiet", "Back", () => this.move(-1), "Back");
  next = button("cptg-quiet", "Next", () => this.move(1), "Next");
  title = element("b", "");
  line = element("span", "");
  text = withAttributes(element("div", "cptg-story", this.title, this.line), { role: "status" });
  intervals = element("div", "cptg-intervals");
  colors = element("div", "");
  controls = element("div", "cptg-controls", this.play, this.back, this.next, this.text);
  node = element("div", "cptg cptg-demo", this.controls, this.map.node, this.intervals, this.colors);

  constructor() {
    this.node.dataset.testid = "cptg-stepper";
    this.map.overlay.append(this.lines, this.markers.node);
    this.onKey = (event) => KEYS[event.key] && (event.preventDefault(), this.move(KEYS[event.key]));
    document.addEventListener("keydown", this.onKey);
  }

  show(data) {
    if (JSON.stringify(data.steps) !== JSON.stringify(this.data?.steps)) this.turn = 0;
    this.data = data;
    this.goTo(this.turn);
  }

  move(by) {
    this.setPlaying(false);
    this.goTo(this.turn + by);
  }

  setPlaying(isPlaying) {
    clearInterval(this.timer);
    const last = this.data.steps.length - 1;
    const advance = () => (this.turn < last ? this.goTo(this.turn + 1) : this.setPlaying(false));
    this.timer = isPlaying && setInterval(advance, STEP_MS);
    if (isPlaying) this.goTo(this.turn < last ? this.turn + 1 : 0);
    this.symbol.dataset.icon = isPlaying ? "pause" : "play_arrow";
    this.play.title = this.play.ariaLabel = isPlaying ? "Pause" : "Play";
  }

  goTo(turn) {
    const { steps, vertices, activities, intervals, map } = this.data;
    this.turn = Math.max(0, Math.min(turn, steps.length - 1));
    const step = (this.step = steps[this.turn]);
    setText(this.title, `${this.turn + 1}/${steps.length}. ${step.title}`);
    const count = step.candidates.length;
    setText(this.line, step.line + (count ? ` Rings mark its ${count} candidates.` : ""));
    const path = step.path.map((row) => vertices[row]);
    let number = 0;
    this.markers.show(
      path.map((stop) => ({ ...stop, number: stop.activity && ++number })),
      () => {},
    );
    for (const { stop, node } of this.markers.markers) {
      node.classList.toggle("cptg-selected", step.added.includes(Number(stop.place)));
    }
    const covered = new Set(path.map((stop) => stop.activity).filter(Boolean));
    this.colors.replaceChildren(tally("Colors", activities, covered));
    this.intervals.replaceChildren(
      ...intervals.map(([first, time]) =>
        element("span", first === step.interval?.[0] ? "cptg-now-interval" : "", time),
      ),
    );
    const dots = vertices.map(({ point, color, title }) => ({ point, color, name: title }));
    this.map.show({ ...map, dots, faint: true });
  }

  draw(project, size) {
    const { vertices } = this.data;
    const pixels = (rows) => rows.map((row) => project(vertices[row].point));
    const stroke = (rows, kind) => svg("polyline", { class: kind, points: pixels(rows).join(" ") });
    const ring = (row) => {
      const [cx, cy] = project(vertices[row].point);
      return svg("circle", { class: "cptg-candidate", cx, cy, r: 7, stroke: vertices[row].color });
    };
    const { candidates, former, path } = this.step;
    const strokes = [stroke(former, "cptg-former"), stroke(path, "cptg-path")];
    this.lines.replaceChildren(...candidates.map(ring), ...strokes);
    this.markers.draw(project, size, [pixels(path)]);
  }

  close() {
    clearInterval(this.timer);
    document.removeEventListener("keydown", this.onKey);
    this.map.close();
  }
}

export default component(Stepper);
