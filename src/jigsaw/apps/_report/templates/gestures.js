// What the page's scripts share. Names and labels come from the user, so they reach the page only as text.
/* exported byId, numbers, clamp, element, markCurrent, watchGestures, watchKeys */
"use strict";
const byId = (id) => document.getElementById(id);
const numbers = (text) => (text ? text.split(" ").map(Number) : []);
const clamp = (value, low, high) => Math.max(low, Math.min(high, value));

function element(tag, className, ...children) {
  const made = Object.assign(document.createElement(tag), { className });
  made.append(...children);
  return made;
}

function markCurrent(target, isCurrent) {
  if (isCurrent) target.setAttribute("aria-current", "true");
  else target.removeAttribute("aria-current");
}

// Turns a mouse, a wheel and fingers into calls of pan(dx, dy), zoom(factor, x, y), point(x) and
// tap(x), in pixels from the surface's corner. A factor under 1 zooms in.
function watchGestures(surface, { pan, zoom, point, tap }) {
  const TAP_PX = 5;
  const WHEEL_PX_AN_OCTAVE = 100;
  const pressed = new Map();
  let travelledPx = 0;

  function position({ clientX, clientY }) {
    const box = surface.getBoundingClientRect();
    return { x: clientX - box.left, y: clientY - box.top };
  }
  const apart = (a, b) => Math.hypot(a.x - b.x, a.y - b.y);

  function pinch(before, now, other) {
    travelledPx = Infinity;
    pan((now.x - before.x) / 2, (now.y - before.y) / 2);
    const factor = Math.max(apart(before, other), 1) / Math.max(apart(now, other), 1);
    zoom(factor, (now.x + other.x) / 2, (now.y + other.y) / 2);
  }

  surface.addEventListener("pointerdown", (event) => {
    if (event.button || event.target.closest("button")) return;
    if (!pressed.size) travelledPx = 0;
    pressed.set(event.pointerId, position(event));
    surface.setPointerCapture(event.pointerId);
  });
  surface.addEventListener("pointermove", (event) => {
    const now = position(event);
    const before = pressed.get(event.pointerId);
    if (before) {
      const other = [...pressed.values()].find((finger) => finger !== before);
      pressed.set(event.pointerId, now);
      if (other) return pinch(before, now, other);
      travelledPx += apart(before, now);
      pan(now.x - before.x, now.y - before.y);
    }
    point?.(now.x);
  });
  surface.addEventListener("pointerup", (event) => {
    if (pressed.delete(event.pointerId) && travelledPx < TAP_PX) tap(position(event).x);
  });
  surface.addEventListener("pointercancel", (event) => pressed.delete(event.pointerId));
  surface.addEventListener("dblclick", (event) => {
    const { x, y } = position(event);
    if (!event.target.closest("button")) zoom(1 / 3, x, y);
  });
  // The plain wheel is left to scroll the page. A pinch on a touchpad arrives as the wheel with Ctrl.
  surface.addEventListener("wheel", (event) => {
    const { x, y } = position(event);
    if (event.ctrlKey || event.metaKey) zoom(2 ** clamp(event.deltaY / WHEEL_PX_AN_OCTAVE, -1, 1), x, y);
    else if (Math.abs(event.deltaX) > Math.abs(event.deltaY)) pan(-event.deltaX, 0);
    else return;
    event.preventDefault();
  }, { passive: false });
}

// Calls the action that `actions` has for a key, and leaves the browser's own shortcuts alone.
function watchKeys(surface, actions) {
  surface.addEventListener("keydown", (event) => {
    const action = actions[event.key === "=" ? "+" : event.key];
    if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    action(event);
  });
}
