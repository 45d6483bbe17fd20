// Two travellers on one map and one clock: CTPLS against `best`.

import { button, element, icon, loadStyles, setText, tinted, withAttributes } from "./dom.js";
import { MapView } from "./map.js";
import { component } from "./mount.js";
import { Route } from "./route.js";
import { tally } from "./tally.js";

await loadStyles("map.css", "tour.css", "timeline.css", "demo.css");

const COLORS = ["#c2410c", "#0b7268"];
const RACE_SECONDS = 30;

class Race {
  routes = COLORS.map(() => new Route());
  map = new MapView({
    margin: { sides: 50, top: 40, bottom: 40 },
    onDraw: (project) => this.draw(project),
  });
  symbol = icon("play_arrow");
  play = button("cptg-play", "Play", () => this.setPlaying(!this.isPlaying), this.symbol);
  clock = element("span", "cptg-clock");
  slider = withAttributes(element("input", ""), { type: "range", "aria-label": "Time of day" });
  lanes = COLORS.map((color) => tinted(element("div", "cptg-lane"), color));
  controls = element("div", "cptg-controls", this.play, this.clock, this.slider);
  node = element("div", "cptg cptg-demo", this.controls, this.map.node, ...this.lanes);

  constructor() {
    this.node.dataset.testid = "cptg-race";
    this.slider.oninput = () => this.seek(Number(this.slider.value));
    for (const [lane, { node, traveller }] of this.routes.entries()) {
      const layer = element("div", "cptg-layer cptg-runner", node, traveller);
      layer.style.setProperty("--runner", COLORS[lane]);
      layer.style.translate = `${4 * lane - 2}px ${4 * lane - 2}px`; // so that neither hides the other
      this.map.overlay.append(layer);
    }
  }

  show(data) {
    const isNew = JSON.stringify(data.runners) !== JSON.stringify(this.data?.runners);
    this.data = data;
    const running = data.runners.filter(({ steps }) => steps.length);
    this.first = Math.min(...running.map(({ origin }) => origin));
    this.last = Math.max(...running.map(({ origin, steps }) => origin + steps.at(-1).end));
    withAttributes(this.slider, { min: this.first, max: this.last + 59, step: 60 });
    if (isNew) this.now = this.first;
    const visits = running.flatMap(({ steps }) => steps.filter((step) => step.kind === "visit"));
    const dots = visits.map(({ point, color, title }) => ({ point, color, name: title }));
    this.map.show({ ...data.map, dots });
    this.seek(this.now);
  }

  draw(project) {
    for (const [lane, route] of this.routes.entries()) {
      route.draw(this.data.runners[lane].steps, project);
    }
    this.seek(this.now);
  }

  seek(now) {
    const { runners, activities, zone } = this.data;
    this.slider.value = this.now = Math.min(now, this.last);
    const style = { timeZone: zone, timeStyle: "short" };
    const time = new Date(this.now * 1000).toLocaleTimeString("en-GB", style);
    setText(this.clock, (this.slider.ariaValueText = time));
    for (const [lane, { label, origin, steps }] of runners.entries()) {
      const second = Math.max(this.now - origin, 0);
      const step = steps.find(({ end }) => second < end) ?? steps.at(-1);
      this.routes[lane].advance(step, second);
      const begun = steps.filter(({ activity, start }) => activity && origin + start < this.now);
      const isDone = !step || second >= steps.at(-1).end;
      const caption = isDone ? "Done" : this.now < origin ? "Not yet out" : step.caption;
      const state = `${begun.length} ${caption}`;
      if (state === this.lanes[lane].dataset.state) continue;
      this.lanes[lane].dataset.state = state;
      const covered = new Set(begun.map(({ activity }) => activity));
      this.lanes[lane].replaceChildren(tally(label, activities, covered), element("span", "", caption));
    }
  }

  setPlaying(isPlaying) {
    this.isPlaying = isPlaying;
    cancelAnimationFrame(this.frame);
    this.symbol.dataset.icon = isPlaying ? "pause" : "play_arrow";
    this.play.title = this.play.ariaLabel = isPlaying ? "Pause" : "Play";
    if (!isPlaying) return;
    if (this.now >= this.last) this.now = this.first;
    const tick = (before) => (after) => {
      const share = Math.max(after - before, 0) / 1000 / RACE_SECONDS;
      this.seek(this.now + share * (this.last - this.first));
      if (this.now >= this.last) this.setPlaying(false);
      else this.frame = requestAnimationFrame(tick(after));
    };
    this.frame = requestAnimationFrame(tick(performance.now()));
  }

  close() {
    cancelAnimationFrame(this.frame);
    this.map.close();
  }
}

export default component(Race);
