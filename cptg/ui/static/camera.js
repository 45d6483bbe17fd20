// Web Mercator, at deck.gl's scale. With it a tour is on screen before deck.gl has loaded.

const WORLD_PIXELS = 512;
const CLOSEST_FIT_ZOOM = 16;
const RADIANS = Math.PI / 180;

function toWorld([lon, lat]) {
  return [lon / 360, -Math.asinh(Math.tan(lat * RADIANS)) / (2 * Math.PI)];
}

// A function from [lon, lat] to pixels in a map of this size.
export function projection({ longitude, latitude, zoom }, [width, height]) {
  const scale = WORLD_PIXELS * 2 ** zoom;
  const [centerX, centerY] = toWorld([longitude, latitude]);
  return (point) => {
    const [x, y] = toWorld(point);
    return [(x - centerX) * scale + width / 2, (y - centerY) * scale + height / 2];
  };
}

// The camera that shows a [west, south, east, north] box with a margin around it.
export function fitted([west, south, east, north], [width, height]) {
  const [left, top] = toWorld([west, north]);
  const [right, bottom] = toWorld([east, south]);
  const scale = Math.min((width * 0.76) / (right - left), (height * 0.74) / (bottom - top));
  return {
    longitude: (west + east) / 2,
    latitude: Math.atan(Math.sinh(-(top + bottom) * Math.PI)) / RADIANS,
    zoom: Math.max(0, Math.min(Math.log2(scale / WORLD_PIXELS), CLOSEST_FIT_ZOOM)),
  };
}

export function isInside([x, y], [width, height], margin = 0) {
  return x >= margin && y >= margin && x <= width - margin && y <= height - margin;
}
