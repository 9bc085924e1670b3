// The edits: making them, what they leave of each species and link, and their list.

import { bareButton, byId, fill, make } from "./dom.js";
import { change, outcome, work } from "./state.js";

/** @typedef {"kept" | "added" | "removed"} Fate */
/** @typedef {{prey: number, predator: number, fate: Fate}} MarkedLink */

/** @param {Edit} edit */
const linkOf = (edit) => edit.add_link ?? edit.remove_link;

/** @param {Edit} edit @param {Link} link */
const isOf = (edit, [prey, predator]) => linkOf(edit)?.[0] === prey && linkOf(edit)?.[1] === predator;

/** @param {string} name */
export const isRemoved = (name) => work.edits.some((edit) => edit.remove_species === name);

/** Removed, or starved. @param {string} name */
export const isGone = (name) => isRemoved(name) || (work.starved === "die" && outcome.starved.includes(name));

/** @param {string} name */
export const fateOf = (name) => (isRemoved(name) ? "removed" : isGone(name) ? "starved" : "");

/** @param {Link} link */
const exists = (link) => work.opened.web.links.some(({ prey, predator }) => prey === link[0] && predator === link[1]);

/** Why an edit does nothing for now, if so. It stays in the list until it applies again. @param {Edit} edit */
function obstacle(edit) {
  const link = linkOf(edit);
  const lacking = (link ?? [edit.remove_species]).find((name) => !work.opened.web.species.some((one) => one.name === name));
  if (lacking !== undefined) return `the web has no ${lacking}`;
  if (!link) return "";
  if (link.some(isRemoved)) return `${link.find(isRemoved)} is removed`;
  if (link[0] === link[1] && !work.keepsSelfLinks) return "self-links are left out";
  return exists(link) === Boolean(edit.add_link) ? `the web has ${edit.add_link ? "this link already" : "no such link"}` : "";
}

export const activeEdits = () => work.edits.filter((edit) => !obstacle(edit));

/** For a web whose links were all turned round. @param {Edit} edit @returns {Edit} */
export function turned(edit) {
  const link = linkOf(edit);
  return link ? { [edit.add_link ? "add_link" : "remove_link"]: [link[1], link[0]] } : edit;
}

/** Why a change of this link would do nothing, if so. Only a living prey can feed a starved species again. @param {Link} link */
export function whyFixed(link) {
  const [prey, predator] = link;
  const isEdited = activeEdits().some((edit) => isOf(edit, link));
  const gone = link.find(isRemoved) ?? (isEdited ? undefined : (exists(link) ? link : [prey]).find(isGone));
  if (gone !== undefined) return `“${gone}” is ${fateOf(gone)}, so this link cannot be changed`;
  return prey === predator && !work.keepsSelfLinks ? "self-links are left out" : "";
}

/** The web's links and those added, by the places of their species. A link goes with either of them. */
export function markedLinks() {
  const { species, links } = work.opened.web;
  const places = new Map(species.map(({ name }, place) => [name, place]));
  const gone = species.map(({ name }) => isGone(name));
  const edits = activeEdits();
  const removed = edits.filter((edit) => edit.remove_link);
  /** @param {Link} link @param {Fate} fate @returns {MarkedLink} */
  const marked = (link, fate) => {
    const [prey, predator] = link.map((name) => places.get(name) ?? 0);
    return { prey, predator, fate: gone[prey] || gone[predator] || removed.some((edit) => isOf(edit, link)) ? "removed" : fate };
  };
  const own = links.filter(({ prey, predator }) => work.keepsSelfLinks || prey !== predator).map(({ prey, predator }) => marked([prey, predator], "kept"));
  return [...own, ...edits.flatMap(({ add_link }) => (add_link ? [marked(add_link, "added")] : []))];
}

/** Adds the link, removes it, or takes back the edit that did either. @param {Link} link */
export function toggleLink(link) {
  if (whyFixed(link)) return;
  const others = work.edits.filter((edit) => !isOf(edit, link));
  const isEdited = activeEdits().some((edit) => isOf(edit, link));
  change({ edits: isEdited ? others : [...others, exists(link) ? { remove_link: link } : { add_link: link }] });
}

/** Removes the species, or puts it back. The edits of its links wait meanwhile. @param {string} name */
export function toggleSpecies(name) {
  const others = work.edits.filter((edit) => edit.remove_species !== name);
  change({ edits: isRemoved(name) ? others : [...others, { remove_species: name }] });
}

/** @param {Edit} edit */
function inWords({ add_link, remove_link, remove_species }) {
  if (add_link) return `+ ${add_link[1]} eats ${add_link[0]}`;
  return remove_link ? `× ${remove_link[1]} eats ${remove_link[0]}` : `× ${remove_species}`;
}

export function showEdits() {
  const item = (/** @type {Edit} */ edit) => {
    const undo = bareButton("undo", `Undo: ${inWords(edit)}`, () => change({ edits: work.edits.filter((other) => other !== edit) }));
    const why = obstacle(edit);
    return make("li", { className: why ? "waiting" : "" }, inWords(edit), why && ` (waits, as ${why})`, undo);
  };
  const hunger = outcome.starved.length ? [make("li", {}, `left without food: ${outcome.starved.join(", ")} `)] : [];
  fill("edits", [...work.edits.map(item), ...hunger]);
  byId("edits").hidden = !work.edits.length;
}
