// OpenFreeMap, laid over the city's own basemap. It shows only once it has drawn in full, and
// goes for good at its first error, which leaves the city's own.

const BLANK_STYLE = { version: 8, sources: {}, layers: [] };

export class OnlineMap {
  constructor(container, styleUrl, camera, onShown) {
    this.camera = camera;
    // The bundle keeps MapLibre to itself, but hands the map to the control that it returns.
    // Starting blank lets us listen for errors before anything is fetched.
    const jsonInput = { mapProvider: "maplibre", mapStyle: BLANK_STYLE, layers: [] };
    const control = createDeck({ container, jsonInput });
    control.onRemove = () => {};
    control.onAdd = (map) => {
      this.map = map;
      map.on("error", () => {
        this.hasFailed = true;
        onShown(false);
      });
      map.on("idle", () => onShown(!this.hasFailed && map.getLayersOrder().length > 0));
      this.follow(this.camera);
      map.setStyle(styleUrl, { diff: false });
      return document.createElement("div");
    };
  }

  follow(camera) {
    this.camera = camera;
    if (this.hasFailed) return;
    this.map?.jumpTo({ center: [camera.longitude, camera.latitude], zoom: camera.zoom });
  }

  close() {
    this.map?.remove();
  }
}
