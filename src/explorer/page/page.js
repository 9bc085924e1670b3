// Starts the page, and after each change draws it and asks the server for all that is computed.

import { ask, Line, send } from "./api.js";
import { byId, field, make, press, say, showError } from "./dom.js";
import "./downloads.js";
import { showDrawing } from "./drawing.js";
import { showEdits } from "./edits.js";
import { showMatrix } from "./matrix.js";
import { showControls, showNoProfile, showProfile } from "./profile.js";
import { learnOptions, showGenerator, showNotes, valuesFor } from "./reading.js";
import { refreshImpact, showSpecies } from "./species.js";
import { history, look, resume, saving, starved, travel, view, work } from "./state.js";

const profiles = new Line();
const commands = new Line();
/** Whether the error that shows is of the profile, and so goes when that works again. */
let hasFailed = false;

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
  if (hasFailed) showError(null);
  hasFailed = false;
  showProfile(answer);
  say("name", answer.name);
  byId("name").title = answer.name;
  say("size", answer.size);
  showNotes(answer.advice.concat(answer.profile.inference_advice ?? []));
  if (answer.starved.some((name) => !starved.has(name))) {
    answer.starved.forEach((name) => starved.add(name));
    showWeb();
  }
}

/** @param {{volume: Volume, baseline: ?Volume, change: ?Volume}} volumes */
function showVolumes({ volume, change }) {
  say("volume", `stable volume ${volume.text}`);
  say("change", change ? `The stable volume changes by ${change.text.replace("-", "−")}` : "");
  Object.assign(byId("change").dataset, { value: change?.share ?? "", error: change?.error ?? "" });
}

/** The picture first, coarse where that is slow, then the volumes, and the curves last. */
async function refresh() {
  const askFor = profiles.begin();
  byId("plane").classList.add("busy");
  document.body.ariaBusy = "true";
  for (const id of ["volume", "change"]) say(id, "");
  try {
    for (const fine of [false, true]) {
      /** @type {?Answer} */
      const answer = await askFor("view", { fine, curves: false });
      if (!answer) return;
      showAnswer(answer);
      byId("plane").classList.remove("busy");
      if (!answer.coarse) break;
    }
    const volumes = await askFor("volume");
    if (!volumes) return;
    showVolumes(volumes);
    if (view.curves) {
      say("hint", "Tracing the bifurcations…");
      const answer = await askFor("view", { fine: true });
      if (!answer) return;
      showAnswer(answer);
    }
  } catch (error) {
    hasFailed = true;
    showError(error);
    showNoProfile();
    showNotes([]);
    say("name", work.opened.name);
    say("size", "");
  }
  await saving;
  document.body.ariaBusy = null;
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
  showControls();
  if (reach === "all") refresh();
  showGenerator();
  showWeb();
  if (reach === "look") return;
  refreshCommands();
  refreshImpact();
}

byId("show-drawing").onclick = () => look({ showsMatrix: false }, "look");
byId("show-matrix").onclick = () => look({ showsMatrix: true }, "look");
byId("undo").onclick = () => travel(history.past, history.future);
byId("redo").onclick = () => travel(history.future, history.past);
document.addEventListener("keydown", (event) => {
  const key = event.key?.toLowerCase();
  const isTyping = ["text", "search"].includes(/** @type {HTMLInputElement} */ (event.target).type);
  if (!(event.ctrlKey || event.metaKey) || !["z", "y"].includes(key) || isTyping) return;
  event.preventDefault();
  if (key === "y" || event.shiftKey) travel(history.future, history.past);
  else travel(history.past, history.future);
});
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
  /** @returns {Promise<Work>} */
  const begin = async () => ({
    opened: unedited ?? opened,
    layout: await ask("layout", (unedited ?? opened).web),
    source: can_read_again ? "start" : null,
    values: valuesFor(opened.generator),
    edits, seed, starved: rule, keepsSelfLinks: false, searchesAll: false,
  });
  await resume(text, begin, onChange, (error) => showError(new Error(`The browser cannot keep your work for a reload: ${error}`)));
} catch (error) {
  showError(error);
}
