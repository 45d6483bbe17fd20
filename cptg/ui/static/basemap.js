// The city's own basemap, drawn by deck.gl, which also turns gestures into camera moves.
// It has a canvas to itself, so it is drawn again only when the camera moves.

import { load } from "./dom.js";

const PALETTES = {
  light: {
    sea: [178, 214, 228],
    water: [178, 214, 228],
    green: [205, 227, 192],
    sand: [243, 232, 197],
    buildings: [226, 221, 211],
    rail: [190, 186, 180],
    paths: [252, 251, 247],
    streets: [255, 255, 255],
    roads: [255, 247, 222],
  },
  dark: {
    sea: [14, 37, 53],
    water: [14, 37, 53],
    green: [28, 52, 44],
    sand: [54, 52, 42],
    buildings: [39, 48, 56],
    rail: [66, 74, 82],
    paths: [43, 53, 60],
    streets: [54, 65, 74],
    roads: [76, 85, 90],
  },
};
// In drawing order. Lines have a width in meters and a least width in pixels.
const LAYERS = [
  { id: "sea" },
  { id: "green" },
  { id: "sand" },
  { id: "water" },
  { id: "buildings", fromZoom: 13.2 },
  { id: "paths", meters: 2, pixels: 0.6, fromZoom: 14 },
  { id: "rail", meters: 2, pixels: 0.7 },
  { id: "streets", meters: 8, pixels: 0.8, fromZoom: 10.5 },
  { id: "roads", meters: 13, pixels: 1.4 },
];

const IDLE_MS = 2000;

let deckLoaded;

// Browsers keep the bundle for good, so its address carries pydeck's version.
export function loadDeck() {
  return (deckLoaded ??= load("script", { src: new URL("deck.js?0.9.4", import.meta.url) }));
}

export function hasWebGl() {
  const context = document.createElement("canvas").getContext("webgl2");
  context?.getExtension("WEBGL_lose_context")?.loseContext();
  return Boolean(context);
}

export async function fetchBasemap(url) {
  const response = url && (await fetch(url).catch(() => null));
  return response?.ok ? response.json() : {};
}

export class Basemap {
  constructor(parent, camera, onMove) {
    this.deck = new deck.Deck({
      parent,
      viewState: camera,
      controller: { dragRotate: false, keyboard: { rotateSpeedX: 0, rotateSpeedY: 0 } },
      onViewStateChange: ({ viewState }) => onMove(viewState),
      onAfterRender: () => {
        parent.toggleAttribute("data-drawn", true);
        this.sleepSoon();
      },
      getCursor: () => "",
      _pickable: false,
    });
  }

  draw(camera, shapes, theme) {
    const shown = LAYERS.filter(({ id, fromZoom = 0 }) => shapes[id] && camera.zoom >= fromZoom);
    if (shapes !== this.shapes) this.built = new Set();
    this.shapes = shapes;
    // A layer is built when first needed, and from then on only hidden.
    for (const layer of shown) this.built.add(layer);
    const layers = LAYERS.filter((layer) => this.built.has(layer)).map((layer) =>
      deckLayer(layer, shapes[layer.id], PALETTES[theme][layer.id], shown.includes(layer)),
    );
    this.deck.setProps({ viewState: { ...camera, maxZoom: 19 }, layers });
    clearTimeout(this.bedtime);
    this.deck.animationLoop?.start();
  }

  // deck.gl would poll for changes sixty times a second, for as long as the tab is open.
  sleepSoon() {
    clearTimeout(this.bedtime);
    this.bedtime = setTimeout(() => this.deck.animationLoop?.stop(), IDLE_MS);
  }

  close() {
    this.deck.finalize();
  }
}

function deckLayer({ id, meters, pixels }, data, color, visible) {
  const shared = {
    id,
    data,
    visible,
    positionFormat: "XY",
    parameters: { depthCompare: "always" },
  };
  if (!meters) return new deck.SolidPolygonLayer({ ...shared, getPolygon, getFillColor: color });
  const line = { getPath, getColor: color, getWidth: meters, widthMinPixels: pixels };
  return new deck.PathLayer({ ...shared, ...line });
}

function getPath(line) {
  return line;
}

function getPolygon(rings) {
  let length = 0;
  const holeIndices = rings.slice(0, -1).map((ring) => (length += ring.length));
  return { positions: rings.flat(), holeIndices };
}
