// Asks the server for the slower parts of a plan, once the tour is drawn and left alone.

import { component } from "./mount.js";

const QUIET_MS = 250;

class Later {
  node = document.createElement("span");

  show({ turn }) {
    if (turn === this.turn) return;
    this.close();
    this.turn = turn;
    this.node.dataset.details = turn ? "pending" : "shown";
    if (turn) this.timer = setTimeout(() => this.askWhenIdle(), QUIET_MS);
  }

  askWhenIdle() {
    if (document.querySelector("[data-test-script-state=notRunning]")) this.send("ready", this.turn);
    else this.timer = setTimeout(() => this.askWhenIdle(), QUIET_MS);
  }

  close() {
    clearTimeout(this.timer);
  }
}

export default component(Later);
