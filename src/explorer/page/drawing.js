// The web by trophic level, with as many names as there is room for.

import { byId, colour, fitted, onKeys, say, surface } from "./dom.js";
import { isGone, markedLinks } from "./edits.js";
import { choose, view, work } from "./state.js";

const MARGINS = { left: 64, right: 36, top: 22, bottom: 24 };
const LINE_HEIGHT = 13;
/** @type {number[][]} */
let places = [];
let hovered = -1;

/** Draws the levels, and gives each species' place. @param {CanvasRenderingContext2D} context @param {number} width @param {number} height */
function drawLevels(context, width, height) {
  const { levels, label } = work.layout;
  const top = Math.max(2, ...levels);
  const y = (/** @type {number} */ level) => height - MARGINS.bottom - ((level - 1) / (top - 1)) * (height - MARGINS.top - MARGINS.bottom);
  Object.assign(context, { font: "12px system-ui, sans-serif", textAlign: "center" });
  for (let level = 1; level <= top; level += Math.ceil(top / 12)) {
    context.fillStyle = colour("paper");
    context.fillRect(36, y(level), width, 1);
    context.fillStyle = colour("quiet");
    context.fillText(String(level), 26, y(level));
  }
  context.save();
  context.rotate(-Math.PI / 2);
  context.fillText(work.edits.length ? `${label}, before the edits` : label, -height / 2, 7);
  context.restore();
  return levels.map((level, place) => [MARGINS.left + work.layout.places[place] * (width - MARGINS.left - MARGINS.right), y(level)]);
}

/**
 * Names the species in this order, each on the first side where it covers no other name.
 * @param {CanvasRenderingContext2D} context @param {number[]} wanted @param {number} radius @param {number[]} size
 */
function drawNames(context, wanted, radius, [width, height]) {
  const { species } = work.opened.web;
  /** Left, top, right and bottom. */
  const taken = wanted.map((place) => [places[place][0] - radius, places[place][1] - radius, places[place][0] + radius, places[place][1] + radius]);
  Object.assign(context, { textAlign: "left", lineWidth: 3, lineJoin: "round", strokeStyle: "white" });
  wanted.forEach((place, rank) => {
    const { name } = species[place];
    const isSingledOut = name === view.chosen || place === hovered;
    context.font = `${isSingledOut ? 600 : 400} 12px system-ui, sans-serif`;
    const text = fitted(context, name, isSingledOut ? 220 : 120);
    const length = context.measureText(text).width;
    const [x, y] = places[place];
    const middle = Math.max(38, Math.min(x - length / 2, width - length - 2));
    const rise = radius + 1 + LINE_HEIGHT / 2;
    const sides = [[middle, y - rise], [middle, y + rise], [x + radius + 3, y], [x - radius - 3 - length, y]];
    const boxes = sides.map(([left, centre]) => [left - 1, centre - LINE_HEIGHT / 2, left + length + 1, centre + LINE_HEIGHT / 2]);
    const isFree = (/** @type {number[]} */ [left, top, right, bottom]) =>
      left > 34 && top > 0 && right <= width && bottom < height && taken.every((other) => right <= other[0] || other[2] <= left || bottom <= other[1] || other[3] <= top);
    const free = boxes.find(isFree) ?? (rank === 0 && isSingledOut ? boxes[0] : null);
    if (!free) return;
    taken.push(free);
    context.strokeText(text, free[0] + 1, free[1] + LINE_HEIGHT / 2);
    context.fillStyle = colour(isGone(name) ? "quiet" : "ink");
    context.fillText(text, free[0] + 1, free[1] + LINE_HEIGHT / 2);
  });
}

export function showDrawing() {
  const size = [byId("drawing-box").clientWidth, byId("drawing-box").clientHeight];
  const context = surface("drawing", size[0], size[1]);
  const { species } = work.opened.web;
  places = drawLevels(context, size[0], size[1]);
  const links = markedLinks();
  const chosen = species.findIndex(({ name }) => name === view.chosen);
  const [ink, prey, predator] = ["ink", "prey", "predator"].map(colour);
  /** @type {Map<number, string>} */
  const roles = new Map(chosen < 0 ? [] : [[chosen, colour("chosen")]]);
  const degrees = species.map(() => 0);
  const faint = Math.min(0.45, 4 / Math.sqrt(links.length)) * (chosen < 0 ? 1 : 0.45);
  const standsOut = (/** @type {import("./edits.js").MarkedLink} */ link) => link.fate !== "kept" || link.prey === chosen || link.predator === chosen;
  for (const link of [...links.filter((other) => !standsOut(other)), ...links.filter(standsOut)]) {
    const shade = link.fate === "removed" ? ink : link.predator === chosen ? prey : link.prey === chosen ? predator : ink;
    if (shade !== ink) roles.set(link.prey === chosen ? link.predator : link.prey, shade);
    degrees[link.prey]++;
    degrees[link.predator]++;
    const [[fromX, fromY], [toX, toY]] = [places[link.prey], places[link.predator]];
    Object.assign(context, { strokeStyle: shade, globalAlpha: standsOut(link) ? 0.8 : faint, lineWidth: link.fate === "added" ? 2.5 : shade === ink ? 1 : 1.5 });
    context.setLineDash(link.fate === "removed" ? [2, 4] : []);
    context.beginPath();
    context.moveTo(fromX, fromY);
    // A link within a level bows, or it would pass through the species between its ends.
    context.quadraticCurveTo((fromX + toX) / 2, (fromY + toY) / 2 - (Math.abs(toY - fromY) < 8 ? 20 : 0), toX, toY);
    context.stroke();
    Object.assign(context, { font: "700 15px system-ui, sans-serif", fillStyle: ink, globalAlpha: 1 });
    const isOwnEdit = link.fate !== "kept" && !isGone(species[link.prey].name) && !isGone(species[link.predator].name);
    if (isOwnEdit) context.fillText(link.fate === "added" ? "+" : "×", (fromX + toX) / 2 + 7, (fromY + toY) / 2);
  }
  context.setLineDash([]);
  const radius = Math.max(2.5, Math.min(7, 50 / Math.sqrt(species.length)));
  const importance = (/** @type {number} */ place) =>
    1e7 * Number(place === hovered) + 1e6 * Number(place === chosen) + 1e5 * Number(roles.has(place)) + 1e4 * Number(isGone(species[place].name)) + degrees[place];
  const wanted = species.map((_, place) => place).sort((a, b) => importance(b) - importance(a));
  for (const place of [...wanted].reverse()) {
    const gone = isGone(species[place].name);
    const [x, y] = places[place];
    const own = radius + (place === chosen ? 3 : roles.has(place) || gone ? 1 : 0);
    Object.assign(context, { fillStyle: roles.get(place) ?? (gone ? "white" : "#8d949c"), strokeStyle: gone ? ink : "white", lineWidth: 1 });
    context.beginPath();
    context.arc(x, y, own, 0, 2 * Math.PI);
    context.fill();
    context.stroke();
    Object.assign(context, { font: `700 ${2 * own + 2}px system-ui, sans-serif`, fillStyle: ink });
    if (gone) context.fillText("×", x, y);
  }
  const isCrowded = chosen >= 0 && species.length > 40;
  drawNames(context, wanted.filter((place) => !isCrowded || roles.has(place) || place === hovered || isGone(species[place].name)), radius + 1, size);
  say("cell", species[hovered]?.name ?? "Click a species.");
}

/** The species under the pointer, or −1. @param {MouseEvent} event */
function nearest({ offsetX, offsetY }) {
  const distances = places.map(([x, y]) => Math.hypot(x - offsetX, y - offsetY));
  const least = Math.min(...distances);
  return least < 16 ? distances.indexOf(least) : -1;
}

/** @param {number} place */
function hover(place) {
  if (place === hovered) return;
  hovered = place;
  byId("drawing").style.cursor = place < 0 ? "" : "pointer";
  showDrawing();
}

/** Through the species from the lowest to the highest. @param {number} right @param {number} down */
function step(right, down) {
  const { species } = work.opened.web;
  const order = species.map((_, place) => place).sort((a, b) => places[b][1] - places[a][1] || places[a][0] - places[b][0]);
  const rank = order.findIndex((place) => species[place].name === view.chosen) + right - down;
  choose(species[order[Math.max(0, Math.min(rank, order.length - 1))]].name);
}

byId("drawing").addEventListener("pointermove", (event) => hover(nearest(event)));
byId("drawing").addEventListener("pointerleave", () => hover(-1));
byId("drawing").addEventListener("click", (event) => choose(work.opened.web.species[nearest(event)]?.name ?? null));
onKeys("drawing", step, { Escape: () => choose(null) });
