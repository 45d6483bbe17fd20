// The keyboard's way into a card and back. Streamlit draws the card, so this waits for it.

import { button } from "./dom.js";

const CARD = ".st-key-card";
const SEARCH = ".st-key-search input";
const MOST_FRAMES = 120;

export class CardFocus {
  skipLink = button("cptg-skip", "Skip to search", () => focus(SEARCH), "Skip to search");

  constructor({ onEscape }) {
    this.onKey = ({ key, target }) => {
      const isInPopup = target.closest?.("dialog, [role=dialog], [aria-expanded=true]:not(summary)");
      if (key === "Escape" && this.card && !isInPopup) onEscape();
    };
    document.addEventListener("keydown", this.onKey, { capture: true });
    document.body.prepend(this.skipLink);
  }

  // Where focus goes back to. Rows are rebuilt by an edit, so it is remembered as a selector.
  openedFrom(selector) {
    this.opener = selector;
  }

  show(card) {
    if (card === this.card) return;
    const hadCard = this.card;
    this.card = card;
    if (card) return this.enter(card, MOST_FRAMES);
    const active = document.activeElement;
    const isLost = active === document.body || active.closest(CARD);
    if (hadCard && isLost && !(this.opener && focus(this.opener))) focus(SEARCH, "pointer: fine");
    this.opener = null;
  }

  enter(card, frames) {
    const node = document.querySelector(CARD);
    if (card !== this.card || !frames) return;
    if (!node) return requestAnimationFrame(() => this.enter(card, frames - 1));
    Object.assign(node, { tabIndex: -1, role: "region", ariaLabel: "Details" });
    node.focus();
  }

  close() {
    document.removeEventListener("keydown", this.onKey, { capture: true });
    this.skipLink.remove();
  }
}

// On a touch screen, focus in a text box would bring up the keyboard.
function focus(selector, onlyIf = "width") {
  const node = matchMedia(`(${onlyIf})`).matches && document.querySelector(selector);
  if (node) node.focus({ preventScroll: selector !== SEARCH });
  return Boolean(node);
}
