// Starts the page, and after each change draws it and asks the server for all that is computed.

import { ask, Line, send } from "./api.js";
import { showFinding, showFlips, showVolumes } from "./change.js";
import { byId, field, make, press, say, showError } from "./dom.js";
import "./downloads.js";
import { showDrawing } from "./drawing.js";
import { showEdits } from "./edits.js";
import { showMatrix } from "./matrix.js";
import { showGenerator, untouched } from "./opening.js";
import { showEnrichment, showPath, showPoint } from "./point.js";
import { showControls, showNoProfile, showProfile } from "./profile.js";
import { learnOptions, showNotes } from "./reading.js";
import { refreshImpact, showSpecies } from "./species.js";
import { history, look, outcome, resume, saving, travel, view, work } from "./state.js";

/** The milliseconds without a change before the draws begin, which would slow down the next click. */
const PAUSE = 400;
const profiles = new Line();
const commands = new Line();
/** The work that the shown volumes and their finding are of. A new point or path leaves them as they are. @type {?Work} */
let measured = null;
/** The work that was last drawn. @type {?Work} */
let drawn = null;

function showWeb() {
  byId("drawing-box").hidden = view.showsMatrix;
  byId("matrix-box").hidden = byId("matrix-tools").hidden = !view.showsMatrix;
  press("show-drawing", !view.showsMatrix);
  press("show-matrix", view.showsMatrix);
  showSpecies();
  showEdits();
  if (view.showsMatrix) showMatrix();
  else showDrawing();
}

/** @param {Answer} answer */
function showAnswer(answer) {
  showProfile(answer);
  showFlips(answer);
  showPoint(answer);
  showPath(answer);
  say("name", answer.name);
  byId("name").title = answer.name;
  say("size", answer.size);
  showNotes(answer.advice.concat(answer.profile.inference_advice ?? []));
  const starvesOthers = String(answer.starved) !== String(outcome.starved);
  Object.assign(outcome, { starved: answer.starved, levels: answer.levels });
  if (starvesOthers) showWeb();
  else showSpecies();
}

function isMeasured() {
  const keys = /** @type {const} */ (["opened", "edits", "values", "starved", "baseline", "overlay", "keepsSelfLinks", "searchesAll", "alwaysDraws"]);
  return keys.every((key) => measured?.[key] === work[key]);
}

/** The picture first, coarse where that is slow; then the volumes, the curves and the enrichment; and the draws last. */
async function refresh() {
  const askFor = profiles.begin();
  const needsVolumes = !isMeasured();
  byId("plane").classList.add("busy");
  document.body.ariaBusy = "true";
  if (needsVolumes) {
    measured = null;
    showVolumes(null);
  }
  try {
    /** @type {?Answer} */
    let answer = null;
    for (const fine of [false, true]) {
      if (!(answer = await askFor("view", { fine, curves: false }))) return;
      showAnswer(answer);
      byId("plane").classList.remove("busy");
      if (!answer.coarse) break;
    }
    /** @type {?Volumes} */
    const volumes = needsVolumes ? await askFor("volume") : null;
    if (needsVolumes && !volumes) return;
    if (volumes) showVolumes(volumes);
    if (work.curves) {
      say("hint", "Tracing the bifurcations…");
      if (!(answer = await askFor("view", { fine: true }))) return;
      showAnswer(answer);
    }
    if (work.enriches && answer?.point.can_enrich) {
      const enrichment = await askFor("enrich");
      if (!enrichment) return;
      showEnrichment(enrichment);
    }
    await saving;
    if (askFor.isOutdated()) return;
    document.body.ariaBusy = null;
    if (volumes?.change) {
      await new Promise((resolve) => setTimeout(resolve, PAUSE));
      const finding = askFor.isOutdated() ? null : await askFor("finding");
      if (!finding) return;
      showFinding(finding);
    }
    measured = work;
  } catch (error) {
    measured = null;
    showVolumes(null);
    showNoProfile(/** @type {Error} */ (error).message);
    showNotes([]);
    say("name", work.opened.name);
    say("size", "");
    await saving;
    document.body.ariaBusy = null;
  }
}

async function refreshCommands() {
  // An error here is that of the profile too, which shows it.
  const lines = await commands.begin()("commands").catch(() => []);
  // A browser would break a line inside a flag, after its first hyphen.
  const unbroken = (/** @type {string} */ piece) => (piece.trim() ? make("span", {}, piece) : piece);
  if (lines) byId("command").replaceChildren(...lines.join("\n").split(/(\s)/).map(unbroken));
}

/** @param {import("./state.js").Reach} reach */
function onChange(reach) {
  field("undo").disabled = !history.past.length;
  field("redo").disabled = !history.future.length;
  // An error is of an action, and so goes with the next one.
  if (drawn && drawn !== work) showError(null);
  drawn = work;
  const { flows } = work.opened.web;
  say("flows", flows ? `${flows} flows in use` : "");
  showControls();
  if (reach === "all") refresh();
  showGenerator(false);
  showWeb();
  if (reach === "look") return;
  refreshCommands();
  refreshImpact();
}

byId("show-drawing").onclick = () => look({ showsMatrix: false }, "look");
byId("show-matrix").onclick = () => look({ showsMatrix: true }, "look");
byId("undo").onclick = () => travel("past");
byId("redo").onclick = () => travel("future");
document.addEventListener("keydown", (event) => {
  const key = event.key?.toLowerCase();
  const isTyping = ["text", "search"].includes(/** @type {HTMLInputElement} */ (event.target).type);
  if (!(event.ctrlKey || event.metaKey) || !["z", "y"].includes(key) || isTyping) return;
  event.preventDefault();
  if (key === "y" || event.shiftKey) travel("future");
  else travel("past");
});
byId("close-error").onclick = () => showError(null);
/** What the last click hit, and which species was chosen before it. @type {{target: ?EventTarget, chosen: ?string}} */
let clicked = { target: null, chosen: null };
// A click can open a panel or shorten a list, so the second half of a double click would land on something else.
document.addEventListener("click", (event) => {
  if (event.detail < 2) clicked = { target: event.target, chosen: view.chosen };
  else if (event.target !== clicked.target || view.chosen !== clicked.chosen) {
    event.preventDefault();
    event.stopPropagation();
  }
}, { capture: true });
let resizing = 0;
addEventListener("resize", () => {
  clearTimeout(resizing);
  resizing = setTimeout(() => work && onChange("all"), 150);
});
// The room for the web also changes when a scroll bar or a second row of the header appears.
new ResizeObserver(() => work && showWeb()).observe(byId("web"));

try {
  await learnOptions();
  const text = await (await send("start")).text();
  const { unedited, edits, starved: rule, seed, can_read_again, ...opened } = JSON.parse(text);
  const begin = async () => ({
    ...untouched(opened.generator),
    opened: unedited ?? opened,
    layout: await ask("layout", (unedited ?? opened).web),
    source: /** @type {Source} */ (can_read_again ? "start" : null),
    edits, seed, starved: rule,
  });
  await resume(text, begin, onChange, (error) => showError(new Error(`The browser cannot keep your work for a reload: ${error}`)));
} catch (error) {
  showError(error);
}
