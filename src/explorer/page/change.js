// The change against the baseline: its size, whether it holds, and why it is so.

import { scene } from "./api.js";
import { byId, say, sentence, short } from "./dom.js";
import { activeEdits } from "./edits.js";
import { change, view, work } from "./state.js";

/** The settings in which the pinned web differs from the shown one. @param {Scene} baseline */
function differences({ values, keep_self_links }) {
  const own = scene().values;
  const differing = Object.keys(values).filter((key) => values[key] !== own[key]).map((key) => `${key.replace("_", " ")} ${values[key]}`);
  return keep_self_links === work.keepsSelfLinks ? differing : [...differing, `self-links ${keep_self_links ? "kept" : "left out"}`];
}

/** @param {Flips} flips */
const counted = ({ gained, lost, points }) => `${gained} points are gained and ${lost} lost, of ${points}`;

/** @param {Answer} answer */
export function showFlips({ profile, collapse, overdrawn, baseline_name }) {
  const settings = work.baseline ? differences(work.baseline).map((setting) => `, ${setting}`).join("") : "";
  const pinned = `${baseline_name ?? work.baseline?.name}${settings}`;
  say("pinned", work.baseline ? `Baseline: ${pinned}` : "");
  if (collapse) return say("flips", `No change is given, because ${collapse}. This is the profile of what is left.`);
  if (profile.baseline === null) return say("flips", "Choose a species, or click a cell of the matrix, to ask what it does for stability.");
  const all = counted(/** @type {Flips} */ (profile));
  const flips = profile.drawn_flips && !view.plain ? `at M = ${profile.drawn_M}, as drawn, ${counted(profile.drawn_flips)}. Over all values of M, ${all}` : all;
  const caveat = overdrawn.length ? ` More is now eaten of ${overdrawn.join(", ")} than it produced.` : "";
  say("flips", `Against ${work.baseline ? `the pinned ${pinned}` : "the unedited web"}, with P = ${short(profile.baseline)}: ${flips}.${caveat}`);
}

/** With `null`, takes them away. @param {?Volumes} volumes */
export function showVolumes(volumes) {
  const found = volumes?.change;
  say("volume", volumes ? `stable volume ${volumes.volume.text}` : "");
  say("change", found ? `The stable volume changes by ${found.text.replace("-", "−")}` : "");
  Object.assign(byId("change").dataset, { value: found?.share ?? "", error: found?.error ?? "" });
  showFinding(null);
  if (!found) return;
  say("holding", "Trying whether this holds if the link weights are uncertain…");
  byId("finding").ariaBusy = "true";
}

/** @param {?Finding} finding */
export function showFinding(finding) {
  const untried = finding?.is_compared
    ? "It is not known whether this holds if the link weights are uncertain."
    : "Only a change between webs under the same settings is explained, and tried with uncertain data.";
  say("holding", finding ? (finding.holding ? sentence(finding.holding) : untried) : "");
  say("mechanism", finding?.mechanism ? sentence(finding.mechanism) : "");
  byId("try-draws").hidden = !finding?.is_compared || Boolean(finding.holding);
  byId("finding").ariaBusy = null;
}

byId("try-draws").onclick = () => change({ alwaysDraws: true });
byId("pin").onclick = () => change({ baseline: work.baseline ? null : { ...scene(), edits: activeEdits(), starved: work.starved } });
