// The days, episodes, stays and trips of the page, as data. Times are seconds on the recording's clock, except that
// those of an episode count from its day's midnight.
/* global byId, numbers */
/* exported days, travel, episodesOf, overlapping, episodeAt, timeText, timeOfDay, durationText, placeName, placeNames */
const travel = JSON.parse(byId("travel").textContent);
travel.stays = travel.stays.map(([start, end, place]) => ({ start, end, place }));
travel.trips = travel.trips.map((rows) => {
  const legs = rows.map(([start, end, mode, detail]) => ({ start, end, mode, detail }));
  return { start: legs[0].start, end: legs.at(-1).end, legs };
});

const days = [...document.querySelectorAll(".day")].map((article, index) => {
  const { dataset } = article;
  const midnight = Number(dataset.midnight);
  const [start, end] = numbers(dataset.span).map((time) => midnight + time);
  // A day on another clock than the fixes is not located, and has no part in the map or in corrections.
  return { article, index, midnight, start, end, date: dataset.date, isLocated: "places" in dataset, places: numbers(dataset.places) };
});
const locatedDays = days.filter((day) => day.isLocated);
const placeNames = new Map([...document.querySelectorAll("#place-list li")].map(({ dataset }) => [Number(dataset.id), dataset.name]));

function episodesOf(day) {
  day.name ??= day.article.querySelector("h2").textContent;
  day.episodes ??= [...day.article.querySelectorAll("li[data-span]")].map((item) => {
    const [start, end] = numbers(item.dataset.span);
    const button = item.firstChild;
    const [when, text, remarks] = [...button.children].map((part) => part.textContent);
    return { day, start, end, button, when, text, remarks, kind: item.className, places: numbers(item.dataset.places) };
  });
  return day.episodes;
}

// `spans` are in time order, and do not overlap each other.
function firstEndingAfter(spans, time) {
  let [low, high] = [0, spans.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (spans[middle].end > time) high = middle;
    else low = middle + 1;
  }
  return low;
}

function overlapping(spans, start, end) {
  const first = firstEndingAfter(spans, start);
  let last = first;
  while (last < spans.length && spans[last].start < end) last++;
  return spans.slice(first, last);
}

function locatedDayAt(time) {
  return locatedDays[firstEndingAfter(locatedDays, time)] ?? locatedDays.at(-1);
}

function episodeAt(time) {
  const day = locatedDayAt(time);
  const episodes = episodesOf(day);
  return episodes[firstEndingAfter(episodes, time - day.midnight)] ?? episodes.at(-1);
}

// ISO 8601 in the recording's time zone, which need not be the browser's.
function timeText(time) {
  const day = locatedDayAt(time);
  const [changeAt, changeBy] = numbers(day.article.dataset.clockChange);
  const offset = Date.parse(day.date) / 1000 - day.midnight + (time - day.midnight >= changeAt ? changeBy : 0);
  const iso = (seconds) => new Date(1000 * seconds).toISOString();
  const zone = `${offset < 0 ? "-" : "+"}${iso(Math.abs(offset)).slice(11, 16)}`;
  return iso(time + offset).slice(0, 19) + (travel.clock === "utc" ? zone : "");
}

function timeOfDay(time) {
  return timeText(time).slice("2025-03-14T".length, "2025-03-14T09:00".length);
}

function durationText(seconds) {
  const minutes = Math.round(seconds / 60);
  if (seconds < 59.5) return `${Math.round(seconds)} s`;
  if (minutes < 60) return `${minutes} min`;
  if (minutes >= 6000 || minutes % 60 === 0) return `${Math.round(minutes / 60).toLocaleString("en")} h`;
  return `${Math.floor(minutes / 60)} h ${String(minutes % 60).padStart(2, "0")} min`;
}

function placeName(id) {
  return placeNames.get(id) ?? `place ${id}`;
}
