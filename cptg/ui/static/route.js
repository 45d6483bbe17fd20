// The walks and rides on the map, the traveller, and the trail behind them.

import { element, icon, svg, tinted } from "./dom.js";

export class Route {
  legs = svg("g");
  trail = svg("path", { class: "cptg-trail" });
  node = svg("svg", { class: "cptg-layer", "aria-hidden": true });
  symbol = icon("");
  traveller = element("div", "cptg-traveller", this.symbol);
  lines = new Map();

  constructor() {
    this.node.append(this.legs, this.trail);
  }

  draw(steps, project) {
    const moves = steps.filter((step) => step.path);
    this.project = project;
    this.lines = new Map(moves.map((step) => [step, step.path.map(project)]));
    const stroke = (step, kind) =>
      tinted(svg("path", { class: kind, d: pathData(this.lines.get(step)) }), step.color);
    const stops = (step) =>
      [this.lines.get(step)[0], this.lines.get(step).at(-1)].map(([cx, cy]) =>
        tinted(svg("circle", { class: "cptg-halt", cx, cy, r: 4 }), step.color),
      );
    this.legs.replaceChildren(
      ...moves.map((step) => stroke(step, "cptg-casing")),
      ...moves.map((step) => stroke(step, `cptg-line-${step.kind}`)),
      ...moves.filter((step) => step.kind === "ride").flatMap(stops),
    );
  }

  // Puts the traveller where they are at `second`, during `step`.
  advance(step, second) {
    this.traveller.hidden = !step || !this.project;
    const done = [...this.lines].filter(([leg]) => leg.end <= second).map(([, line]) => line);
    if (this.lines.has(step) && second < step.end) {
      done.push(firstPart(this.lines.get(step), (second - step.start) / (step.end - step.start)));
    }
    const trail = done.map(pathData).join("");
    if (trail !== this.trail.getAttribute("d")) this.trail.setAttribute("d", trail);
    this.position = null;
    if (this.traveller.hidden) return;
    const line = step.path && done.at(-1);
    const [x, y] = line ? line.at(-1) : this.project(step.point);
    this.position = line ? step.path[line.length - 1] : step.point;
    this.traveller.style.translate = `${x}px ${y}px`;
    this.traveller.dataset.kind = step.kind;
    this.symbol.dataset.icon = step.icon;
  }
}

function pathData(line) {
  return `M${line.map(([x, y]) => `${x.toFixed(1)} ${y.toFixed(1)}`).join("L")}`;
}

// The given fraction of a line, by length.
function firstPart(line, fraction) {
  const lengths = line.slice(1).map(([x, y], at) => Math.hypot(x - line[at][0], y - line[at][1]));
  let left = fraction * lengths.reduce((sum, length) => sum + length, 0);
  for (const [at, length] of lengths.entries()) {
    if (left < length) {
      const between = (axis) =>
        line[at][axis] + ((line[at + 1][axis] - line[at][axis]) * left) / length;
      return [...line.slice(0, at + 1), [between(0), between(1)]];
    }
    left -= length;
  }
  return line;
}
