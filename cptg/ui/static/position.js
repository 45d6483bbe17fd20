// The traveller's own position, if they ask for it. It never leaves the browser.

import { button, element, icon, withAttributes } from "./dom.js";

const LABEL = "Show my position";

export class Position {
  dot = withAttributes(element("div", "cptg-position"), { hidden: "" });
  button = button("", LABEL, () => (this.watch ? this.stop() : this.start()), icon("my_location"));

  // `onMove(point, isFirst)` follows each fix; `onFail(message)` says why there is none.
  constructor({ onMove, onFail }) {
    Object.assign(this, { onMove, onFail });
    this.button.ariaPressed = false;
  }

  start() {
    if (!isSecureContext) return this.onFail("A browser shares its position only over https.");
    this.button.ariaPressed = true;
    this.watch = navigator.geolocation.watchPosition(
      ({ coords }) => {
        const isFirst = !this.point;
        this.point = [coords.longitude, coords.latitude];
        this.onMove(this.point, isFirst);
      },
      (error) => {
        if (error.code !== error.PERMISSION_DENIED) return this.onFail("No position yet.");
        this.stop();
        this.onFail("Allow this page to use your location, in the browser's settings.");
      },
      { enableHighAccuracy: true },
    );
  }

  stop() {
    if (this.watch) navigator.geolocation.clearWatch(this.watch);
    this.watch = this.point = null;
    this.dot.hidden = true;
    this.button.ariaPressed = false;
  }

  draw(project) {
    this.dot.hidden = !this.point;
    if (this.point) this.dot.style.translate = `${project(this.point).join("px ")}px`;
  }
}
