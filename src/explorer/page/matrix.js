// The matrix: prey in rows, predators in columns. Only the cells in view are drawn, so it scrolls at any size.

import { byId, colour, field, fitted, onKeys, say, surface } from "./dom.js";
import { fateOf, isGone, markedLinks, toggleLink, whyFixed } from "./edits.js";
import { choose, look, view, work } from "./state.js";

/** The least side of a cell, in pixels, at which names are drawn. */
const NAMED = 11;
/** Beside a name, for its colour. */
const NAME_MARGIN = 12;
const USUAL_CELL = 14;
const LARGEST_CELL = 36;
const box = byId("matrix-box");
/** In the order shown. A row or column of −1 is that of the names. */
const cursor = { row: 0, column: 0, isShown: false };
/** The species' places in the web, in the order shown. @type {number[]} */
let order = [];
/** The room for the names, to the left and above, and the side of a cell. */
let shape = { left: 0, top: 0, cell: 1 };
/** @type {import("./edits.js").MarkedLink[]} */
let links = [];

const nameOf = (/** @type {number} */ place) => work.opened.web.species[place].name;
const nameAt = (/** @type {number} */ rank) => nameOf(order[rank]);

function sorted() {
  const { species } = work.opened.web;
  const collator = new Intl.Collator(undefined, { numeric: true });
  /** @type {Record<string, (a: number, b: number) => number>} */
  const orders = {
    level: (a, b) => work.layout.levels[a] - work.layout.levels[b],
    mass: (a, b) => (species[a].mass ?? Infinity) - (species[b].mass ?? Infinity) || 0,
    name: (a, b) => collator.compare(species[a].name, species[b].name),
    file: (a, b) => a - b,
  };
  return species.map((_, place) => place).sort(orders[view.sort]);
}

/** Leaves the canvas without a size, or that would keep the box as large as it was before. */
function measure() {
  const context = surface("matrix", 0, 0);
  context.font = "600 12px system-ui, sans-serif";
  const longest = Math.max(...work.opened.web.species.map(({ name }) => context.measureText(name).width));
  const room = Math.min(Math.ceil(longest) + NAME_MARGIN, 132);
  const fitting = (/** @type {number} */ left, /** @type {number} */ top) =>
    Math.min(LARGEST_CELL, Math.min(box.offsetWidth - left, box.offsetHeight - top) / (order.length + 0.1));
  const named = { left: room, top: Math.min(room, 104) };
  const whole = fitting(named.left, named.top);
  const cell = view.zoom === null ? Math.max(whole, whole < NAMED ? USUAL_CELL : 0) : view.zoom || whole;
  if (cell >= NAMED) return { ...named, cell };
  return { left: 2, top: 2, cell: view.zoom || Math.min(fitting(2, 2), NAMED - 1) };
}

/** @param {CanvasRenderingContext2D} context @param {Map<number, string>} roles the colours of some species, by place */
function drawNames(context, roles) {
  const { left, top, cell } = shape;
  context.fillStyle = "white";
  context.fillRect(0, 0, box.clientWidth, top);
  context.fillRect(0, 0, left, box.clientHeight);
  if (cell < NAMED) return;
  order.forEach((place, rank) => {
    const x = left + (rank + 0.5) * cell - box.scrollLeft;
    const y = top + (rank + 0.5) * cell - box.scrollTop;
    /** @param {number} room @param {boolean} isAtCursor @param {number} side 1 to run away from the matrix rightward */
    const write = (room, isAtCursor, side) => {
      context.font = `${roles.has(place) || isAtCursor ? 600 : 400} ${Math.min(12, cell - 1)}px system-ui, sans-serif`;
      context.textAlign = side > 0 ? "left" : "right";
      const text = fitted(context, nameAt(rank), room - NAME_MARGIN);
      context.fillStyle = colour(isGone(nameAt(rank)) ? "quiet" : "ink");
      context.fillText(text, 9 * side, 0);
      if (isGone(nameAt(rank))) context.fillRect(9 * side, 0, side * context.measureText(text).width, 1);
      context.fillStyle = roles.get(place) ?? "white";
      context.fillRect(2 * side, 1 - cell / 2, 4 * side, cell - 2);
      context.restore();
    };
    if (y > top && y < box.clientHeight + cell) {
      context.save();
      context.translate(left, y);
      write(left, cursor.isShown && rank === cursor.row, -1);
    }
    if (x > left && x < box.clientWidth + cell) {
      context.save();
      context.translate(x, top);
      context.rotate(-Math.PI / 2);
      write(top, cursor.isShown && rank === cursor.column, 1);
    }
  });
}

function draw() {
  const { left, top, cell } = shape;
  const context = surface("matrix", box.clientWidth, box.clientHeight);
  const ranks = new Map(order.map((place, rank) => [place, rank]));
  const chosen = work.opened.web.species.findIndex(({ name }) => name === view.chosen);
  const [ink, prey, predator] = ["ink", "prey", "predator"].map(colour);
  const x = (/** @type {number} */ column) => left + column * cell - box.scrollLeft;
  const y = (/** @type {number} */ row) => top + row * cell - box.scrollTop;
  const side = order.length * cell;
  /** @param {number} row @param {number} column @param {string} shade */
  const cross = (row, column, shade) => {
    context.fillStyle = shade;
    if (row >= 0) context.fillRect(x(0), y(row), side, cell);
    if (column >= 0) context.fillRect(x(column), y(0), cell, side);
  };
  context.fillStyle = colour("paper");
  context.fillRect(x(0), y(0), side, side);
  order.forEach((_, rank) => isGone(nameAt(rank)) && cross(rank, rank, colour("gone")));
  if (cursor.isShown) cross(cursor.row, cursor.column, colour("line"));
  cross(ranks.get(chosen) ?? -1, ranks.get(chosen) ?? -1, `${colour("chosen")}40`);
  const roles = new Map([[chosen, colour("chosen")]]);
  Object.assign(context, { font: `700 ${cell}px system-ui, sans-serif`, textAlign: "center" });
  for (const link of links) {
    const shade = link.predator === chosen ? prey : link.prey === chosen ? predator : "#59616b";
    if (shade !== "#59616b" && link.fate !== "removed") roles.set(link.prey === chosen ? link.predator : link.prey, shade);
    const [across, down] = [x(ranks.get(link.predator) ?? 0), y(ranks.get(link.prey) ?? 0)];
    if (across < left - cell || down < top - cell || across > box.clientWidth || down > box.clientHeight) continue;
    context.fillStyle = link.fate !== "removed" ? shade : isGone(nameOf(link.prey)) || isGone(nameOf(link.predator)) ? colour("gone") : "white";
    context.fillRect(across, down, cell, cell);
    context.fillStyle = link.fate === "removed" ? ink : "white";
    if (link.fate !== "kept") context.fillText(link.fate === "added" ? "+" : "×", across + cell / 2, down + cell / 2);
  }
  context.fillStyle = "white";
  for (let rank = 0; cell >= 6 && rank <= order.length; rank++) {
    context.fillRect(x(0), Math.round(y(rank)), side, 1);
    context.fillRect(Math.round(x(rank)), y(0), 1, side);
  }
  Object.assign(context, { strokeStyle: ink, lineWidth: 2 });
  if (cursor.isShown && Math.min(cursor.row, cursor.column) >= 0) context.strokeRect(x(cursor.column), y(cursor.row), cell, cell);
  drawNames(context, roles);
}

function describeCursor() {
  if (!cursor.isShown) return say("cell", "Prey are in rows.");
  const name = nameAt(Math.max(cursor.row, cursor.column, 0));
  if (Math.min(cursor.row, cursor.column) < 0 || cursor.row === cursor.column) return say("cell", fateOf(name) ? `${name} (${fateOf(name)})` : name);
  const why = whyFixed([nameAt(cursor.row), nameAt(cursor.column)]);
  if (why) return say("cell", why);
  const link = links.find(({ prey, predator }) => prey === order[cursor.row] && predator === order[cursor.column]);
  const verb = link ? { kept: "eats", added: "now eats", removed: "no longer eats" }[link.fate] : "does not eat";
  say("cell", `“${nameAt(cursor.column)}” ${verb} “${nameAt(cursor.row)}”`);
}

/** @type {?string} */
let revealed = null;

export function showMatrix() {
  order = sorted();
  links = markedLinks();
  shape = measure();
  const { left, top, cell } = shape;
  cursor.row = Math.min(cursor.row, order.length - 1);
  cursor.column = Math.min(cursor.column, order.length - 1);
  Object.assign(byId("matrix-extent").style, { width: `${left + order.length * cell}px`, height: `${top + order.length * cell}px` });
  Object.assign(box.dataset, shape);
  const rank = order.findIndex((_, other) => nameAt(other) === view.chosen);
  if (rank >= 0 && revealed !== `${view.chosen} ${view.sort} ${cell}`) {
    box.scrollTo(rank * cell - (box.clientWidth - left) / 2, rank * cell - (box.clientHeight - top) / 2);
    if (!cursor.isShown) Object.assign(cursor, { row: rank, column: rank });
  }
  revealed = `${view.chosen} ${view.sort} ${cell}`;
  field("sort").value = view.sort;
  /** @type {HTMLOptionElement} */ (byId("sort").children[1]).disabled = !work.opened.web.species.some(({ mass }) => mass);
  draw();
  describeCursor();
}

/** @param {Partial<typeof cursor>} changes */
function moveCursor(changes) {
  Object.assign(cursor, changes);
  draw();
  describeCursor();
}

/** @param {MouseEvent} event */
function pointAt({ offsetX, offsetY }) {
  const rank = (/** @type {number} */ offset, /** @type {number} */ room, /** @type {number} */ scroll) =>
    offset < room ? -1 : Math.floor((offset - room + scroll) / shape.cell);
  const [row, column] = [rank(offsetY, shape.top, box.scrollTop), rank(offsetX, shape.left, box.scrollLeft)];
  const last = Math.max(row, column);
  moveCursor(last >= 0 && last < order.length ? { row, column, isShown: true } : { isShown: false });
}

function act() {
  if (!cursor.isShown) return;
  if (Math.min(cursor.row, cursor.column) < 0 || cursor.row === cursor.column) choose(nameAt(Math.max(cursor.row, cursor.column)));
  else toggleLink([nameAt(cursor.row), nameAt(cursor.column)]);
}

/** @param {number} right @param {number} down */
function step(right, down) {
  const [row, column] = [cursor.row + down, cursor.column + right].map((rank) => Math.max(0, Math.min(rank, order.length - 1)));
  const { left, top, cell } = shape;
  box.scrollTop = Math.min(row * cell, Math.max(box.scrollTop, top + (row + 1) * cell - box.clientHeight));
  box.scrollLeft = Math.min(column * cell, Math.max(box.scrollLeft, left + (column + 1) * cell - box.clientWidth));
  moveCursor({ row, column, isShown: true });
}

const zoom = (/** @type {number} */ factor) => look({ zoom: Math.min(LARGEST_CELL, Math.max(1, shape.cell * factor)) }, "look");

byId("matrix").addEventListener("pointermove", pointAt);
byId("matrix").addEventListener("pointerleave", () => moveCursor({ isShown: box.matches(":focus-visible") && Math.min(cursor.row, cursor.column) >= 0 }));
byId("matrix").addEventListener("click", (event) => {
  pointAt(event);
  act();
});
box.addEventListener("focus", () => box.matches(":focus-visible") && step(0, 0));
box.addEventListener("blur", () => view.showsMatrix && moveCursor({ isShown: false }));
box.addEventListener("scroll", () => view.showsMatrix && draw());
onKeys("matrix-box", step, { " ": act, Enter: () => choose(nameAt(Math.max(cursor.row, 0))), "+": () => zoom(1.4), "-": () => zoom(1 / 1.4) });
byId("zoom-in").onclick = () => zoom(1.4);
byId("zoom-out").onclick = () => zoom(1 / 1.4);
byId("zoom-fit").onclick = () => look({ zoom: 0 }, "look");
byId("sort").onchange = () => look({ sort: field("sort").value }, "look");
