// Small helpers for the page. Text from a web reaches it only as text nodes, canvas text and SVG images, so it can
// never become markup.

/** @param {string} id */
export const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** A control with a value. @param {string} id */
export const field = (id) => /** @type {HTMLInputElement} */ (byId(id));

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Partial<HTMLElementTagNameMap[Tag]>} properties
 * @param {(Node | string)[]} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function make(tag, properties, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

/** @param {string} text @param {string} label what a screen reader says @param {() => void} onclick */
export const bareButton = (text, label, onclick) => make("button", { className: "bare", ariaLabel: label, title: label, onclick }, text);

/** @param {string} id @param {string} text */
export function say(id, text) {
  byId(id).textContent = text;
}

/** The items that wait for the user to finish typing in their list. @type {Map<string, HTMLElement[]>} */
const waiting = new Map();

/** Replaces a list's items, and keeps the keyboard's place in it. @param {string} id @param {HTMLElement[]} items */
export function fill(id, items) {
  const controls = () => /** @type {HTMLInputElement[]} */ ([...byId(id).querySelectorAll("button, input, select")]);
  const place = controls().findIndex((control) => control === document.activeElement);
  const focused = controls()[place];
  // A browser takes the removal of a field for the end of the typing, and would send half a name.
  if (focused?.type === "text" && !focused.dataset.isSent) return void waiting.set(id, items);
  waiting.delete(id);
  byId(id).replaceChildren(...items);
  const twin = controls().find(({ name }) => name && name === focused?.name);
  if (focused) (twin ?? controls()[place] ?? controls().at(-1) ?? byId("search")).focus();
}

// Not at once, or the click that took the focus would miss its control.
document.addEventListener("focusout", () => setTimeout(() => waiting.forEach((items, id) => fill(id, items)), 300));

/** @param {string} text */
export const sentence = (text) => `${text[0].toUpperCase()}${text.slice(1)}.`.replaceAll(/(?<=[ (])-(?=\d)/g, "−");

/** An image stays hidden until it has something to show. @param {string} id @param {string} svg */
export function showImage(id, svg) {
  const image = /** @type {HTMLImageElement} */ (byId(id));
  image.onload = () => (image.hidden = false);
  image.src = `data:image/svg+xml,${encodeURIComponent(svg)}`;
}

/** @param {string} id @param {boolean} isPressed */
export function press(id, isPressed) {
  byId(id).ariaPressed = String(isPressed);
}

/** @param {number} value */
export const short = (value) => String(Number(value.toPrecision(3))).replace("-", "−");

/** @param {string} name a property of the style sheet */
export const colour = (name) => getComputedStyle(document.documentElement).getPropertyValue(`--${name}`);

/** Clears a canvas to this size, in the page's pixels. @param {string} id @param {number} width @param {number} height */
export function surface(id, width, height) {
  const canvas = /** @type {HTMLCanvasElement} */ (byId(id));
  Object.assign(canvas, { width: width * devicePixelRatio, height: height * devicePixelRatio });
  Object.assign(canvas.style, { width: `${width}px`, height: `${height}px` });
  const context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  context.scale(devicePixelRatio, devicePixelRatio);
  context.textBaseline = "middle";
  return context;
}

/** The text, cut to a width. @param {CanvasRenderingContext2D} context @param {string} text @param {number} width */
export function fitted(context, text, width) {
  if (context.measureText(text).width <= width) return text;
  const letters = [...text].slice(0, 60);
  while (letters.length && context.measureText(`${letters.join("")}…`).width > width) letters.pop();
  return `${letters.join("")}…`;
}

/** @type {Record<string, number[]>} */
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

/**
 * Handles the arrow keys, with longer steps under Shift, and some others.
 * @param {string} id
 * @param {(right: number, down: number) => void} move
 * @param {Record<string, () => void>} actions by key
 */
export function onKeys(id, move, actions) {
  byId(id).addEventListener("keydown", (event) => {
    const stride = event.shiftKey ? 5 : 1;
    if (event.key in ARROWS) move(stride * ARROWS[event.key][0], stride * ARROWS[event.key][1]);
    else if (event.key in actions) actions[event.key]();
    else return;
    event.preventDefault();
  });
}

/** Shows an error, or with `null` takes it away. @param {unknown} error @param {HTMLElement[]} controls what may mend it */
export function showError(error, controls = []) {
  byId("error").hidden = !error;
  byId("error-text").replaceChildren(error instanceof Error ? error.message : "", ...controls);
}

/** Gives a button another text while it works, and for a moment after. @param {HTMLElement} button @param {Promise<unknown>} working @param {string} done */
export async function showWork(button, working, done) {
  const text = (button.dataset.text ??= button.textContent ?? "");
  Object.assign(button, { ariaBusy: "true", textContent: "Working…" });
  try {
    await working;
    button.textContent = done;
  } catch (error) {
    button.textContent = "Failed";
    showError(error);
  }
  button.ariaBusy = null;
  setTimeout(() => button.ariaBusy || (button.textContent = text), 2000);
}
