// The profile and its controls.

import { byId, field, fill, make, press, say, short, showImage } from "./dom.js";
import { activeEdits } from "./edits.js";
import { open, USUAL_VALUES } from "./opening.js";
import { showPlane } from "./plane.js";
import { offeredFlows } from "./reading.js";
import { change, look, view, work } from "./state.js";

const HINT = "Click for a point, or drag for an enrichment path.";

export function showControls() {
  for (const id of Object.keys(USUAL_VALUES)) {
    const isFromFlows = id === "mortality_share" && Boolean(work.opened.web.flows);
    Object.assign(field(id), { value: work.values[id], disabled: isFromFlows });
    /** @type {HTMLOutputElement} */ (byId(id).nextElementSibling).value = isFromFlows ? "flows" : String(work.values[id]);
  }
  field("overlay").checked = work.overlay;
  field("curves").checked = work.curves;
  byId("shown").hidden = !work.baseline && !activeEdits().length;
  press("show-change", !view.plain);
  press("show-profile", view.plain);
  say("pin", work.baseline ? "Unpin" : "Pin as baseline");
  byId("clear-path").hidden = !work.path;
}

/** Why P is 0, with a button for each remedy. @param {Answer["profile"]} profile */
function showWhy({ explanation_advice: explanation, remedy, lost }) {
  // Where edits lost it all, the figure of the change is the better answer.
  byId("why").hidden = !explanation || (Boolean(lost) && !view.plain);
  say("explanation", explanation?.text ?? "");
  const flows = offeredFlows();
  const buttons = [];
  if (flows) buttons.push(make("button", { onclick: () => open(work.source, { ...work.opened.read, flows }, { chosenFile: work.chosenFile }) }, `Use the ${flows} flows`));
  if (remedy) {
    const onclick = () => change({ values: { ...work.values, [remedy.parameter]: remedy.value } });
    buttons.push(make("button", { onclick }, `Set the ${remedy.parameter.replace("_", " ")} to ${remedy.value}`));
  }
  buttons[0]?.classList.add("primary");
  fill("remedies", buttons);
}

/** @param {Answer} answer */
export function showProfile({ coarse, profile }) {
  showImage("profile", profile.svg);
  say("proportion", coarse ? `P is about ${Number(profile.P.toFixed(1))}; sharpening…` : `P = ${short(profile.P)}`);
  byId("proportion").dataset.value = String(profile.P);
  const inference = profile.inference_advice?.text;
  showPlane(profile.frame, inference ?? HINT);
  byId("hint").title = inference ?? "";
  showWhy(profile);
}

/** Takes away all that is of the last web, when this one has no profile. @param {string} reason */
export function showNoProfile(reason) {
  say("proportion", "No profile for this web");
  for (const id of ["profile", "spectrum", "path", "real-parts", "biomasses", "enrich"]) byId(id).hidden = true;
  for (const id of ["flips", "class", "leading", "enriched", "command", "hint", "remedies"]) say(id, "");
  say("verdict", "The chosen point");
  say("explanation", reason);
  byId("why").hidden = false;
}

/** All that one press of the pointer or of a key does to a slider. */
let gesture = Symbol();
for (const type of ["pointerdown", "keydown", "change"]) byId("sliders").addEventListener(type, () => (gesture = Symbol()));
byId("sliders").oninput = (event) => {
  const { id, value } = /** @type {HTMLInputElement} */ (event.target);
  change({ values: { ...work.values, [id]: Number(value) } }, gesture);
};
byId("overlay").onchange = () => change({ overlay: field("overlay").checked });
byId("curves").onchange = () => change({ curves: field("curves").checked });
byId("show-change").onclick = () => look({ plain: false }, "all");
byId("show-profile").onclick = () => look({ plain: true }, "all");
