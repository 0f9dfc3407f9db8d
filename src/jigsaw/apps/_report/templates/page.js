// Shows one day at a time, and keeps its chart, its diary and the map on the same episode.
/* global byId, markCurrent, days, episodesOf, oneTabStop, scrollWithin, DayChart, TravelMap, NOTHING, Editor */
/* global startSearch, startPlaces, startPeriods */
const MONTHS_WORTH_A_MENU = 3;
const dayLinks = [...document.querySelectorAll("a.weekday")];
const showVisits = byId("places") && startPlaces(openEpisode, (id) => travelMap?.showPlace(id));
const travelMap = byId("map") && new TravelMap(byId("map"), showVisits);
const editor = byId("corrections") && new Editor();
const stopAtDay = dayLinks.length ? startCalendar() : null;
let shownDay = days.find(({ article }) => !article.hidden);

// The map's scope for an episode.
function scopeOf(episode) {
  if (!episode?.day.isLocated) return NOTHING;
  const { day, start, end, places } = episode;
  return { start: day.midnight + start, end: day.midnight + end, places };
}

function choose(chosen) {
  const { chart, article } = shownDay;
  for (const episode of episodesOf(shownDay)) markCurrent(episode.button, episode === chosen);
  editor?.edit(chosen);
  if (chosen) scrollWithin(article.querySelector(".diary"), chosen.button.parentNode);
  chart.highlight(chosen);
  travelMap?.choose(scopeOf(chosen));
}

function startDay(day) {
  const episodes = episodesOf(day);
  const chart = new DayChart(day.article, episodes, choose);
  for (const episode of episodes) {
    episode.button.onclick = () => {
      if (episode === chart.chosen) return chart.buttons.reset.click();
      choose(episode);
      chart.frame(episode);
    };
  }
  const widest = Math.max(...episodes.map(({ when }) => when.length), 0);
  day.article.querySelector(".diary").style.setProperty("--times", `${widest - 1}ch + 1rem`);
  for (const [name, other] of [["previous", days[day.index - 1]], ["next", days[day.index + 1]]]) {
    if (!chart.buttons[name]) continue;
    chart.buttons[name].disabled = !other;
    chart.buttons[name].onclick = () => {
      showDay(other);
      other.chart.buttons[name].focus({ preventScroll: true });
    };
  }
  return chart;
}

function showDay(day) {
  shownDay.article.hidden = true;
  day.article.hidden = false;
  const link = dayLinks[day.index];
  if (link) {
    markCurrent(dayLinks[shownDay.index], false);
    markCurrent(link, true);
    stopAtDay(link);
    byId("month").value = link.dataset.month;
  }
  shownDay = day;
  day.chart ??= startDay(day);
  editor?.showDay(day);
  travelMap?.showDay(day.isLocated ? day : NOTHING);
  choose(day.chart.chosen);
  // The days of a week that is out of view have no layout yet.
  if (link) for (const target of [link.parentNode, link]) scrollWithin(byId("weeks"), target);
}

function openEpisode(episode) {
  showDay(episode.day);
  choose(episode);
  episode.day.chart.frame(episode);
  episode.day.article.querySelector(".timeline").scrollIntoView({ block: "nearest" });
  episode.button.focus();
}

function showPeriod(name, own) {
  const located = own.filter((day) => day.isLocated);
  showDay(own.at(-1));
  if (!travelMap || !located.length) return shownDay.article.querySelector(".timeline").scrollIntoView();
  travelMap.showPeriod({ name, start: located[0].start, end: located.at(-1).end, places: located.flatMap((day) => day.places) });
  byId("where").scrollIntoView({ block: "nearest" });
}

function startCalendar() {
  const numberOf = (link) => Number(link.getAttribute("href").slice("#day-".length));
  dayLinks.sort((a, b) => numberOf(a) - numberOf(b));
  byId("weeks").onclick = (event) => {
    const link = event.target.closest("a");
    event.preventDefault();
    if (link) showDay(days[numberOf(link) - 1]);
  };
  const months = new Set(dayLinks.map((link) => link.dataset.month).filter(Boolean));
  byId("month").append(...[...months].map((month) => new Option(month)));
  byId("month").hidden = months.size < MONTHS_WORTH_A_MENU;
  byId("month").onchange = ({ target }) => showDay(days[dayLinks.findIndex((link) => link.dataset.month === target.value)]);
  return oneTabStop(byId("weeks"), "a");
}

// In a notebook's frame, a link to a part of the page would load the notebook's own address.
document.querySelector("a.warning")?.addEventListener("click", (event) => {
  event.preventDefault();
  byId("about").scrollIntoView();
});
if (byId("search")) startSearch(openEpisode);
if (byId("periods")) startPeriods(showPeriod);
if (shownDay) showDay(shownDay);
