// The form under the chosen episode, which turns what the user says into a row of the table of corrections.
/* global byId, element, travel, overlapping, episodesOf, timeOfDay, placeName, placeNames, Corrections, describeRow, STAY */
/* exported Editor */
// The diary shows no shorter gap between a stay and a trip.
const TOUCHING_S = 120;

// The whole stay or trip that an episode belongs to, or else the episode's own time.
function wholeOf({ day, start, end }) {
  const middle = day.midnight + (start + end) / 2;
  const [whole] = [travel.trips, travel.stays].flatMap((spans) => overlapping(spans, middle, middle));
  return whole ?? { start: Math.round(day.midnight + start), end: Math.round(day.midnight + end) };
}

function asRow({ start, end, place, mode, detail }) {
  return { start, end, mode: detail || mode || "", place: place ? placeName(place) : "" };
}

function wayOptions(ways) {
  return ways.map((way) => new Option(way.replaceAll("_", " "), way));
}

class Editor {
  constructor() {
    this.form = byId("editor-form").content.firstElementChild.cloneNode(true);
    this.fields = this.form.elements;
    this.corrections = new Corrections(() => this.refresh());
    const { mode, part, place } = this.fields;
    mode.children[1].append(...wayOptions(travel.modes));
    mode.children[2].append(...wayOptions(travel.details));
    // A row is either travel or a stay.
    mode.onchange = () => (place.value = "");
    place.oninput = () => (mode.value = "");
    part.onchange = () => this.fill();
    this.form.onsubmit = (event) => {
      event.preventDefault();
      this.save();
    };
  }

  showDay(day) {
    this.day = day;
    this.markPending();
  }

  // Moves the form under an episode, or takes it away.
  edit(episode) {
    this.form.remove();
    if (!episode?.day.isLocated) return;
    this.whole = wholeOf(episode);
    const { mode, part, place } = this.fields;
    const legs = this.whole.legs ?? [];
    const legOptions = legs.map((leg, row) => new Option(`${describeRow(asRow(leg))} from ${timeOfDay(leg.start)}`, row));
    part.replaceChildren(new Option("whole trip", ""), ...legOptions);
    part.parentNode.hidden = legs.length < 2;
    mode.parentNode.hidden = "place" in this.whole;
    place.parentNode.hidden = legs.length > 0;
    episode.button.after(this.form);
    this.fill();
  }

  // The stay or leg that the form is about, or the trip if it is about several legs.
  get subject() {
    const { legs } = this.whole;
    return legs?.[legs.length === 1 ? 0 : this.fields.part.value] ?? this.whole;
  }

  // What is said of a stay or a leg: by a change that the diary does not show yet, or else by the diary.
  rowFor(span) {
    const middle = (span.start + span.end) / 2;
    return this.corrections.pending.findLast(({ start, end }) => start <= middle && middle < end) ?? asRow(span);
  }

  // The row of the stay or leg that ends (-1) or begins (1) at the edge of the whole.
  neighbour(direction) {
    const edge = direction < 0 ? this.whole.start : this.whole.end;
    const near = (spans) => overlapping(spans, edge - TOUCHING_S, edge + TOUCHING_S).filter((span) => span !== this.whole);
    const apart = (span) => Math.abs((direction < 0 ? span.end : span.start) - edge);
    const spans = [...near(travel.stays), ...near(travel.trips).flatMap((trip) => trip.legs)];
    const [nearest] = spans.filter((span) => direction * (span.start - this.whole.start) > 0).sort((a, b) => apart(a) - apart(b));
    return nearest && this.rowFor(nearest);
  }

  fill() {
    const { mode, place, previous, next } = this.fields;
    const said = this.rowFor(this.subject);
    const unnamed = this.whole.place && !placeNames.get(this.whole.place) ? placeName(this.whole.place) : "";
    mode.value = said.mode === STAY ? "" : said.mode;
    place.value = said.place === unnamed ? "" : said.place;
    place.placeholder = unnamed;
    const names = new Set([...placeNames.values(), ...this.corrections.rows.map((row) => row.place)].filter(Boolean));
    byId("names").replaceChildren(...[...names].map((name) => new Option(name)));
    for (const [button, direction] of [[previous, -1], [next, 1]]) {
      const other = this.neighbour(direction);
      button.disabled = !other;
      button.title = other ? describeRow(other) : "";
      button.onclick = () => this.join(other);
    }
  }

  save() {
    const { mode, place } = this.fields;
    const said = { mode: mode.parentNode.hidden ? "" : mode.value, place: place.parentNode.hidden ? "" : place.value.trim() };
    if (!said.mode && !said.place) return (mode.parentNode.hidden ? place : mode).focus();
    const { start, end } = this.subject;
    this.corrections.add({ start, end, ...said });
  }

  // A row that covers only one stay needs no place. Repeating its name would make a guess, such as home, the user's word.
  join({ start, end, mode, place }) {
    const said = place && !this.whole.place ? { mode: STAY, place: "" } : { mode, place };
    this.corrections.add({ start: Math.min(start, this.whole.start), end: Math.max(end, this.whole.end), ...said });
  }

  refresh() {
    this.markPending();
    if (this.form.isConnected) this.fill();
  }

  markPending() {
    const { day } = this;
    if (!day.isLocated) return;
    for (const { start, end, button } of episodesOf(day)) {
      const rows = this.corrections.pending.filter((row) => row.start < day.midnight + end - 1 && row.end > day.midnight + start + 1);
      button.querySelector(".pending")?.remove();
      if (rows.length) button.append(element("em", "pending", `will be: ${rows.map(describeRow).join(", ")}`));
    }
  }
}
