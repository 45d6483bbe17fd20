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

// The camera that shows a [west, south, east, north] box with a margin in pixels.
export function fitted([west, south, east, north], [width, height], margin) {
  const [left, top] = toWorld([west, north]);
  const [right, bottom] = toWorld([east, south]);
  const scale = Math.min(
    Math.max(width - 2 * margin.sides, 1) / (right - left),
    Math.max(height - margin.top - margin.bottom, 1) / (bottom - top),
  );
  const zoom = Math.max(0, Math.min(Math.log2(scale / WORLD_PIXELS), CLOSEST_FIT_ZOOM));
  const middle = [(left + right) / 2, (top + bottom) / 2];
  return showing(middle, [0, (margin.top - margin.bottom) / 2], zoom);
}

// The camera that has `point` this many pixels right of and below the map's centre.
export function aimedAt(point, offset, zoom) {
  return showing(toWorld(point), offset, zoom);
}

function showing(world, offset, zoom) {
  const [x, y] = world.map((at, axis) => at - offset[axis] / (WORLD_PIXELS * 2 ** zoom));
  return { longitude: x * 360, latitude: Math.atan(Math.sinh(-2 * Math.PI * y)) / RADIANS, zoom };
}

export function isInside([x, y], [width, height], margin = 0) {
  return x >= margin && y >= margin && x <= width - margin && y <= height - margin;
}
