// Lays out the places' markers so that none hides another. Every place has a dot where it is. Its marker stands on
// the dot, or as near as there is room, with a line to it; with no room it waits until the map is zoomed in.
/* global clamp */
/* exported layOutMarkers */
const MARKER_PX = 24;
const MARKER_GAP_PX = 3;
const MARKER_STEPS_PX = [0, -1, 1, -2, 2, -3, 3].map((cells) => cells * (MARKER_PX + 2 * MARKER_GAP_PX));
const MARKER_OFFSETS = MARKER_STEPS_PX.flatMap((dx) => MARKER_STEPS_PX.map((dy) => [dx, dy]))
  .sort((a, b) => Math.hypot(...a) - Math.hypot(...b));

const textRuler = document.createElement("canvas").getContext("2d");
textRuler.font = "600 12px system-ui, sans-serif";

function markerWidth(label) {
  const FRAME_PX = 11;
  const WIDEST_PX = 128;
  return clamp(Math.ceil(textRuler.measureText(label).width) + FRAME_PX, MARKER_PX, WIDEST_PX);
}

function collide(a, b) {
  return Math.abs(a.x - b.x) < (a.width + b.width) / 2 + MARKER_GAP_PX && Math.abs(a.y - b.y) < MARKER_PX + MARKER_GAP_PX;
}

// `dots` are {place, x, y} in pixels, the most important first. Returns {dot, x, y, width} for those that fit.
function layOutMarkers(dots, mapWidth, mapHeight, most) {
  const fits = ({ x, y, width }) =>
    x >= width / 2 && x <= mapWidth - width / 2 && y >= MARKER_PX / 2 && y <= mapHeight - MARKER_PX / 2;
  const markers = [];
  for (const dot of dots) {
    if (markers.length === most) break;
    if (dot.x < 0 || dot.x > mapWidth || dot.y < 0 || dot.y > mapHeight) continue;
    const width = (dot.place.markerWidth ??= markerWidth(dot.place.label));
    const free = MARKER_OFFSETS.map(([dx, dy]) => ({ dot, width, x: dot.x + dx, y: dot.y + dy }))
      .find((marker) => fits(marker) && !markers.some((other) => collide(marker, other)));
    if (free) markers.push(free);
  }
  return markers;
}
