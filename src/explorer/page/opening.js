// Opening a web from files, a folder or a generator. What was done to the last web is shelved, and never dropped.

import { ask, send } from "./api.js";
import { byId, field } from "./dom.js";
import { turned } from "./edits.js";
import { change, view, work } from "./state.js";

export const USUAL_VALUES = { M: 1.5, mortality_share: 0, predator_exponent: 1, switching: 1 };
const MOST_BYTES = 16 << 20;

/** Counts the attempts to open a web, so that a slow one cannot replace a later one. */
let attempts = 0;
/** @type {(error: unknown, source: Source, read: ReadOptions) => void} */
let refused = () => {};

/** @param {typeof refused} onRefusal */
export const whenRefused = (onRefusal) => (refused = onRefusal);

/** A file of a dropped folder has that before its name. @param {File} file */
export const nameOf = (file) => file.name.slice(file.name.indexOf("/") + 1);

/** @param {Source} source @param {ReadOptions} read @param {?string} web @returns {Promise<Opened>} */
async function readFrom(source, read, web) {
  if (!Array.isArray(source)) return ask("read-again", read);
  const folder = source[0].name.includes("/") ? source[0].name.split("/")[0] : null;
  const header = JSON.stringify({ files: source.map((file) => [nameOf(file), file.size]), read, web, folder });
  const inAscii = header.replace(/[^ -~]/g, (letter) => `\\u${letter.charCodeAt(0).toString(16).padStart(4, "0")}`);
  return (await send("read-files", new Blob(source), { "X-Upload": inAscii })).json();
}

/** What a web starts with. An example has the settings that show it best. @param {?string} generator @returns {OfWeb} */
export function untouched(generator) {
  const example = [.../** @type {HTMLSelectElement} */ (byId("examples")).options].find(({ value }) => value === generator);
  const values = { ...USUAL_VALUES, mortality_share: Number(example?.dataset.share ?? 0) };
  return { values, edits: [], starved: "die", keepsSelfLinks: false, searchesAll: false, alwaysDraws: false };
}

/** The same for one web, whatever the options for reading it. @param {Opened} opened */
const shelfKey = ({ origin, name }) => `${origin[0]} ${name}`;

/** @param {Opened} opened */
const isFlipped = ({ read }) => Boolean(read.flip) !== (read.prey_in === "columns");

/** @param {Promise<Opened>} opening @param {Partial<Work>} changes */
async function adopt(opening, changes) {
  const own = ++attempts;
  const opened = await opening;
  const layout = await ask("layout", opened.web);
  if (own !== attempts) return;
  const { values, edits, starved, keepsSelfLinks, searchesAll, alwaysDraws } = work;
  const shelf = { ...work.shelf, [shelfKey(work.opened)]: { values, edits, starved, keepsSelfLinks, searchesAll, alwaysDraws, isFlipped: isFlipped(work.opened) } };
  const { isFlipped: wasFlipped, ...before } = shelf[shelfKey(opened)] ?? { ...untouched(opened.generator), isFlipped: false };
  if (wasFlipped !== isFlipped(opened)) before.edits = before.edits.map(turned);
  view.zoom = null;
  change({ opened, layout, shelf, chosenFile: null, ...before, ...changes });
}

/** @param {Source} source @param {ReadOptions} read @param {Partial<Work>} changes made in the same step */
export async function open(source, read, changes = {}) {
  // Metabolic flows are worked out while the file is read, and must know of the self-links then.
  const keep_self_links = (changes.keepsSelfLinks ?? work.keepsSelfLinks) && read.flows === "metabolic";
  const opening = readFrom(source, { ...read, keep_self_links }, changes.chosenFile ?? null);
  await adopt(opening, { source, ...changes }).catch((error) => refused(error, source, read));
}

/** @param {string} text @param {Partial<Work>} changes */
const generate = (text, changes = {}) => adopt(ask("generate", text.trim()), { source: null, seed: null, ...changes }).catch((error) => refused(error, null, {}));

/** @param {boolean} overwritesTyping */
export function showGenerator(overwritesTyping) {
  const generator = work.opened.generator ?? "";
  if (overwritesTyping || document.activeElement !== byId("generator")) field("generator").value = generator;
  const examples = /** @type {HTMLSelectElement} */ (byId("examples"));
  examples.selectedIndex = Math.max(0, [...examples.options].findIndex(({ value }) => value === generator));
  const numbers = /^ul:\s*(\d+),\s*(\d+),\s*(\d+)/i.exec(generator.replace(/^chain:\s*(\d+)/i, "ul:$1,1,1"));
  byId("steppers").hidden = !numbers;
  if (numbers) ["N", "U", "L"].forEach((id, index) => (field(id).value = numbers[index + 1]));
}

/** The files directly in a folder, but for hidden ones. @param {FileSystemDirectoryEntry} folder */
async function filesIn(folder) {
  const reader = folder.createReader();
  /** @type {FileSystemEntry[]} */
  const entries = [];
  for (let count = -1; count < entries.length; ) {
    count = entries.length;
    entries.push(...(await new Promise((resolve, reject) => reader.readEntries(resolve, reject))));
  }
  const shown = /** @type {FileSystemFileEntry[]} */ (entries.filter(({ isFile, name }) => isFile && !name.startsWith(".")));
  if (!shown.length) throw new Error(`The folder “${folder.name}” has no files of its own. Drop the files of the web, or the folder that holds them.`);
  return Promise.all(shown.map((entry) => /** @type {Promise<File>} */ (new Promise((resolve, reject) => entry.file(resolve, reject)))));
}

/** @param {File[]} given @param {FileSystemEntry[]} folders those among them */
async function openFiles(given, folders) {
  try {
    if (folders.length && given.length > 1) throw new Error("Drop one folder by itself, or the files of one web together.");
    const files = folders.length ? await filesIn(/** @type {FileSystemDirectoryEntry} */ (folders[0])) : given;
    if (files.reduce((sum, { size }) => sum + size, 0) > MOST_BYTES) throw new Error("The files are larger than 16 MB together. Drop only those of the web.");
    // Copies, since a browser lets go of a file that is changed on disk.
    const copy = async (/** @type {File} */ file) => {
      const bytes = await file.arrayBuffer().catch(() => {
        throw new Error(`“${file.name}” cannot be read. If it is a folder, open it, and drop its files together.`);
      });
      return new File([bytes], [...folders, file].map(({ name }) => name).join("/"));
    };
    if (files.length) await open((await Promise.all(files.map(copy))).sort((a, b) => a.name.localeCompare(b.name)), {});
  } catch (error) {
    refused(error, null, {});
  }
}

byId("generate").onsubmit = (event) => {
  event.preventDefault();
  generate(field("generator").value);
};
// A step is to a neighbour, which is compared under the same settings.
byId("steppers").onchange = () => generate(`ul:${["N", "U", "L"].map((id) => field(id).value)}`, { values: work.values });
byId("examples").onchange = () => field("examples").value && generate(field("examples").value);
byId("open").onclick = () => byId("file").click();
byId("file").onchange = async () => {
  await openFiles([...(field("file").files ?? [])], []);
  field("file").value = "";
};
for (const type of /** @type {const} */ (["dragover", "dragleave", "drop"])) {
  document.addEventListener(type, (event) => {
    event.preventDefault();
    document.body.classList.toggle("dropping", type === "dragover");
    if (type !== "drop" || !event.dataTransfer) return;
    const entries = [...event.dataTransfer.items].flatMap((item) => item.webkitGetAsEntry() ?? []);
    openFiles([...event.dataTransfer.files], entries.filter(({ isDirectory }) => isDirectory));
  });
}
