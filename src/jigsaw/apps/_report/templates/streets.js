// Lays OpenStreetMap's tiles under the map. Nothing is fetched until "Show streets" is pressed.
/* global byId, clamp */
/* exported drawStreets */
function newTile(key) {
  const tile = Object.assign(new Image(), { alt: "", src: `https://tile.openstreetmap.org/${key}.png` });
  tile.onerror = () => (byId("notice").textContent = "The streets could not be loaded from openstreetmap.org.");
  return tile;
}

// The view is in units of which `world` go round the equator, and `scale` of them make a pixel.
function drawStreets({ left, top, width, height, scale }, world) {
  const TILE_PX = 256;
  const DEEPEST_ZOOM = 18;
  const zoom = clamp(Math.round(Math.log2(world / scale / TILE_PX)), 0, DEEPEST_ZOOM);
  const count = 2 ** zoom;
  const side = world / count;
  const pixels = (units) => `${units / scale}px`;
  const loaded = new Map([...byId("tiles").children].map((tile) => [tile.dataset.at, tile]));
  const tiles = [];
  for (let x = Math.floor(left / side); x * side < left + width; x++) {
    for (let y = Math.max(0, Math.floor(top / side)); y * side < Math.min(world, top + height); y++) {
      const at = `${zoom}/${x}/${y}`;
      const tile = loaded.get(at) ?? newTile(`${zoom}/${((x % count) + count) % count}/${y}`);
      tile.dataset.at = at;
      Object.assign(tile.style, { left: pixels(x * side - left), top: pixels(y * side - top), width: pixels(side) });
      tiles.push(tile);
    }
  }
  byId("tiles").replaceChildren(...tiles);
}
