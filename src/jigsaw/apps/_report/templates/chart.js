// One day's chart. Times are seconds since the day began.
/* global byId, numbers, clamp, element, watchGestures, watchKeys */
/* exported DayChart */
const TICK_STEPS_S = [1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 10800, 21600, 43200];
const TICK_PX = 58;
const NARROWEST_S = 20;
const LEAST_TEXT_PX = 36;

// Redraws a lane's dashes as boxes with a hairline round them, so that a run narrower than a pixel still shows.
function outlineRuns(path, bounds) {
  const sides = bounds.map((bound, index) => (index % 2 ? `H${bound}v-.7z` : `M${bound}-.35v.7`));
  path.setAttribute("d", sides.join(""));
  path.classList.add("outlined");
}

// The lanes of one stream, read back from their paths, with the edges of each run as shares of the chart's width.
function readStream(stream) {
  const svg = stream.querySelector(".lanes");
  const columns = svg.viewBox.baseVal.width;
  const names = stream.querySelectorAll(".names span");
  const lanes = [...svg.querySelectorAll(".mark")].map((path, row) => {
    let column = 0;
    const steps = path.getAttribute("d").split(/m| 0h/).slice(1);
    const bounds = steps.map((step) => (column += Number(step)));
    outlineRuns(path, bounds);
    const edges = bounds.map((bound) => bound / columns);
    return { label: names[row].textContent, colour: path.style.getPropertyValue("--c"), edges };
  });
  return { name: stream.dataset.name, lanes };
}

function labelAt({ name, lanes }, share) {
  const lane = lanes.find(({ edges }) => edges.findIndex((edge) => edge > share) % 2 === 1);
  const swatch = element("i", lane ? "swatch mark" : "swatch off");
  if (lane) swatch.style.setProperty("--c", lane.colour);
  return element("span", "label", swatch, `${name}: ${lane?.label ?? "no record"}`);
}

class DayChart {
  // `choose` is called with the episode that the user picks on the chart, or with null.
  constructor(day, episodes, choose) {
    const chart = day.querySelector(".chart");
    const [buttons, diaryRow, overlay, readout] = byId("chart-controls").content.cloneNode(true).children;
    day.querySelector(".bar").append(buttons);
    chart.prepend(diaryRow);
    chart.append(overlay);
    chart.after(readout);
    Object.assign(this, { episodes, choose, overlay, readout });
    [this.start, this.end] = numbers(day.dataset.span);
    [this.changeAt, this.changeBy] = numbers(day.dataset.clockChange);
    this.hint = readout.firstChild;
    this.axis = chart.querySelector(".axis");
    this.blocks = diaryRow.lastChild;
    this.streams = [...chart.querySelectorAll(".stream")].map(readStream);
    this.svgs = [...chart.querySelectorAll("svg")].map((svg) => ({ svg, columns: svg.viewBox.baseVal.width }));
    this.buttons = Object.fromEntries([...buttons.children].map((button) => [button.dataset.does, button]));
    this.from = this.start;
    this.to = this.end;
    this.pointed = null;
    this.chosen = null;
    overlay.setAttribute("aria-valuemin", this.start);
    overlay.setAttribute("aria-valuemax", this.end);
    overlay.setAttribute("aria-valuenow", this.start);
    this.listen();
    new ResizeObserver(() => this.draw()).observe(overlay);
  }

  listen() {
    const { overlay, buttons } = this;
    const timeAt = (x) => this.from + (this.width * x) / overlay.clientWidth;
    const zoomIn = () => this.zoom(0.5);
    const zoomOut = () => this.zoom(2);
    const reset = () => {
      this.choose(null);
      this.point(null);
      this.show(this.start, this.end - this.start);
    };
    watchGestures(overlay, {
      pan: (dx) => this.show(timeAt(-dx), this.width),
      zoom: (factor, x) => this.zoom(factor, timeAt(x)),
      point: (x) => this.point(clamp(timeAt(x), this.from, this.to)),
      tap: (x) => {
        this.point(timeAt(x));
        this.choose(this.episodeAt(this.pointed) ?? null);
      },
    });
    watchKeys(overlay, {
      ArrowLeft: ({ shiftKey }) => this.step(shiftKey ? -0.1 : -0.01),
      ArrowRight: ({ shiftKey }) => this.step(shiftKey ? 0.1 : 0.01),
      ArrowUp: () => this.chooseNeighbour(-1),
      ArrowDown: () => this.chooseNeighbour(1),
      Home: () => this.step(-Infinity),
      End: () => this.step(Infinity),
      Enter: () => this.choose(this.episodeAt(this.pointed ?? this.from) ?? null),
      Escape: reset,
      "+": zoomIn,
      "-": zoomOut,
    });
    overlay.onpointerleave = ({ pointerType }) => pointerType === "mouse" && this.point(null);
    buttons["zoom-in"].onclick = zoomIn;
    buttons["zoom-out"].onclick = zoomOut;
    buttons.reset.onclick = reset;
  }

  get width() {
    return this.to - this.from;
  }

  episodeAt(time) {
    return this.episodes.find(({ start, end }) => start <= time && time < end);
  }

  clock(time, withSeconds) {
    const seconds = Math.round(time) + (time >= this.changeAt ? this.changeBy : 0);
    const fields = [seconds / 3600, (seconds / 60) % 60, seconds % 60].slice(0, withSeconds ? 3 : 2);
    return fields.map((field) => String(Math.floor(field)).padStart(2, "0")).join(":");
  }

  show(from, width) {
    const shown = Math.min(width, this.end - this.start);
    this.from = clamp(from, this.start, this.end - shown);
    this.to = this.from + shown;
    this.draw();
  }

  // `anchor` stays where it is: by default the cursor, the chosen episode or the middle, the first that is in view.
  zoom(factor, anchor) {
    const anchors = [this.pointed, this.chosen && (this.chosen.start + this.chosen.end) / 2, this.from + this.width / 2];
    anchor ??= anchors.find((time) => time !== null && time >= this.from && time <= this.to);
    const width = Math.max(NARROWEST_S, this.width * factor);
    this.show(anchor - ((anchor - this.from) * width) / this.width, width);
  }

  // Zooms to an episode, with as much again on either side.
  frame({ start, end }) {
    const width = Math.max(NARROWEST_S, 3 * (end - start));
    this.point(null);
    this.show((start + end - width) / 2, width);
  }

  highlight(episode) {
    this.chosen = episode;
    this.draw();
  }

  step(share) {
    this.point((this.pointed ?? this.from) + share * this.width);
    this.show(clamp(this.from, this.pointed - this.width, this.pointed), this.width);
  }

  chooseNeighbour(direction) {
    const episode = this.episodes[this.chosen ? this.episodes.indexOf(this.chosen) + direction : 0];
    if (!episode) return;
    this.choose(episode);
    this.frame(episode);
    this.point((episode.start + episode.end) / 2);
  }

  point(time) {
    this.pointed = time === null ? null : clamp(time, this.start, this.end - 0.01);
    this.drawCursor();
  }

  percent(time) {
    return (100 * (time - this.from)) / this.width;
  }

  // Lays `target` over the part of an episode that is in view, and returns its width in percent.
  cover(target, { start, end }) {
    const left = clamp(this.percent(start), 0, 100);
    const width = clamp(this.percent(end), 0, 100) - left;
    Object.assign(target.style, { left: `${left}%`, width: `${width}%` });
    return width;
  }

  draw() {
    const pixels = this.overlay.clientWidth;
    const whole = this.end - this.start;
    if (!pixels || !whole) return;
    for (const { svg, columns } of this.svgs) {
      svg.viewBox.baseVal.x = (columns * (this.from - this.start)) / whole;
      svg.viewBox.baseVal.width = (columns * this.width) / whole;
    }
    const band = this.overlay.firstChild;
    band.hidden = !this.chosen || !this.cover(band, this.chosen);
    this.drawEpisodes(pixels);
    this.drawAxis(pixels);
    this.drawCursor();
  }

  drawEpisodes(pixels) {
    const inView = this.episodes.filter(({ start, end }) => end > this.from && start < this.to);
    this.blocks.replaceChildren(...inView.map((episode) => {
      const block = element("span", episode.kind);
      const hasRoom = (this.cover(block, episode) * pixels) / 100 >= LEAST_TEXT_PX;
      block.textContent = hasRoom ? episode.text : "\u00a0";
      return block;
    }));
  }

  drawAxis(pixels) {
    const step = TICK_STEPS_S.find((seconds) => (pixels * seconds) / this.width >= TICK_PX) ?? TICK_STEPS_S.at(-1);
    const ticks = [];
    for (let time = Math.ceil(this.from / step - 1e-3) * step; time <= this.to; time += step) {
      const tick = element("span", "", this.clock(time, step < 60));
      tick.style.left = `${this.percent(time)}%`;
      ticks.push(tick);
    }
    this.axis.replaceChildren(...ticks);
  }

  drawCursor() {
    const time = this.pointed;
    const cursor = this.overlay.lastChild;
    cursor.hidden = time === null;
    if (time === null) return this.readout.replaceChildren(this.hint);
    cursor.style.left = `${this.percent(time)}%`;
    const episode = this.episodeAt(time);
    const labels = this.streams.map((stream) => labelAt(stream, (time - this.start) / (this.end - this.start)));
    const parts = [element("b", "", this.clock(time, true)), ...labels];
    if (episode) parts.push(element("div", "quiet", `${episode.when}, ${episode.text}`));
    this.readout.replaceChildren(...parts);
    this.overlay.setAttribute("aria-valuenow", Math.round(time));
    this.overlay.setAttribute("aria-valuetext", parts.map((part) => part.textContent).join(". "));
  }
}
