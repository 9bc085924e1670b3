// Choosing a point or a path in the profile, with the pointer or with keys.

import { byId, onKeys, say } from "./dom.js";
import { change, work } from "./state.js";

const image = /** @type {HTMLImageElement} */ (byId("profile"));
/** The left, top, width and height of the profile's panel, in the pixels of its image. */
let frame = [0, 0, 1, 1];
let hint = "";
/** S and F where a path was begun. @type {?number[]} */
let pathStart = null;
let isDragging = false;

const within = (/** @type {number[]} */ [S, F]) => [Math.min(Math.max(S, 0), 1), Math.min(Math.max(F, 0), 2)].map((value) => Number(value.toFixed(2)));

/** S and F under the pointer. @param {PointerEvent} event */
function placeOf(event) {
  const box = image.getBoundingClientRect();
  const across = (((event.clientX - box.left) * image.naturalWidth) / box.width - frame[0]) / frame[2];
  const down = (((event.clientY - box.top) * image.naturalHeight) / box.height - frame[1]) / frame[3];
  return within([1 - down, 2 - 2 * across]);
}

/** Draws the path that is begun, up to this place. @param {number[]} end */
function showBand(end) {
  byId("band").style.display = pathStart ? "block" : "";
  say("hint", pathStart && !isDragging ? "The path starts at the ring. Move the point and press Enter, or press Escape." : hint);
  if (!pathStart) return;
  const scale = image.clientWidth / image.naturalWidth;
  const [[x1, y1], [x2, y2]] = [pathStart, end].map(([S, F]) => [frame[0] + (1 - F / 2) * frame[2], frame[1] + (1 - S) * frame[3]].map((length) => length * scale));
  const [line, ring] = byId("band").children;
  Object.entries({ x1, y1, x2, y2 }).forEach(([key, value]) => line.setAttribute(key, String(value)));
  Object.entries({ cx: x1, cy: y1 }).forEach(([key, value]) => ring.setAttribute(key, String(value)));
}

/** @param {number[]} panel @param {string} text what to say under it */
export function showPlane(panel, text) {
  frame = panel;
  hint = text;
  if (!isDragging) showBand(work.point);
}

function cancel() {
  pathStart = null;
  isDragging = false;
  showBand(work.point);
}

/** Two places that differ make a path; otherwise the place is the new point. @param {number[]} from @param {number[]} to */
function settle(from, to) {
  cancel();
  change(Math.hypot(from[0] - to[0], from[1] - to[1]) > 0.035 ? { path: [from, to] } : { point: to });
}

byId("plane").addEventListener("pointerdown", (event) => {
  if (event.button !== 0 || image.hidden) return;
  pathStart = placeOf(event);
  isDragging = true;
  byId("plane").setPointerCapture(event.pointerId);
});
byId("plane").addEventListener("pointermove", (event) => isDragging && showBand(placeOf(event)));
byId("plane").addEventListener("pointerup", (event) => isDragging && pathStart && settle(pathStart, placeOf(event)));
byId("plane").addEventListener("pointercancel", cancel);
onKeys("plane", (right, down) => change({ point: within([work.point[0] - 0.02 * down, work.point[1] - 0.02 * right]) }, "arrows in the plane"), {
  Enter: () => {
    if (pathStart) return settle(pathStart, work.point);
    pathStart = work.point;
    showBand(work.point);
  },
  Escape: cancel,
});
byId("clear-path").onclick = () => {
  change({ path: null });
  byId("plane").focus();
};
