// The profile with its controls, the chosen point, and the enrichment path.

import { scene } from "./api.js";
import { byId, field, fill, make, onKeys, press, say, short, showImage } from "./dom.js";
import { offeredFlows, open, USUAL_VALUES } from "./reading.js";
import { change, look, view, work } from "./state.js";

const HINT = "Click for a point, or drag for an enrichment path.";
/** The left, top, width and height of the profile's panel, in the pixels of its image. */
let frame = [0, 0, 1, 1];

export function showControls() {
  for (const id of Object.keys(USUAL_VALUES)) {
    const isFromFlows = id === "mortality_share" && Boolean(work.opened.web.flows);
    Object.assign(field(id), { value: work.values[id], disabled: isFromFlows });
    /** @type {HTMLOutputElement} */ (byId(id).nextElementSibling).value = isFromFlows ? "flows" : String(work.values[id]);
  }
  field("overlay").checked = view.overlay;
  field("curves").checked = view.curves;
  byId("shown").hidden = !view.baseline && !work.edits.length;
  press("show-change", !view.plain);
  press("show-profile", view.plain);
  say("pin", view.baseline ? "Unpin" : "Pin as baseline");
  byId("pin").title = view.baseline ? `The baseline is ${view.baseline.name}` : "Hold other webs or settings against this web, unedited";
  byId("clear-path").hidden = !view.path;
}

/** Why P is 0, with a button for each remedy. @param {Answer["profile"]} profile */
function showWhy({ explanation_advice: explanation, remedy, lost }) {
  // Where edits lost it all, the figure of the change is the better answer.
  byId("why").hidden = !explanation || (Boolean(lost) && !view.plain);
  say("explanation", explanation?.text ?? "");
  const flows = offeredFlows();
  const buttons = [];
  if (flows) buttons.push(make("button", { onclick: () => open(work.source, { ...work.opened.read, flows }) }, `Use the ${flows} flows`));
  if (remedy) {
    const onclick = () => change({ values: { ...work.values, [remedy.parameter]: remedy.value } });
    buttons.push(make("button", { onclick }, `Set the ${remedy.parameter.replace("_", " ")} to ${remedy.value}`));
  }
  buttons[0]?.classList.add("primary");
  fill("remedies", buttons);
}

const lasting = (/** @type {number} */ period, /** @type {?string} */ unit) => `${short(period)}${unit ? ` ${unit}s` : ""}`;

/** @param {Answer["point"]} point @param {?string} unit */
function showPoint({ svg, verdict, class: kind, largest_real_part, period, species }, unit) {
  showImage("spectrum", svg);
  say("verdict", `At S = ${view.point[0]}, F = ${view.point[1]}, M = ${work.values.M}: ${verdict}`);
  say("class", `It is a ${kind} point. Its largest real part is ${short(largest_real_part)}${period ? `, with period ${lasting(period, unit)}` : ""}.`);
  say("leading", `The leading mode: ${species.slice(0, 6).map(({ name, share }) => `${name} ${Math.round(100 * share)}%`).join(", ")}.`);
}

/** @param {Answer["path"]} path @param {?string} unit */
function showPath(path, unit) {
  byId("path").hidden = !path;
  if (!path) return;
  showImage("real-parts", path.svg);
  say("sentence", path.sentence);
  fill("crossings", path.crossings.map(({ t, period, stabilises }, index) =>
    make("li", {}, `${index + 1}. At t = ${t.toFixed(3)}, ${period ? `a Hopf point with period ${lasting(period, unit)}` : "a zero eigenvalue"}: stability is ${stabilises ? "gained" : "lost"}.`)));
}

/** @param {Answer} answer */
export function showProfile({ coarse, profile, point, path, collapse, overdrawn, time_unit }) {
  showImage("profile", profile.svg);
  frame = profile.frame;
  say("proportion", coarse ? `P is about ${Number(profile.P.toFixed(1))}; sharpening…` : `P = ${short(profile.P)}`);
  byId("proportion").dataset.value = String(profile.P);
  const inference = profile.inference_advice?.text;
  say("hint", inference ?? HINT);
  byId("hint").title = inference ?? "";
  const against = view.baseline ? `the pinned ${view.baseline.name}` : "the unedited web";
  const caveat = overdrawn.length ? ` More is now eaten of ${overdrawn.join(", ")} than it produced.` : "";
  if (collapse) say("flips", `No change is given, because ${collapse}. This is the profile of what is left.`);
  else if (profile.baseline === null) say("flips", "Choose a species, or click a cell of the matrix, to ask what it does for stability.");
  else say("flips", `Against ${against}, with P = ${short(profile.baseline)}: ${profile.gained} points are gained and ${profile.lost} lost, of ${profile.points}.${caveat}`);
  showWhy(profile);
  showPoint(point, time_unit);
  showPath(path, time_unit);
}

/** Takes away all that is of the last web, when this one has no profile. */
export function showNoProfile() {
  say("proportion", "No profile for this web");
  for (const id of ["profile", "spectrum", "why", "path"]) byId(id).hidden = true;
  for (const id of ["flips", "class", "leading", "command"]) say(id, "");
  say("verdict", "The chosen point");
}

const within = (/** @type {number[]} */ [S, F]) => [Math.min(Math.max(S, 0), 1), Math.min(Math.max(F, 0), 2)].map((value) => Number(value.toFixed(2)));

/** S and F under the pointer. @param {PointerEvent} event */
function placeOf(event) {
  const image = /** @type {HTMLImageElement} */ (byId("profile"));
  const box = image.getBoundingClientRect();
  const across = (((event.clientX - box.left) * image.naturalWidth) / box.width - frame[0]) / frame[2];
  const down = (((event.clientY - box.top) * image.naturalHeight) / box.height - frame[1]) / frame[3];
  return within([1 - down, 2 - 2 * across]);
}

/** @param {(?PointerEvent)[]} ends */
function showBand(ends) {
  const box = byId("plane").getBoundingClientRect();
  ends.forEach((event, index) => {
    byId("band").firstElementChild?.setAttribute(`x${index + 1}`, String(event ? event.clientX - box.left : 0));
    byId("band").firstElementChild?.setAttribute(`y${index + 1}`, String(event ? event.clientY - box.top : 0));
  });
}

/** Two places that differ make a path; otherwise the place is the new point. @param {number[]} from @param {number[]} to */
function settle(from, to) {
  look(Math.hypot(from[0] - to[0], from[1] - to[1]) > 0.035 ? { path: [from, to] } : { point: to }, "all");
}

/** @type {?PointerEvent} */
let pressed = null;
/** @type {?number[]} */
let pathStart = null;
byId("plane").addEventListener("pointerdown", (event) => {
  pressed = event.button === 0 && !byId("profile").hidden ? event : null;
  byId("plane").setPointerCapture(event.pointerId);
});
byId("plane").addEventListener("pointermove", (event) => pressed && showBand([pressed, event]));
byId("plane").addEventListener("pointerup", (event) => {
  if (pressed) settle(placeOf(pressed), placeOf(event));
  pressed = null;
  showBand([null, null]);
});
onKeys("plane", (right, down) => look({ point: within([view.point[0] - 0.02 * down, view.point[1] - 0.02 * right]) }, "all"), {
  Enter: () => {
    if (pathStart) settle(pathStart, view.point);
    else say("hint", "The path starts here. Move the point, and press Enter again.");
    pathStart = pathStart ? null : view.point;
  },
});

let isSliding = false;
byId("sliders").oninput = (event) => {
  const { id, value } = /** @type {HTMLInputElement} */ (event.target);
  change({ values: { ...work.values, [id]: Number(value) } }, isSliding);
  isSliding = true;
};
byId("sliders").onchange = () => (isSliding = false);
byId("overlay").onchange = () => look({ overlay: field("overlay").checked }, "all");
byId("curves").onchange = () => look({ curves: field("curves").checked }, "all");
byId("show-change").onclick = () => look({ plain: false }, "all");
byId("show-profile").onclick = () => look({ plain: true }, "all");
byId("pin").onclick = () => look({ baseline: view.baseline ? null : scene() }, "all");
byId("clear-path").onclick = () => look({ path: null }, "all");
