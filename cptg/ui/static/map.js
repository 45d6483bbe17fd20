// A map: the camera, the basemaps under it, dots, and the controls. Views draw on top of it.

import { Basemap, fetchBasemap, hasWebGl, loadDeck } from "./basemap.js";
import { aimedAt, fitted, isInside, projection } from "./camera.js";
import { button, element, icon, painted, setText, withAttributes } from "./dom.js";
import { Dots } from "./dots.js";
import { OnlineMap } from "./online.js";

const OWN_CREDIT = "© OpenStreetMap contributors";
const ONLINE_CREDIT = `OpenFreeMap © OpenMapTiles, data ${OWN_CREDIT}`;
const DRAG_PIXELS = 5;
const EDGE_PIXELS = 16;

export class MapView {
  shapes = {};
  dots = new Dots();
  // deck.gl listens on this class, so gestures that begin on a marker move the map too.
  ground = element("div", "cptg-layer cptg-ground deck-events-root");
  overlay = element("div", "cptg-layer cptg-overlay");
  onlineLayer = element("div", "cptg-layer cptg-online");
  tooltip = element("div", "cptg-tooltip");
  credit = element("div", "cptg-credit");

  // `onDraw(project, size)` follows every move; `onPick(dot or undefined, point)` a click.
  constructor({ margin, onDraw, onPick }) {
    Object.assign(this, { margin, onDraw, onPick });
    this.controls = element(
      "div",
      "cptg-zoom",
      button("", "Zoom in", () => this.zoomBy(1), icon("add")),
      button("", "Zoom out", () => this.zoomBy(-1), icon("remove")),
      button("", "Show everything", () => this.fit(), icon("fit_screen")),
    );
    this.ground.append(this.onlineLayer, this.dots.node, this.overlay);
    withAttributes(this.ground, { role: "group", "aria-label": "Map" });
    this.node = element("div", "cptg-map", this.ground, this.tooltip, this.controls, this.credit);
    this.listenToPointer();
    this.resizes = new ResizeObserver(() => this.resized());
    this.resizes.observe(this.node);
  }

  // A camera that the visitor has placed stays while it shows some stop of the same day and plan.
  show(scene) {
    const isNewArea = scene.area !== this.scene?.area;
    const hasMoved = String(scene.bounds) !== String(this.scene?.bounds);
    const isNewSubject = String(scene.subject) !== String(this.scene?.subject);
    this.scene = scene;
    this.setTheme();
    if (isNewArea) this.loadBasemap();
    const isInView = (point) => isInside(this.project(point), this.size, EDGE_PIXELS);
    const isLost = () =>
      !this.showsAll() && (!this.isPlaced || isNewSubject || !scene.stops?.some(isInView));
    if (isNewArea || !this.camera || (hasMoved && isLost())) this.fit();
    else this.drawOverlays();
    this.startOnlineMap();
  }

  fit() {
    this.isPlaced = false;
    if (this.size.every(Boolean)) this.moveTo(fitted(this.scene.bounds, this.size, this.margin));
  }

  // Brings a point into view, if it is not, given how much of the left is covered.
  reveal(point, coveredPixels = 0) {
    if (!this.camera) return;
    const [x, y] = this.project(point);
    const isInView = isInside([x, y], this.size, EDGE_PIXELS);
    if (isInView && x > coveredPixels) return;
    const offset = [coveredPixels / 2, isInView ? y - this.size[1] / 2 : 0];
    this.moveTo(aimedAt(point, offset, this.camera.zoom));
  }

  close() {
    this.isClosed = true;
    this.resizes.disconnect();
    this.basemap?.close();
    this.online?.close();
  }

  get size() {
    return [this.node.clientWidth, this.node.clientHeight];
  }

  showsAll() {
    const [west, south, east, north] = this.scene.bounds;
    const [right, top] = this.project([east, north]);
    const corners = [this.project([west, south]), [right, top - this.margin.top / 2]];
    const isTiny = fitted(this.scene.bounds, this.size, this.margin).zoom > this.camera.zoom + 1.5;
    return !isTiny && corners.every((corner) => isInside(corner, this.size, EDGE_PIXELS));
  }

  resized() {
    if (!this.scene) return;
    if (this.isPlaced) this.moveTo(this.camera);
    else this.fit();
  }

  zoomBy(steps) {
    this.place({ ...this.camera, zoom: Math.max(0, Math.min(this.camera.zoom + steps, 19)) });
  }

  place({ longitude, latitude, zoom }) {
    this.isPlaced = true;
    this.moveTo({ longitude, latitude, zoom });
  }

  moveTo(camera) {
    this.camera = camera;
    this.node.dataset.camera = [camera.longitude, camera.latitude, camera.zoom];
    this.drawBasemap();
    this.drawOverlays();
  }

  drawBasemap() {
    if (!this.camera) return;
    this.basemap?.draw(this.camera, this.shapes, this.theme);
    this.online?.follow(this.camera);
  }

  drawOverlays() {
    if (!this.camera) return;
    const { size, scene } = this;
    const project = (this.project = projection(this.camera, size));
    const names = (!this.isOnline && this.shapes.labels) || [];
    this.dots.draw({ dots: scene.dots, faint: scene.faint, names, project, size });
    this.tooltip.hidden = true;
    setText(this.credit, this.isOnline ? ONLINE_CREDIT : scene.hasOsm ? OWN_CREDIT : "");
    this.onDraw(project, size);
  }

  setTheme() {
    const [red, green, blue] = getComputedStyle(this.node)
      .color.match(/[\d.]+/g)
      .map(Number);
    const theme = red + green + blue > 384 ? "dark" : "light";
    if (theme === this.theme) return;
    this.theme = this.node.dataset.theme = theme;
    this.drawBasemap();
  }

  async loadBasemap() {
    const { area, basemap } = this.scene;
    this.shapes = {};
    await painted(); // the tour comes first, for deck.gl holds the page up as it starts
    const [shapes] = await Promise.all([fetchBasemap(basemap), loadDeck()]);
    if (this.isClosed || area !== this.scene.area) return;
    this.shapes = shapes;
    if (!this.basemap && hasWebGl()) {
      this.basemap = new Basemap(this.ground, this.camera, (camera) => this.place(camera));
    }
    this.drawBasemap();
    this.drawOverlays();
    this.startOnlineMap();
  }

  startOnlineMap() {
    if (this.online || !this.basemap || !this.camera || !this.scene.onlineStyle) return;
    this.online = new OnlineMap(this.onlineLayer, this.scene.onlineStyle, this.camera, (shown) => {
      if (shown === this.isOnline) return;
      this.isOnline = shown;
      this.onlineLayer.toggleAttribute("data-shown", shown);
      this.drawOverlays();
    });
  }

  listenToPointer() {
    let pressed = [0, 0];
    const position = ({ clientX, clientY }) => {
      const { left, top } = this.node.getBoundingClientRect();
      return [clientX - left, clientY - top];
    };
    const isOnMarker = (event) => event.target.closest("button");
    this.ground.onpointerdown = (event) => (pressed = position(event));
    this.ground.onpointerleave = () => this.point(null);
    this.ground.onpointermove = (event) =>
      this.point(event.buttons || isOnMarker(event) ? null : this.dots.near(position(event)));
    const onClick = (event) => {
      const [x, y] = position(event);
      const wasDragged = event.detail && Math.hypot(x - pressed[0], y - pressed[1]) > DRAG_PIXELS;
      if (wasDragged) event.stopPropagation();
      else if (!isOnMarker(event)) this.onPick?.(this.dots.near([x, y])?.dot, this.pointAt(x, y));
    };
    this.ground.addEventListener("click", onClick, { capture: true });
  }

  pointAt(x, y) {
    const { longitude, latitude, zoom } = this.camera;
    const at = aimedAt([longitude, latitude], [this.size[0] / 2 - x, this.size[1] / 2 - y], zoom);
    return [at.longitude, at.latitude];
  }

  point(found) {
    this.tooltip.hidden = !found;
    this.ground.classList.toggle("cptg-pointing", Boolean(found && this.onPick));
    if (!found) return;
    setText(this.tooltip, found.dot.name);
    const half = this.tooltip.offsetWidth / 2;
    const x = Math.max(half, Math.min(found.at[0], this.size[0] - half));
    Object.assign(this.tooltip.style, { left: `${x}px`, top: `${found.at[1]}px` });
  }
}
