// The notes on a web, and the options for reading a file. An option shows beside the note that offers it.

import { Refusal, send } from "./api.js";
import { byId, fill, make, say, showError } from "./dom.js";
import { nameOf, open, showGenerator, whenRefused } from "./opening.js";
import { change, work } from "./state.js";

/** The options for reading, by their keys. @type {Map<string, Listed>} */
const OPTIONS = new Map();
/** The notes on the model and the edits. @type {Advice[]} */
let laterNotes = [];

export async function learnOptions() {
  /** @type {Listed[]} */
  const all = await (await send("options")).json();
  all.filter(({ is_for_reading }) => is_for_reading).forEach((option) => OPTIONS.set(option.key, option));
}

whenRefused((error, source, read) => {
  const all = make("details", {}, make("summary", {}, "All options for reading"), ...controls([...OPTIONS.keys()], source, read));
  const offered = error instanceof Refusal ? error.options.map(({ key }) => key) : [];
  showError(error, source ? [...fileChoice(source, read), ...controls(offered, source, read), all] : []);
  // The controls go back to the web that is still shown.
  showNotes(laterNotes);
  showGenerator(true);
});

/** @param {Source} source */
const namesOfSeveral = (source) => (Array.isArray(source) && source.length > 1 ? source.map(nameOf) : []);

/** The file that the user called the web, among these. @param {Source} source */
const chosenIn = (source) => (source === work.source ? work.chosenFile : null);

/** A control that says which of several files is the web. @param {Source} source @param {ReadOptions} read */
function fileChoice(source, read) {
  const options = namesOfSeveral(source).map((name) => new Option(name, name, false, name === chosenIn(source)));
  const select = make("select", { name: "web" }, new Option("as found", ""), ...options);
  select.onchange = () => open(source, Object.fromEntries(Object.entries(read).filter(([, value]) => value !== select.value)), { chosenFile: select.value || null });
  return options.length ? [labelled("the web", select)] : [];
}

/** Controls that read the source again with one option changed. @param {string[]} keys @param {Source} source @param {ReadOptions} read */
function controls(keys, source, read) {
  const files = namesOfSeveral(source);
  const control = (/** @type {Listed} */ { key, kind, choices }) => {
    const set = (/** @type {ReadOptions[string]} */ value) => {
      const others = Object.entries(read).filter(([other]) => other !== key);
      open(source, Object.fromEntries(value && String(value) ? [...others, [key, value]] : others), { chosenFile: chosenIn(source) });
    };
    if (kind === "switch") return checkbox(key, Boolean(read[key]), set);
    if (kind !== "table" && !choices.length) {
      const value = [read[key] ?? []].flat().join("; ");
      const takesSeveral = kind === "names" || kind === "list";
      const input = make("input", { type: "text", name: key, value, placeholder: takesSeveral ? "name; name" : "" });
      input.oninput = () => delete input.dataset.isSent;
      input.onchange = () => {
        input.dataset.isSent = "true";
        set(!takesSeveral ? input.value : input.value.split(";").map((name) => name.trim()).filter(Boolean));
      };
      return labelled(key, input);
    }
    const select = make("select", { name: key }, ...["", ...(kind === "table" ? files : choices)].map((word) => new Option(word, word, false, word === read[key])));
    select.onchange = () => set(select.value);
    return labelled(key, select);
  };
  const options = [...new Set(keys)].flatMap((key) => OPTIONS.get(key) ?? []).filter(({ kind }) => source && (kind !== "table" || files.length));
  return options.map((option) => Object.assign(control(option), { title: option.help }));
}

/** @param {string} key @param {Node} control */
const labelled = (key, control) => make("label", { className: "option" }, key.replaceAll("_", " "), control);

/** @param {string} key @param {boolean} checked @param {(checked: boolean) => void} set */
const checkbox = (key, checked, set) => labelled(key, make("input", { type: "checkbox", name: key, checked, onchange: () => set(!checked) }));

/** The options that are not for reading, each with the value that it sets and whether it is set. */
function switches() {
  const keepSelfLinks = (/** @type {boolean} */ keepsSelfLinks) => {
    if (work.opened.read.flows === "metabolic") open(work.source, work.opened.read, { keepsSelfLinks, chosenFile: work.chosenFile });
    else change({ keepsSelfLinks });
  };
  return [
    { key: "keep_self_links", value: null, isSet: work.keepsSelfLinks, set: keepSelfLinks },
    { key: "search", value: "all", isSet: work.searchesAll, set: (/** @type {boolean} */ searchesAll) => change({ searchesAll }) },
    { key: "starved", value: "produce", isSet: work.starved === "produce", set: (/** @type {boolean} */ isSet) => change({ starved: isSet ? "produce" : "die" }) },
  ];
}

/** @param {ReturnType<typeof switches>[number]} own */
const switchBox = ({ key, value, isSet, set }) => checkbox(value ? `${key}_${value}` : key, isSet, set);

/** The kind of flows that a note offers, if one does. */
export function offeredFlows() {
  const offers = work.source && !work.opened.web.flows ? work.opened.advice.flatMap(({ options }) => options) : [];
  return offers.find(({ key, value }) => key === "flows" && value)?.value;
}

/** @param {Advice[]} more notes on the model and the edits */
export function showNotes(more) {
  const { opened, source } = work;
  laterNotes = more;
  const notes = [...new Map([...opened.advice, ...more].map((note) => [note.text, note])).values()];
  const controlsFor = (/** @type {Advice} */ { options }) => [
    ...controls(options.map(({ key }) => key), source, opened.read),
    ...switches().filter((own) => options.some(({ key, value }) => key === own.key && value === own.value)).map(switchBox),
  ];
  const items = notes.map((note) => make("li", { className: note.risk === "routine" ? "quiet" : "" }, note.text, ...controlsFor(note)));
  say("note-count", notes.length ? `${notes.length} note${notes.length > 1 ? "s" : ""}` : "");
  // An option that is set stays in view, though the note that asked for it is gone.
  const set = [...fileChoice(source, opened.read), ...controls(Object.keys(opened.read), source, opened.read)];
  set.push(...switches().filter(({ isSet }) => isSet).map(switchBox));
  if (set.length) items.push(make("li", {}, "with", ...set));
  fill("notes", items.length ? items : [make("li", { className: "quiet" }, "There are none.")]);
  byId("more-options").hidden = !source;
  fill("options", controls([...OPTIONS.keys()], source, opened.read));
}
