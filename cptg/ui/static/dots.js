// Places as small dots, and the names of districts. A canvas copes with thousands of them.

import { isInside } from "./camera.js";
import { element } from "./dom.js";

const REACH_PIXELS = 12;
const NAME_SPACING = [130, 46];

export class Dots {
  node = element("canvas", "cptg-layer");
  drawn = [];

  draw({ dots, faint, names, project, size }) {
    [this.node.width, this.node.height] = size.map((pixels) => pixels * devicePixelRatio);
    const pen = this.node.getContext("2d");
    pen.scale(devicePixelRatio, devicePixelRatio);
    const style = getComputedStyle(this.node);
    pen.strokeStyle = style.getPropertyValue("--land");
    this.drawNames(pen, names, project, size, style);
    this.drawn = dots
      .map((dot) => ({ dot, at: project(dot.point) }))
      .filter(({ at }) => isInside(at, size));
    pen.globalAlpha = faint ? 0.45 : 1;
    pen.lineWidth = 1;
    pen.strokeStyle = style.getPropertyValue("--dot-edge");
    for (const { dot, at } of this.drawn) {
      pen.fillStyle = dot.color;
      pen.beginPath();
      pen.arc(...at, faint ? 3.6 : 4, 0, 2 * Math.PI);
      pen.fill();
      pen.stroke();
    }
  }

  drawNames(pen, names, project, size, style) {
    Object.assign(pen, { textAlign: "center", lineWidth: 3, lineJoin: "round" });
    pen.font = `500 12px ${style.fontFamily}`;
    pen.fillStyle = style.getPropertyValue("--district");
    const taken = [];
    const isNear = (a, b) => NAME_SPACING.every((gap, axis) => Math.abs(a[axis] - b[axis]) < gap);
    for (const [lon, lat, name] of names) {
      const at = project([lon, lat]);
      if (!isInside(at, size) || taken.some((other) => isNear(at, other))) continue;
      taken.push(at);
      pen.strokeText(name, ...at);
      pen.fillText(name, ...at);
    }
  }

  near([x, y]) {
    let [nearest, least] = [null, REACH_PIXELS];
    for (const entry of this.drawn) {
      const pixels = Math.hypot(entry.at[0] - x, entry.at[1] - y);
      if (pixels < least) [nearest, least] = [entry, pixels];
    }
    return nearest;
  }
}
