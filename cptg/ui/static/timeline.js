// The clock, play and speed buttons, and the slider whose track shows the day's visits.

import { button, element, icon, setText, tinted, withAttributes } from "./dom.js";

const SPEEDS = [1, 2, 4, 0.5];
// Seconds of the day for each second of play. Visits pass faster: nothing moves during them.
const MOVING_RATE = 200;
const STAYING_RATE = 1200;
const DELAY_MINUTES = [10, 20, 30, 45, 60, 90];

export class Timeline {
  steps = [];
  second = 0;
  speed = 1;
  playSymbol = icon("play_arrow");
  play = button("cptg-play", "Play", () => this.setPlaying(!this.isPlaying), this.playSymbol);
  speedButton = button("cptg-quiet cptg-speed", "Speed", () => this.changeSpeed(), "1×");
  clock = element("span", "cptg-clock");
  timeLabel = element("span", "cptg-time-label");
  caption = element("span", "cptg-caption");
  blocks = element("div", "cptg-blocks");
  hours = element("div", "cptg-hours");
  slider = element("input", "cptg-slider");

  // `onTime(step, second)` follows every move; `onLate(second, minutes)` reports a delay.
  constructor({ onTime, onLate }) {
    this.onTime = onTime;
    this.play.dataset.testid = "cptg-play";
    this.clock.dataset.testid = "cptg-clock";
    this.slider.dataset.testid = "cptg-timeline";
    withAttributes(this.slider, { type: "range", min: 0, "aria-label": "Time of day" });
    this.slider.oninput = () => this.seek(this.slider.value * 60);
    this.slider.onkeydown = (event) => {
      if (event.key !== " ") return;
      event.preventDefault();
      this.play.click();
    };
    this.late = withAttributes(element("select", "cptg-quiet"), { "aria-label": "Running late" });
    this.late.append(new Option("Running late?", ""));
    for (const minutes of DELAY_MINUTES)
      this.late.append(new Option(`${minutes} min late`, minutes));
    this.late.onchange = () => {
      this.setPlaying(false);
      onLate(this.second, Number(this.late.value));
      this.late.value = "";
    };
    const now = element("div", "cptg-now", this.clock, this.timeLabel);
    const track = element("div", "cptg-track", this.blocks, this.slider, this.hours);
    const parts = [this.play, now, this.caption, this.speedButton, this.late, track];
    this.node = element("div", "cptg-timeline", ...parts);
  }

  // The clock stays where it is when the day changes around it.
  show({ steps, hours, timeLabel, origin }) {
    const second = this.second && this.second + this.origin - origin;
    Object.assign(this, { steps, origin, length: steps.at(-1)?.end ?? 0 });
    this.slider.max = Math.ceil(this.length / 60);
    for (const control of [this.play, this.slider, this.late]) control.disabled = !steps.length;
    setText(this.timeLabel, timeLabel);
    const moments = steps.filter((step) => step.path || step.place);
    this.blocks.replaceChildren(...moments.map((step) => this.block(step)));
    this.hours.replaceChildren(
      ...hours.map(([at, text]) => this.placed(element("span", "", text), at)),
    );
    this.seek(second > 0 && second <= this.length ? second : 0);
  }

  seek(second) {
    this.second = Math.min(second, this.length);
    const step = (this.step = this.steps.find(({ end }) => this.second < end) ?? this.steps.at(-1));
    const time = step ? clockText(step.wall + this.second - step.start) : "--:--";
    const caption = step?.caption ?? "";
    if (time !== this.clock.textContent || caption !== this.caption.textContent) {
      setText(this.clock, time);
      setText(this.caption, caption);
      this.caption.title = caption;
      this.slider.setAttribute("aria-valuetext", `${time}, ${caption}`);
    }
    this.slider.value = this.second < this.length ? Math.floor(this.second / 60) : this.slider.max;
    this.onTime(step, this.second);
  }

  setPlaying(isPlaying) {
    this.isPlaying = isPlaying;
    const label = isPlaying ? "Pause" : "Play";
    withAttributes(this.play, { "aria-label": label, title: label });
    this.playSymbol.dataset.icon = isPlaying ? "pause" : "play_arrow";
    cancelAnimationFrame(this.frame);
    if (!isPlaying) return;
    if (this.second >= this.length) this.seek(0);
    this.tick(performance.now(), 0);
  }

  tick(now, elapsedMs) {
    const rate = this.speed * (this.step?.path ? MOVING_RATE : STAYING_RATE);
    // No frame runs past the end of a step, so even the shortest is seen.
    this.seek(Math.min(this.second + (rate * elapsedMs) / 1000, this.step?.end ?? 0));
    if (this.second >= this.length) return this.setPlaying(false);
    this.frame = requestAnimationFrame((next) => this.tick(next, Math.max(next - now, 0)));
  }

  changeSpeed() {
    this.speed = SPEEDS[(SPEEDS.indexOf(this.speed) + 1) % SPEEDS.length];
    setText(this.speedButton, `${this.speed}×`);
  }

  block(step) {
    const node = element("span", `cptg-block-${step.kind}`, step.number && String(step.number));
    node.style.width = `${(100 * (step.end - step.start)) / this.length}%`;
    return this.placed(tinted(node, step.color), step.start);
  }

  placed(node, second) {
    node.style.left = `${(100 * second) / this.length}%`;
    return node;
  }
}

function clockText(secondOfDay) {
  return new Date(secondOfDay * 1000).toISOString().slice(11, 16);
}
