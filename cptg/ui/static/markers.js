// Numbered stops with their names. Markers that would cover each other step aside on a stalk,
// and a name is shown where there is room for it. A sight that is only passed is a small ring.

import { isInside } from "./camera.js";
import { badge, button, element, svg, withAttributes } from "./dom.js";

const MARKER_PIXELS = 36;
const RING_PIXELS = 14;
const NAME_HEIGHT = 18;
const SIDES = ["right", "left", "below", "above"];

export class Markers {
  stalks = svg("svg", { class: "cptg-layer cptg-stalks", "aria-hidden": true });
  node = element("div", "cptg-layer", this.stalks);
  markers = [];

  show(stops, onPick) {
    const key = JSON.stringify(stops);
    if (key === this.key) return; // new buttons would lose the keyboard's focus
    this.key = key;
    this.markers = stops.map((stop) => {
      const name = element("span", "cptg-name", stop.title);
      const label = stop.number ? `${stop.number}. ${stop.title}` : stop.title;
      const pick = () => onPick(stop);
      const node = isPassed(stop)
        ? withAttributes(button("cptg-passed", `On the way: ${label}`, pick, name), { tabindex: -1 })
        : button("cptg-marker", label, pick, badge(stop), name);
      node.dataset.place = stop.place;
      return { stop, node, name };
    });
    const inPaintingOrder = this.markers.toSorted((a, b) => isPassed(b.stop) - isPassed(a.stop));
    this.node.replaceChildren(this.stalks, ...inPaintingOrder.map(({ node }) => node));
    for (const marker of this.markers) marker.nameWidth = marker.name.offsetWidth;
  }

  // `lines` are the routes in pixels, which names cover as little as they can.
  draw(project, size, lines) {
    const taken = [];
    this.stalks.replaceChildren();
    for (const marker of this.markers) {
      const [x, y] = project(marker.stop.point);
      const at = (marker.at = isPassed(marker.stop) ? [x, y] : freeSpot([x, y], taken));
      if (!isPassed(marker.stop)) taken.push(square(at));
      marker.node.style.translate = `${at[0]}px ${at[1]}px`;
      marker.node.style.visibility = isInside(at, size, -MARKER_PIXELS) ? "" : "hidden";
      if (at[0] === x && at[1] === y) continue;
      this.stalks.append(
        svg("path", { d: `M${x} ${y}L${at}` }),
        svg("circle", { cx: x, cy: y, r: 2.5 }),
      );
    }
    this.placeNames(taken, size, lines.flatMap(segmentBoxes));
  }

  placeNames(taken, size, segments) {
    for (const { at, name, nameWidth, stop } of this.markers) {
      const fits = (box) =>
        isInside(box, size) &&
        isInside(box.slice(2), size) &&
        !taken.some((other) => overlap(box, other));
      const gap = (isPassed(stop) ? RING_PIXELS : MARKER_PIXELS) / 2 + 2;
      const boxes = SIDES.map((side) => [side, nameBox(at, nameWidth, side, gap)]);
      const free = boxes.filter(([, box]) => fits(box));
      const isClear = ([, box]) => !segments.some((segment) => overlap(box, segment));
      const [side, box] = free.find(isClear) ?? free[0] ?? ["none"];
      name.dataset.side = side;
      if (box) taken.push(box);
    }
  }

  highlight(className, place) {
    for (const { stop, node } of this.markers) {
      node.classList.toggle(className, Boolean(place) && stop.place === place);
    }
  }
}

function isPassed(stop) {
  return stop.kind === "passed";
}

// The first point on a spiral around [x, y] where a marker covers no other.
function freeSpot([x, y], taken) {
  for (let turn = 0; ; turn++) {
    const reach = 9 * Math.sqrt(turn);
    const spot = [x + reach * Math.cos(turn * 2.4), y + reach * Math.sin(turn * 2.4)];
    if (!taken.some((other) => overlap(square(spot), other))) return spot;
  }
}

// Boxes are [left, top, right, bottom].
function square([x, y]) {
  const half = MARKER_PIXELS / 2;
  return [x - half, y - half, x + half, y + half];
}

function segmentBoxes(line) {
  return line.slice(1).map(([x, y], at) => {
    const [lastX, lastY] = line[at];
    return [Math.min(x, lastX), Math.min(y, lastY), Math.max(x, lastX), Math.max(y, lastY)];
  });
}

function nameBox([x, y], width, side, gap) {
  const [left, top] = {
    right: [x + gap, y - NAME_HEIGHT / 2],
    left: [x - gap - width, y - NAME_HEIGHT / 2],
    below: [x - width / 2, y + gap],
    above: [x - width / 2, y - gap - NAME_HEIGHT],
  }[side];
  return [left, top, left + width, top + NAME_HEIGHT];
}

function overlap(a, b) {
  return a[0] < b[2] && b[0] < a[2] && a[1] < b[3] && b[1] < a[3];
}
