// Names and labels come from devices, so they reach the page only as text.
/* global PALETTE */
const byId = (id) => document.getElementById(id);
const REFRESH_MS = 5000;
const STALE_S = 15;
const TICKS_S = [60, 120, 300, 600, 900, 1800, 3600, 7200, 10800, 21600, 43200];

let token = sessionStorage.getItem("token") ?? "";
let stream, streamed, known, shownDay, chosenDay, refreshing, again;
let now = new Map();

function element(tag, className, ...children) {
  const made = Object.assign(document.createElement(tag), { className });
  made.append(...children);
  return made;
}

const spare = new Map();
function colour(label) {
  if (Object.hasOwn(PALETTE.known, label)) return PALETTE.known[label];
  if (!spare.has(label)) spare.set(label, PALETTE.spare[spare.size % PALETTE.spare.length]);
  return spare.get(label);
}

// Lanes follow the palette, then the alphabet, as in the report.
const KNOWN = Object.keys(PALETTE.known);
const rank = (label) => (KNOWN.includes(label) ? KNOWN.indexOf(label) : KNOWN.length);
const laneOrder = (a, b) => rank(a) - rank(b) || (a < b ? -1 : 1);

const plain = (label) => label.replaceAll("_", " ");
const distance = (metres) => (metres < 999.5 ? `${Math.round(metres)} m` : `${(metres / 1000).toFixed(1)} km`);

function duration(seconds) {
  const minutes = Math.round(seconds / 60);
  if (seconds < 59.5) return `${Math.round(seconds)} s`;
  return minutes < 60 ? `${minutes} min` : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

let clockFormat;
const clock = (t) => clockFormat.format(t * 1000);

async function get(route, query = {}) {
  const headers = token ? { Authorization: `Bearer ${encodeURIComponent(token)}` } : {};
  const answer = await fetch(`v1/${route}?${new URLSearchParams(query)}`, { headers });
  if (!answer.ok) throw Object.assign(new Error((await answer.json()).error), { status: answer.status });
  return answer.json();
}

function offer(select, values, chosen) {
  if (values.join("\n") !== [...select.options].map((option) => option.value).join("\n")) {
    select.replaceChildren(...values.map((value) => new Option(value, value)));
  }
  select.value = chosen;
}

function drawNow() {
  const [main, ...others] = [...now.values()].sort((a, b) => (b.sensor === "motion") - (a.sensor === "motion"));
  const silentS = known.time - known.last_seen;
  const active = known.active && main;
  const parts = active ? [`${Math.round(100 * main.confidence)}% sure, at ${clock(main.end)}`] : [];
  parts.push(...others.map((row) => `${row.sensor}: ${plain(row.label)}`));
  if (!known.active || silentS > STALE_S) parts.push(`Last heard from ${duration(silentS)} ago`);
  const headline = active ? plain(main.label) : known.active ? "Listening…" : "Not sending";
  if (byId("activity").textContent !== headline) byId("activity").textContent = headline;
  byId("detail").textContent = parts.join(" · ");
  byId("current").style.borderLeftColor = active ? colour(main.label) : "";
  let hint = "";
  if (known.unusable) hint = `The readings cannot be used: ${known.unusable}.`;
  else if (known.gravity === false) hint = "Switch on Gravity in the app as well: activities are told better with it.";
  else if (known.active && !main && known.gravity === null) hint = "No acceleration has come. Is Accelerometer on?";
  Object.assign(byId("hint"), { textContent: hint, hidden: !hint });
}

function drawSensor(name, { totals_s, segments }, start, end) {
  const share = (seconds) => `${(100 * seconds) / (end - start)}%`;
  const lanes = Object.keys(totals_s).sort(laneOrder).map((label) => {
    const track = element("div", "track");
    for (const row of segments.filter((one) => one.label === label)) {
      const bar = track.appendChild(element("i", ""));
      bar.title = `${plain(label)}, ${clock(row.start)} to ${clock(row.end)}`;
      Object.assign(bar.style, { left: share(row.start - start), width: share(row.end - row.start) });
      bar.style.setProperty("--c", colour(label));
    }
    return element("div", "lane", element("span", "", plain(label)), track, element("span", "", duration(totals_s[label])));
  });
  const axis = element("div", "track");
  const most = Math.max(2, (byId("charts").clientWidth - 170) / 60);
  const step = TICKS_S.find((seconds) => (end - start) / seconds <= most) ?? TICKS_S.at(-1);
  for (let t = shownDay.start + Math.ceil((start - shownDay.start) / step) * step; t <= end; t += step) {
    axis.appendChild(element("span", "", clock(t))).style.left = share(t - start);
  }
  return [element("h2", "", name), ...lanes, element("div", "axis", axis)];
}

function drawDay() {
  if (!shownDay) return;
  const sensors = Object.entries(shownDay.sensors);
  let { start, end } = shownDay;
  if (!byId("whole").checked && sensors.length) {
    start = Math.max(start, Math.floor(Math.min(...sensors.map(([, one]) => one.segments[0].start)) / 60) * 60);
    end = Math.min(end, Math.ceil(Math.max(...sensors.map(([, one]) => one.segments.at(-1).end)) / 60) * 60);
  }
  const charts = sensors.flatMap(([name, one]) => drawSensor(name, one, start, end));
  byId("charts").replaceChildren(...(charts.length ? charts : [element("p", "quiet", "No activity yet on this day.")]));
  byId("travel").replaceChildren(
    ...history.travel.map((one) => {
      const what = one.kind === "stay"
        ? `Stayed at ${one.lat.toFixed(4)}, ${one.lon.toFixed(4)}`
        : `Trip: ${one.legs.map((leg) => `${leg.detail || leg.mode} ${distance(leg.distance_m)}`).join(", ")}`;
      return element("li", "", element("span", "quiet", `${clock(one.start)} to ${clock(one.end)} `), what);
    }),
  );
  byId("steps").textContent = shownDay.steps === null ? "" : `${shownDay.steps.toLocaleString("en-GB")} steps`;
  byId("zone").textContent = `Times are in the zone ${shownDay.zone}.`;
}

function follow(device) {
  if (streamed === device && stream.readyState !== EventSource.CLOSED) return;
  stream?.close();
  streamed = device;
  stream = new EventSource(`v1/events?${new URLSearchParams({ device, token })}`);
  for (const name of ["instant", "smooth"]) {
    stream.addEventListener(name, ({ data }) => {
      const row = JSON.parse(data);
      if (name === "smooth" && row.end < now.get(row.sensor)?.end) return;
      now.set(row.sensor, row);
      Object.assign(known, { active: true, last_seen: known.time });
      drawNow();
    });
  }
  for (const name of ["ready", "reset", "idle", "unusable"]) stream.addEventListener(name, refresh);
}

async function load() {
  const { zone, time, devices } = await get("devices");
  clockFormat ??= new Intl.DateTimeFormat("en-GB", { timeZone: zone, hour: "2-digit", minute: "2-digit" });
  byId("login").hidden = true;
  byId("empty").hidden = devices.length > 0;
  byId("main").hidden = !devices.length;
  if (!devices.length) return;
  known = { time, ...(devices.find((one) => one.device === byId("device").value) ?? devices[0]) };
  const { device } = known;
  offer(byId("device"), devices.map((one) => one.device).sort(), device);
  now = new Map(known.now.map((row) => [row.sensor, row]));
  drawNow();
  follow(device);
  const { days } = await get("days", { device });
  const day = days.includes(chosenDay) ? chosenDay : (days.at(-1) ?? "");
  shownDay = await get("history", { device, day });
  if (again) return; // the user has chosen something else meanwhile
  offer(byId("day"), days.length ? days.reverse() : [shownDay.day], shownDay.day);
  drawDay();
}

async function refresh() {
  again = refreshing;
  if (refreshing) return;
  refreshing = true;
  try {
    await load();
    byId("link").textContent = "Connected";
  } catch (error) {
    const locked = error.status === 401;
    byId("link").textContent = locked ? "" : error.status ? error.message : "No connection; trying again";
    if (locked) {
      byId("login").hidden = false;
      byId("wrong").hidden = !token;
      byId("main").hidden = byId("empty").hidden = true;
    }
  }
  // No other call gets this far meanwhile.
  refreshing = false; // eslint-disable-line require-atomic-updates
  if (again) refresh();
}

function useToken(given) {
  sessionStorage.setItem("token", (token = given));
  refresh();
}

function readAddress() {
  const given = new URLSearchParams(location.hash.slice(1) || location.search).get("token");
  if (given) history.replaceState(null, "", location.pathname);
  useToken(given ?? token);
}

byId("login").addEventListener("submit", (event) => {
  event.preventDefault();
  useToken(byId("token").value.trim());
});
byId("device").addEventListener("change", refresh);
byId("day").addEventListener("change", ({ target }) => {
  chosenDay = target.selectedIndex ? target.value : undefined; // the newest day follows midnight
  refresh();
});
byId("whole").addEventListener("change", drawDay);
addEventListener("resize", drawDay);
addEventListener("hashchange", readAddress);
setInterval(() => document.hidden || refreshing || refresh(), REFRESH_MS);
readAddress();
