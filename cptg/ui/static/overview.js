// The Cities page's map: places as dots, and perhaps the outline of an area.

import { element, loadStyles, svg } from "./dom.js";
import { MapView } from "./map.js";
import { component } from "./mount.js";

await loadStyles("map.css");

class Overview {
  outline = svg("rect", { class: "cptg-outline" });
  map = new MapView({
    margin: { sides: 20, top: 20, bottom: 20 },
    onDraw: (project) => this.draw(project),
  });
  node = element("div", "cptg cptg-overview", this.map.node);

  constructor() {
    this.map.overlay.appendChild(svg("svg", { class: "cptg-layer" })).append(this.outline);
  }

  show(scene) {
    this.box = scene.outline;
    this.map.show(scene);
  }

  draw(project) {
    const [west, south, east, north] = this.box ?? [0, 0, 0, 0];
    const [[x, y], [right, bottom]] = [project([west, north]), project([east, south])];
    const frame = { x, y, width: right - x, height: bottom - y };
    for (const [name, value] of Object.entries(frame)) this.outline.setAttribute(name, value);
  }

  close() {
    this.map.close();
  }
}

export default component(Overview);
