// The list of places, and the visits to the one that is chosen.
/* global byId, markCurrent, travel, episodeAt, timeOfDay, durationText, placeName, counted, oneTabStop, scrollWithin, EpisodeList */
/* exported startPlaces */
// The diary may give the first moments of a stay to the episode before it.
const WELL_INSIDE_S = 30;

function describeVisit({ start, end }) {
  const episode = episodeAt(Math.min(start + WELL_INSIDE_S, (start + end) / 2));
  const arrival = episode.day.date ? timeOfDay(start) : episode.when.split(" ")[0];
  return { episode, when: `${episode.day.name}, ${arrival}`, text: durationText(end - start) };
}

// `onChoice` is called with the id of a place that is chosen from the list. Returns the function that lists the visits.
function startPlaces(open, onChoice) {
  const list = byId("place-list");
  const stopAt = oneTabStop(list, "button");
  const visits = new EpisodeList(byId("visits"), open);

  function showVisits(id) {
    const button = list.querySelector(`[data-id="${id}"] button`);
    for (const other of list.querySelectorAll("[aria-current]")) markCurrent(other, false);
    markCurrent(button, true);
    byId("places").classList.add("with-visits");
    stopAt(button);
    scrollWithin(list, button);
    const stays = travel.stays.filter((stay) => stay.place === id);
    byId("visited").textContent = `${counted(stays.length, "visit")} to ${placeName(id)}`;
    visits.show(stays.reverse(), describeVisit);
  }

  list.onclick = ({ target }) => {
    const id = Number(target.closest("li")?.dataset.id);
    if (!id) return;
    showVisits(id);
    onChoice(id);
  };
  return showVisits;
}
