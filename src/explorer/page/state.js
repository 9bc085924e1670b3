// What the page keeps: the work with its history, and the way it is looked at. One action is one step of that history.

import { keep, restore } from "./storage.js";

const MAX_UNDO = 200;
/** The parts of the work that do not come with a web. @type {Omit<Work, keyof OfWeb | "opened" | "layout" | "source" | "seed">} */
const AT_START = { baseline: null, overlay: false, curves: false, point: [0.3, 1.3], path: null, enriches: false, chosenFile: null, shelf: {} };

/** @type {Work} */
export let work;
/** @type {View} */
export const view = { plain: false, chosen: null, showsImpact: false, showsMatrix: false, sort: "level", zoom: null };
/** @type {{past: Work[], future: Work[]}} */
export const history = { past: [], future: [] };
/** What the server last said of the edited web. @type {{starved: string[], levels: Record<string, number>}} */
export const outcome = { starved: [], levels: {} };

/** What a change calls for: only drawing, the chosen species' impact, or all that the server computes. */
/** @typedef {"look" | "species" | "all"} Reach */
/** @type {(reach: Reach) => void} */
let changed = () => {};
/** @type {(error: unknown) => void} */
let unsaved = () => {};
/** Resolves once the last change is stored. @type {Promise<unknown>} */
export let saving = Promise.resolve();
/** The action under way, with all as it was before it. @type {?{gesture: unknown, work: Work, past: Work[], future: Work[]}} */
let action = null;

/** @param {Reach} reach */
function commit(reach) {
  changed(reach);
  saving = keep({ work, view, history }).catch(unsaved);
}

/** Format 1 had no history, and kept a part of the work in the view. @param {Kept} kept @returns {Kept} */
function upgraded(kept) {
  if (kept.format > 1) return kept;
  const { baseline, overlay, curves, point, path, ...rest } = /** @type {Work & View} */ (kept.view);
  const { opened } = kept.work;
  opened.advice ??= opened.notes.map((text) => ({ text, risk: "rule", options: [] }));
  return { ...kept, work: { ...AT_START, ...kept.work, alwaysDraws: false, baseline, overlay, curves, point, path }, view: rest, history };
}

/**
 * Goes on with the work that was kept for this start, or else begins.
 * @param {string} start
 * @param {() => Promise<Omit<Work, keyof typeof AT_START>>} begin
 * @param {typeof changed} onChange
 * @param {typeof unsaved} onUnsaved
 */
export async function resume(start, begin, onChange, onUnsaved) {
  changed = onChange;
  unsaved = onUnsaved;
  const found = await restore(start).catch(unsaved);
  const kept = found ? upgraded(found) : { work: { ...AT_START, ...(await begin()) }, view, history };
  work = kept.work;
  Object.assign(view, kept.view);
  Object.assign(history, kept.history);
  commit("all");
}

/** @param {Work} next */
function become(next) {
  if (next.opened !== work.opened || next.edits !== work.edits) Object.assign(outcome, { starved: [], levels: {} });
  work = next;
  if (!work.opened.web.species.some(({ name }) => name === view.chosen)) view.chosen = null;
  commit("all");
}

/** @param {Work} one @param {Work} other */
function areAlike(one, other) {
  const keys = /** @type {(keyof Work)[]} */ (Object.keys(one));
  return one.opened === other.opened && keys.every((key) => one[key] === other[key] || JSON.stringify(one[key]) === JSON.stringify(other[key]));
}

/**
 * One step of the history. Changes with the same gesture, such as those of one drag, are one step together, and none if
 * they end where they began.
 * @param {Partial<Work>} changes @param {unknown} gesture
 */
export function change(changes, gesture = Symbol()) {
  if (!action || action.gesture !== gesture) action = { gesture, work, ...history };
  const next = { ...work, ...changes };
  const { past, future } = action;
  Object.assign(history, areAlike(next, action.work) ? { past, future } : { past: [...past, action.work].slice(-MAX_UNDO), future: [] });
  become(next);
}

/** @param {"past" | "future"} from */
export function travel(from) {
  const next = history[from].at(-1);
  const to = from === "past" ? "future" : "past";
  if (!next) return;
  action = null;
  Object.assign(history, { [from]: history[from].slice(0, -1), [to]: [...history[to], work] });
  become(next);
}

/** @param {Partial<View>} changes @param {Reach} reach */
export function look(changes, reach) {
  Object.assign(view, changes);
  commit(reach);
}

/** @param {?string} chosen */
export const choose = (chosen) => look({ chosen }, "species");
