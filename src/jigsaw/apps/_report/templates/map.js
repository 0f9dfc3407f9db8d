// The map, in Web Mercator units. It shows one day or a longer period, and on top of that what has been chosen.
// A scope is {start, end, places}: the legs between two times on the recording's clock, and the ids of places.
/* global byId, numbers, clamp, element, markCurrent, watchGestures, watchKeys, layOutMarkers, drawStreets */
/* exported TravelMap, NOTHING */
const NOTHING = { start: 0, end: 0, places: [] };
const MARGIN_PX = 36;
const NARROWEST_FIT = 250;
const FINEST_SCALE = 0.08;
const ARROW_PX = 60;
const MARKERS_A_DAY = 40;
// More would hide a period's tracks.
const MARKERS_A_PERIOD = 12;

function readTrack(path) {
  const times = numbers(path.dataset.times);
  const lines = path.getAttribute("d").split(/(?=M)/);
  const legs = lines.map((line, row) => ({ line, start: times[2 * row], end: times[2 * row + 1] }));
  path.removeAttribute("data-times");
  return { path, legs };
}

function readPlace(item) {
  const [x, y] = numbers(item.dataset.at);
  return { x, y, id: Number(item.dataset.id), kind: item.dataset.kind, label: item.dataset.label, button: item.firstChild };
}

class TravelMap {
  // `showVisits` is called with the id of a place whose marker is pressed.
  constructor(surface, showVisits) {
    this.surface = surface;
    this.showVisits = showVisits;
    this.tracks = [...byId("shown").children].map(readTrack);
    this.places = [...document.querySelectorAll("#place-list li")].map(readPlace);
    this.everything = { name: "All days", start: -Infinity, end: Infinity, places: this.places.map((place) => place.id) };
    this.day = NOTHING;
    this.chosen = NOTHING;
    this.period = null;
    this.streets = false;
    // The middle of the view, and its units a pixel.
    const { width, height } = byId("tracks").viewBox.baseVal;
    this.x = width / 2;
    this.y = height / 2;
    this.scale = width / surface.clientWidth;
    this.listen();
    new ResizeObserver(() => (surface.classList.contains("moved") ? this.draw() : this.fit())).observe(surface);
  }

  listen() {
    const zoomIn = () => this.zoom(0.5);
    const zoomOut = () => this.zoom(2);
    watchGestures(this.surface, {
      pan: (dx, dy) => this.pan(dx, dy),
      zoom: (factor, x, y) => this.zoom(factor, x, y),
      tap: () => (byId("popup").hidden = true),
    });
    watchKeys(this.surface, {
      ArrowLeft: () => this.pan(ARROW_PX, 0),
      ArrowRight: () => this.pan(-ARROW_PX, 0),
      ArrowUp: () => this.pan(0, ARROW_PX),
      ArrowDown: () => this.pan(0, -ARROW_PX),
      Escape: () => this.choose(NOTHING),
      "+": zoomIn,
      "-": zoomOut,
    });
    byId("closer").onclick = zoomIn;
    byId("further").onclick = zoomOut;
    byId("fit").onclick = () => this.fit(byId("shown"), this.scope);
    byId("streets").onclick = () => this.toggleStreets();
    byId("all-days")?.addEventListener("click", () => this.showPeriod(this.period ? null : this.everything));
  }

  get scope() {
    return this.period ?? this.day;
  }

  showDay(day) {
    this.day = day;
    if (!this.period) this.fill(byId("shown"), day);
  }

  // A period is a scope with a name. With null, the map goes back to the day.
  showPeriod(period) {
    this.period = period;
    byId("all-days").textContent = (period ?? this.everything).name;
    byId("all-days").setAttribute("aria-pressed", Boolean(period));
    this.surface.classList.toggle("all-days", Boolean(period));
    this.fill(byId("shown"), this.scope);
    this.choose(NOTHING);
  }

  showPlace(id) {
    this.choose({ ...NOTHING, places: [id] });
    this.describe(this.places.find((place) => place.id === id));
  }

  choose(scope) {
    this.chosen = scope;
    this.fill(byId("chosen"), scope);
    const hasChoice = byId("chosen").children.length + scope.places.length > 0;
    this.surface.classList.toggle("has-choice", hasChoice);
    byId("popup").hidden = true;
    this.fit();
  }

  describe(place) {
    const toVisits = element("button", "link", "Visits");
    toVisits.onclick = () => {
      this.showVisits(place.id);
      byId("visits").querySelector("a")?.focus();
    };
    byId("popup").replaceChildren(...place.button.cloneNode(true).childNodes, " ", toVisits);
    byId("popup").hidden = false;
  }

  toggleStreets() {
    this.streets = !this.streets;
    byId("streets").setAttribute("aria-pressed", this.streets);
    byId("credit").hidden = !this.streets;
    byId("tiles").replaceChildren();
    this.draw();
  }

  fill(layer, { start, end }) {
    layer.replaceChildren();
    for (const { path, legs } of this.tracks) {
      // A leg's times are rounded, so one that only touches the scope can overlap it by half a second.
      const inside = legs.filter((leg) => Math.min(leg.end, end) - Math.max(leg.start, start) > 0.6);
      if (!inside.length) continue;
      const copy = path.cloneNode();
      copy.setAttribute("d", inside.map((leg) => leg.line).join(""));
      layer.append(copy);
    }
  }

  placesIn(scope) {
    const ids = new Set(scope.places);
    return this.places.filter((place) => ids.has(place.id));
  }

  // By default to what has been chosen, or else to all that is shown.
  fit(layer, scope) {
    const hasChoice = this.surface.classList.contains("has-choice");
    layer ??= byId(hasChoice ? "chosen" : "shown");
    scope ??= hasChoice ? this.chosen : this.scope;
    const points = this.placesIn(scope);
    if (layer.children.length) {
      const { x, y, width, height } = layer.getBBox();
      points.push({ x, y }, { x: x + width, y: y + height });
    }
    if (points.length) {
      const [left, right] = [Math.min, Math.max].map((extreme) => extreme(...points.map((point) => point.x)));
      const [top, bottom] = [Math.min, Math.max].map((extreme) => extreme(...points.map((point) => point.y)));
      const across = Math.max(right - left, NARROWEST_FIT) / (this.surface.clientWidth - 2 * MARGIN_PX);
      const down = Math.max(bottom - top, NARROWEST_FIT) / (this.surface.clientHeight - 2 * MARGIN_PX);
      this.x = (left + right) / 2;
      this.y = (top + bottom) / 2;
      this.scale = Math.max(across, down);
    }
    // Until it is zoomed, a finger that moves up or down scrolls the page.
    this.surface.classList.remove("moved");
    this.draw();
  }

  pan(dx, dy) {
    this.x -= dx * this.scale;
    this.y -= dy * this.scale;
    this.draw();
  }

  zoom(factor, x = this.surface.clientWidth / 2, y = this.surface.clientHeight / 2) {
    const { clientWidth, clientHeight, dataset } = this.surface;
    const scale = clamp(this.scale * factor, FINEST_SCALE, (2 * dataset.world) / clientWidth);
    this.x += (x - clientWidth / 2) * (this.scale - scale);
    this.y += (y - clientHeight / 2) * (this.scale - scale);
    this.scale = scale;
    this.surface.classList.add("moved");
    this.draw();
  }

  draw() {
    const { scale, surface } = this;
    if (!surface.clientWidth) return;
    const width = surface.clientWidth * scale;
    const height = surface.clientHeight * scale;
    const left = this.x - width / 2;
    const top = this.y - height / 2;
    byId("tracks").setAttribute("viewBox", `${left} ${top} ${width} ${height}`);
    this.drawPlaces(left, top);
    this.drawScale();
    if (this.streets) {
      const corner = { left: left + Number(surface.dataset.left), top: top + Number(surface.dataset.top) };
      drawStreets({ ...corner, width, height, scale }, Number(surface.dataset.world));
    }
  }

  drawPlaces(left, top) {
    const places = [...new Set([...this.placesIn(this.chosen), ...this.placesIn(this.scope)])];
    byId("nowhere").hidden = places.length + byId("shown").children.length > 0;
    byId("dots").setAttribute("d", places.map(({ x, y }) => `M${x} ${y}h0`).join(""));
    const dots = places.map((place) => ({ place, x: (place.x - left) / this.scale, y: (place.y - top) / this.scale }));
    const most = this.period ? MARKERS_A_PERIOD : MARKERS_A_DAY;
    const markers = layOutMarkers(dots, this.surface.clientWidth, this.surface.clientHeight, most);
    byId("leaders").firstChild.setAttribute("d", markers.map(({ dot, x, y }) => `M${dot.x} ${dot.y}L${x} ${y}`).join(""));
    const hadFocus = byId("pins").contains(document.activeElement);
    byId("pins").replaceChildren(...markers.map((marker) => this.pin(marker)));
    if (hadFocus) this.surface.focus({ preventScroll: true });
  }

  pin({ dot: { place }, x, y, width }) {
    const pin = element("button", `pin ${place.kind}`, place.label);
    Object.assign(pin.style, { left: `${x}px`, top: `${y}px`, width: `${width}px` });
    pin.title = place.button.firstChild.textContent;
    pin.onclick = () => this.describe(place);
    markCurrent(pin, this.chosen.places.includes(place.id));
    return pin;
  }

  drawScale() {
    const metresAPixel = this.scale * this.surface.dataset.metres;
    const most = (this.surface.clientWidth * metresAPixel) / 4;
    const decade = 10 ** Math.floor(Math.log10(most));
    const metres = decade * [5, 2, 1].find((digit) => digit * decade <= most);
    byId("scale").textContent = metres < 1000 ? `${metres} m` : `${metres / 1000} km`;
    byId("scale").style.width = `${metres / metresAPixel}px`;
  }
}
