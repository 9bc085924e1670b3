// Opening webs, the notes on them, and the options for reading a file. An option shows beside the note that offers it.

import { ask, Refusal, send } from "./api.js";
import { byId, field, fill, make, say, showError } from "./dom.js";
import { change, view, work } from "./state.js";

/** The options for reading, by their keys. @type {Map<string, Listed>} */
const OPTIONS = new Map();
export const USUAL_VALUES = { M: 1.5, mortality_share: 0, predator_exponent: 1, switching: 1 };

/** Counts the attempts to open a web, so that a slow one cannot replace a later one. */
let attempts = 0;

export async function learnOptions() {
  /** @type {Listed[]} */
  const all = await (await send("options")).json();
  all.filter(({ is_for_reading }) => is_for_reading).forEach((option) => OPTIONS.set(option.key, option));
}

/** @param {Source} source @param {ReadOptions} read @returns {Promise<Opened>} */
async function readFrom(source, read) {
  if (!Array.isArray(source)) return ask("read-again", read);
  const header = JSON.stringify({ files: source.map(({ name, size }) => [name, size]), read });
  const inAscii = header.replace(/[^ -~]/g, (letter) => `\\u${letter.charCodeAt(0).toString(16).padStart(4, "0")}`);
  return (await send("read-files", new Blob(source), { "X-Upload": inAscii })).json();
}

/** @param {Promise<Opened>} opening @param {Partial<Work>} changes */
async function adopt(opening, changes) {
  const own = ++attempts;
  const opened = await opening;
  const layout = await ask("layout", opened.web);
  if (own !== attempts) return;
  view.zoom = null;
  showError(null);
  change({ opened, layout, edits: [], searchesAll: false, ...changes });
}

/** @param {Source} source @param {ReadOptions} read */
export async function open(source, read) {
  try {
    // Metabolic flows are worked out while the file is read, and must know of the self-links then.
    const keep_self_links = work.keepsSelfLinks && read.flows === "metabolic";
    await adopt(readFrom(source, { ...read, keep_self_links }), { source });
  } catch (error) {
    const all = make("details", {}, make("summary", {}, "All options for reading"), ...controls([...OPTIONS.keys()], source, read));
    const offered = error instanceof Refusal ? error.options.map(({ key }) => key) : [];
    showError(error, [...controls(offered, source, read), all]);
  }
}

/** @param {string} text @param {Partial<Work>} changes */
const generate = (text, changes = {}) => adopt(ask("generate", text.trim()), { source: null, seed: null, ...changes }).catch(showError);

/** Controls that read the source again with one option changed. @param {string[]} keys @param {Source} source @param {ReadOptions} read */
function controls(keys, source, read) {
  const files = Array.isArray(source) && source.length > 1 ? source.map(({ name }) => name) : [];
  const control = (/** @type {Listed} */ { key, kind, choices }) => {
    const set = (/** @type {ReadOptions[string]} */ value) => {
      const others = Object.entries(read).filter(([other]) => other !== key);
      open(source, Object.fromEntries(value && String(value) ? [...others, [key, value]] : others));
    };
    if (kind === "switch") return checkbox(key, Boolean(read[key]), set);
    if (kind !== "table" && !choices.length) {
      const value = [read[key] ?? []].flat().join("; ");
      const takesSeveral = kind === "names" || kind === "list";
      const input = make("input", { type: "text", name: key, value, placeholder: takesSeveral ? "name; name" : "" });
      input.onchange = () => set(!takesSeveral ? input.value : input.value.split(";").map((name) => name.trim()).filter(Boolean));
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
    change({ keepsSelfLinks });
    if (work.opened.read.flows === "metabolic") open(work.source, work.opened.read);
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
  const notes = [...new Map([...opened.advice, ...more].map((note) => [note.text, note])).values()];
  const controlsFor = (/** @type {Advice} */ { options }) => [
    ...controls(options.map(({ key }) => key), source, opened.read),
    ...switches().filter((own) => options.some(({ key, value }) => key === own.key && value === own.value)).map(switchBox),
  ];
  const items = notes.map((note) => make("li", { className: note.risk === "routine" ? "quiet" : "" }, note.text, ...controlsFor(note)));
  say("note-count", notes.length ? `${notes.length} note${notes.length > 1 ? "s" : ""}` : "");
  // An option that is set stays in view, though the note that asked for it is gone.
  const set = controls(Object.keys(opened.read), source, opened.read);
  set.push(...switches().filter(({ isSet }) => isSet).map(switchBox));
  if (set.length) items.push(make("li", {}, "with", ...set));
  fill("notes", items.length ? items : [make("li", { className: "quiet" }, "There are none.")]);
  byId("more-options").hidden = !source;
  fill("options", controls([...OPTIONS.keys()], source, opened.read));
}

export function showGenerator() {
  const generator = work.opened.generator ?? "";
  if (document.activeElement !== byId("generator")) field("generator").value = generator;
  const examples = /** @type {HTMLSelectElement} */ (byId("examples"));
  examples.selectedIndex = Math.max(0, [...examples.options].findIndex(({ value }) => value === generator));
  const numbers = /^ul:\s*(\d+),\s*(\d+),\s*(\d+)/i.exec(generator.replace(/^chain:\s*(\d+)/i, "ul:$1,1,1"));
  byId("steppers").hidden = !numbers;
  if (numbers) ["N", "U", "L"].forEach((id, index) => (field(id).value = numbers[index + 1]));
}

/** The settings that an example shows itself best with. @param {?string} generator */
export function valuesFor(generator) {
  const example = [.../** @type {HTMLSelectElement} */ (byId("examples")).options].find(({ value }) => value === generator);
  return { ...USUAL_VALUES, mortality_share: Number(example?.dataset.share ?? 0) };
}

/** Copies, since a browser lets go of a file that is changed on disk. @param {?FileList | undefined} list */
async function openFiles(list) {
  const copy = async (/** @type {File} */ file) => new File([await file.arrayBuffer()], file.name);
  if (list?.length) await Promise.all([...list].map(copy)).then((files) => open(files, {}), showError);
}

byId("generate").onsubmit = (event) => {
  event.preventDefault();
  generate(field("generator").value);
};
byId("steppers").onchange = () => generate(`ul:${["N", "U", "L"].map((id) => field(id).value)}`);
byId("examples").onchange = () => {
  const { value } = field("examples");
  if (value) generate(value, { values: valuesFor(value) });
};
byId("open").onclick = () => byId("file").click();
byId("file").onchange = async () => {
  await openFiles(field("file").files);
  field("file").value = "";
};
for (const type of /** @type {const} */ (["dragover", "dragleave", "drop"])) {
  document.addEventListener(type, (event) => {
    event.preventDefault();
    document.body.classList.toggle("dropping", type === "dragover");
    if (type === "drop") openFiles(event.dataTransfer?.files);
  });
}
