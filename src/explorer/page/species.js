// Finding a species by name, and the panel of the one that is chosen.

import { Line } from "./api.js";
import { bareButton, byId, field, fill, make, press, say, short } from "./dom.js";
import { fateOf, isGone, isRemoved, markedLinks, toggleLink, toggleSpecies, whyFixed } from "./edits.js";
import { choose, look, outcome, view, work } from "./state.js";

const MOST_FOUND = 10;
const MOST_EFFECTS = 15;
const impacts = new Line();

/** Without case and accents. @param {string} text */
const folded = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();

/** The names that hold the search: the name itself first, and then those that start with it. */
function matches() {
  const wanted = folded(field("search").value.trim());
  const rank = (/** @type {string} */ name) => Number(folded(name) !== wanted) + Number(!folded(name).startsWith(wanted));
  const names = work.opened.web.species.map(({ name }) => name);
  return wanted ? names.filter((name) => folded(name).includes(wanted)).sort((a, b) => rank(a) - rank(b)) : [];
}

/** @param {string} name */
function pick(name) {
  field("search").value = "";
  byId("found").hidden = true;
  choose(name);
  byId(fateOf(name) === "starved" ? "unchoose" : "remove-species").focus();
}

function showMatches() {
  const found = matches();
  const items = found.slice(0, MOST_FOUND).map((name) => make("li", {}, bareButton(name, name, () => pick(name))));
  const rest = found.length > MOST_FOUND ? `and ${found.length - MOST_FOUND} more` : found.length ? "" : "No species has such a name.";
  byId("found").replaceChildren(...items, make("li", { className: "quiet" }, rest));
  byId("found").hidden = !field("search").value.trim();
}

/** The link between the chosen species and another. @param {"prey" | "predator"} role the other's @param {string} other @returns {Link} */
const linkWith = (role, other) => (role === "prey" ? [other, view.chosen ?? ""] : [view.chosen ?? "", other]);

/** @param {"prey" | "predator"} role of the partners @param {number} chosen its place */
function showPartners(role, chosen) {
  const { species } = work.opened.web;
  const own = markedLinks().filter((link) => link[role === "prey" ? "predator" : "prey"] === chosen);
  own.sort((a, b) => species[a[role]].name.localeCompare(species[b[role]].name, undefined, { numeric: true }));
  const item = (/** @type {import("./edits.js").MarkedLink} */ link) => {
    const { name } = species[link[role]];
    const [prey, predator] = linkWith(role, name);
    const [sign, verb] = link.fate === "removed" ? ["↩", "Put back"] : ["×", "Remove"];
    const toggle = bareButton(sign, `${verb}: ${predator} eats ${prey}`, () => toggleLink([prey, predator]));
    const why = whyFixed([prey, predator]);
    if (why) Object.assign(toggle, { disabled: true, title: why });
    const label = bareButton(link.fate === "added" ? `+ ${name}` : name, name, () => choose(name));
    return make("li", { className: link.fate === "removed" ? "gone" : "" }, label, toggle);
  };
  fill(role === "prey" ? "prey" : "predators", own.length ? own.map(item) : [make("li", { className: "quiet" }, "nothing")]);
  const linked = new Set([chosen, ...own.map((link) => link[role])]);
  const others = species.filter(({ name }, place) => !linked.has(place) && !whyFixed(linkWith(role, name))).map(({ name }) => name);
  others.sort((a, b) => a.localeCompare(b, undefined, { numeric: true }));
  const select = /** @type {HTMLSelectElement} */ (byId(`add-${role}`));
  // An open list must not close because an answer arrives.
  const isAsIs = select.length === others.length + 1 && others.every((name, place) => select.options[place + 1].value === name);
  if (!isAsIs) select.replaceChildren(new Option("another…", ""), ...others.map((name) => new Option(name, name)));
  select.disabled = field(`add-${role}-link`).disabled = !others.length;
}

export function showSpecies() {
  const { species, mass_unit } = work.opened.web;
  const place = species.findIndex(({ name }) => name === view.chosen);
  byId("species").hidden = place < 0;
  if (place < 0) return;
  const { name, mass } = species[place];
  const unedited = short(work.layout.levels[place]);
  const now = Object.hasOwn(outcome.levels, name) ? short(outcome.levels[name]) : work.edits.length ? null : unedited;
  const level = now === unedited ? `level ${now}` : now ? `level ${now} (${unedited} before the edits)` : `level ${unedited} before the edits`;
  say("chosen", name);
  say("facts", [level, mass && `mass ${short(mass)} ${mass_unit ?? ""}`.trim(), fateOf(name)].filter(Boolean).join(", "));
  say("remove-species", isRemoved(name) ? "Put back" : "Remove");
  field("remove-species").disabled = fateOf(name) === "starved";
  press("show-impact", view.showsImpact);
  byId("impact").hidden = !view.showsImpact;
  byId("partners").hidden = isRemoved(name);
  showPartners("prey", place);
  showPartners("predator", place);
}

export async function refreshImpact() {
  const ask = impacts.begin();
  byId("effects").replaceChildren();
  if (!view.showsImpact || view.chosen === null) return;
  say("impact-words", "Working out its impact…");
  try {
    /** @type {?Impact} */
    const answer = await ask("impact");
    if (!answer) return;
    const { flows } = work.opened.web;
    const largest = Math.abs(answer.effects[0]?.impact ?? 0);
    say("impact-words", `Median change in biomass if it gains 1% more, over ${answer.points} stable points${flows ? `, with the ${flows} flows` : ""}. “?” marks an uncertain sign.`);
    fill("effects", answer.effects.slice(0, MOST_EFFECTS).map(({ name, impact, is_certain }) => {
      const value = make("span", {}, `${impact > 0 ? "+" : ""}${short(Number(impact.toPrecision(2)))}%${is_certain ? "" : "?"}`);
      value.style.setProperty("--size", `${(100 * Math.abs(impact)) / largest}%`);
      return make("li", {}, bareButton(name, name, () => choose(name)), value);
    }));
  } catch (error) {
    say("impact-words", isGone(view.chosen ?? "") ? "It is gone, and so has no impact." : /** @type {Error} */ (error).message);
  }
}

byId("search").addEventListener("input", showMatches);
byId("search").addEventListener("keydown", (event) => {
  if (event.key !== "Enter" || !matches().length) return;
  // Otherwise the same key would press the button that gets the focus.
  event.preventDefault();
  pick(matches()[0]);
});
function close() {
  choose(null);
  byId(view.showsMatrix ? "matrix-box" : "drawing").focus();
}

byId("unchoose").onclick = close;
byId("species").addEventListener("keydown", (event) => event.key === "Escape" && close());
byId("remove-species").onclick = () => toggleSpecies(view.chosen ?? "");
byId("show-impact").onclick = () => look({ showsImpact: !view.showsImpact }, "species");
for (const role of /** @type {const} */ (["prey", "predator"])) {
  byId(`add-${role}-link`).onclick = () => field(`add-${role}`).value && toggleLink(linkWith(role, field(`add-${role}`).value));
}
