// Lists that may hold years.
/* global element, watchKeys, clamp */
/* exported counted, oneTabStop, scrollWithin, EpisodeList */
const ROWS_AT_ONCE = 50;
const ROWS_A_PAGE = 7;

function counted(count, noun) {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}

// Tab stops at one of the controls that match `selector`, and the arrows move among them. The others must have a
// tabindex of -1. Returns the function that moves the stop.
function oneTabStop(list, selector) {
  let stop = null;
  function stopAt(control) {
    if (stop) stop.tabIndex = -1;
    stop = control;
    if (stop) stop.tabIndex = 0;
  }
  const move = (rows) => () => {
    const controls = [...list.querySelectorAll(selector)];
    controls[clamp(controls.indexOf(stop) + rows, 0, controls.length - 1)]?.focus();
  };
  list.addEventListener("focusin", ({ target }) => target.matches(selector) && stopAt(target));
  watchKeys(list, {
    ArrowUp: move(-1),
    ArrowDown: move(1),
    PageUp: move(-ROWS_A_PAGE),
    PageDown: move(ROWS_A_PAGE),
    Home: move(-Infinity),
    End: move(Infinity),
  });
  for (const control of list.querySelectorAll(selector)) control.tabIndex = -1;
  stopAt(list.querySelector(selector));
  return stopAt;
}

// Unlike scrollIntoView, this leaves the page where it is.
function scrollWithin(list, target) {
  const box = list.getBoundingClientRect();
  const { top, bottom } = target.getBoundingClientRect();
  if (top < box.top || bottom > box.bottom) list.scrollTop += (top + bottom - box.top - box.bottom) / 2;
}

// Links to episodes, which are made only as far as the user reads. `open` is called with the one that is followed.
class EpisodeList {
  constructor(list, open) {
    Object.assign(this, { list, open, stopAt: oneTabStop(list, "a, button") });
  }

  // `describe` turns each of `items` into {episode, when, text}.
  show(items, describe) {
    Object.assign(this, { items, describe });
    this.list.replaceChildren();
    this.list.scrollTop = 0;
    this.stopAt(this.extend());
  }

  // Returns the first of the new links.
  extend() {
    const shown = this.list.children.length;
    const links = this.items.slice(shown, shown + ROWS_AT_ONCE).map((item) => this.link(this.describe(item)));
    const left = this.items.length - shown - links.length;
    const controls = left ? [...links, this.moreButton(left)] : links;
    for (const control of controls) control.tabIndex = -1;
    this.list.append(...controls.map((control) => element("li", "", control)));
    return links[0];
  }

  link({ episode, when, text }) {
    const link = element("a", "", element("time", "", when), " ", element("span", "", text));
    link.href = `#${episode.day.article.id}`;
    link.onclick = (event) => {
      event.preventDefault();
      this.open(episode);
    };
    return link;
  }

  moreButton(left) {
    const button = element("button", "quiet", `Show more (${left.toLocaleString("en")} left)`);
    button.onclick = () => {
      button.parentNode.remove();
      this.extend().focus();
    };
    return button;
  }
}
