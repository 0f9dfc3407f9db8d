// Searches the episodes of all days. An episode must fit every term of the query.
/* global byId, days, travel, episodesOf, overlapping, durationText, counted, EpisodeList */
/* exported startSearch */
const DATES = /(?<!\S)(\d{4}(?:-\d\d?){1,2}|\d{4}(?=\.\.))(?:\.\.(\d{4}(?:-\d\d?){0,2}))?(?!\S)/g;
const AMOUNTS = /\b\d[\d.,]* (km|m|h|min|s|steps?)\b/g;
const WRITTEN_WITHOUT_SPACES = /[\p{Script=Han}\p{Script=Hiragana}\p{Script=Katakana}\p{Script=Thai}]/u;
const OTHER_WORDS = { cycling: "bike bicycle" };

// In lower case and without accents. "place 3" is one word, so that the 3 is not taken for a day of the month.
function wordsOf(text) {
  const plain = text.normalize("NFKD").replace(/[\u0300-\u036f]/g, "").toLowerCase();
  return plain.replace(/\bplace (\d)/g, "place$1").replace(/\b0(\d)\b/g, "$1").match(/[\p{L}\p{M}\p{N}]+|\p{So}/gu) ?? [];
}

function searchableText({ day, start, end, text, remarks, places, kind }) {
  const during = (spans) => overlapping(spans, day.midnight + start + 1, day.midnight + end - 1);
  const legs = day.isLocated ? during(travel.trips).flatMap((trip) => during(trip.legs)) : [];
  const ways = legs.flatMap(({ mode, detail }) => [mode, detail, OTHER_WORDS[mode]]);
  const all = [day.name, `${text} ${remarks}`.replace(AMOUNTS, ""), kind, ...ways, ...places.map((id) => `place ${id}`)];
  return ` ${wordsOf(all.join(" ")).join(" ")} `;
}

// Each term is a function that says whether an episode fits.
function termsOf(query) {
  const padded = (date) => date.replace(/-(\d)\b/g, "-0$1");
  const dates = [...query.matchAll(DATES)].map(([, from, to = from]) => {
    const [first, last] = [from, to].map(padded);
    return ({ day }) => day.date >= first && day.date.slice(0, last.length) <= last;
  });
  const words = wordsOf(query.replace(DATES, " ")).map((word) => {
    // A number must be whole, and a word may be only begun.
    const sought = WRITTEN_WITHOUT_SPACES.test(word) ? word : ` ${word}${/\d$/.test(word) ? " " : ""}`;
    return (episode) => (episode.searchable ??= searchableText(episode)).includes(sought);
  });
  return [...dates, ...words];
}

function describeFound(found) {
  if (!found.length) return "Nothing fits. Try a place, a way of travel, or a date such as March 2024 or 2024-03-14.";
  const seconds = found.reduce((sum, { start, end }) => sum + end - start, 0);
  const dayCount = new Set(found.map(({ day }) => day)).size;
  return `${counted(found.length, "episode")} on ${counted(dayCount, "day")}, ${durationText(seconds)} in all`;
}

function startSearch(open) {
  const input = byId("query");
  const results = new EpisodeList(byId("results"), open);
  input.oninput = () => {
    const terms = termsOf(input.value);
    const found = terms.length ? days.flatMap(episodesOf).filter((episode) => terms.every((fits) => fits(episode))) : [];
    byId("found").textContent = terms.length ? describeFound(found) : "";
    results.show(found.reverse(), (episode) => ({ episode, when: `${episode.day.name}, ${episode.when}`, text: episode.text }));
  };
  input.onkeydown = (event) => {
    if (event.isComposing || !["Enter", "ArrowDown"].includes(event.key)) return;
    event.preventDefault();
    byId("results").querySelector("a")?.focus();
  };
}
