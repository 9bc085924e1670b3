// Asks the server. Its paths are relative, so that they keep the token.

import { byId } from "./dom.js";
import { activeEdits } from "./edits.js";
import { view, work } from "./state.js";

/** An error of the server's, with the options that it offers. */
export class Refusal extends Error {
  /** @param {Advice} advice */
  constructor({ text, options }) {
    super(text);
    this.options = options;
  }
}

/** @param {string} route @param {BodyInit} [body] without one, the request only reads @param {Record<string, string>} headers */
export async function send(route, body, headers = {}) {
  const response = await fetch(`api/${route}`, { method: body === undefined ? "GET" : "POST", body, headers }).catch(() => {
    throw new Error("The explorer does not answer. Is webstab still running?");
  });
  if (!response.ok) throw new Refusal((await response.json()).advice);
  return response;
}

/** @param {string} route @param {unknown} question */
export const ask = async (route, question) => (await send(route, JSON.stringify(question))).json();

/** The unedited web under the present settings. @returns {Scene} */
export function scene() {
  const { name, web, origin } = work.opened;
  // Flows fix each species' mortality share.
  const values = web.flows ? { ...work.values, mortality_share: 0 } : work.values;
  return { name, web, origin, values, keep_self_links: work.keepsSelfLinks };
}

/** A line of requests, of which each makes the server drop those before it. */
export class Line {
  #id = Math.floor(Math.random() * 2 ** 48);
  #newest = 0;

  /** Begins a request, and gives the means to ask for its parts. Their answer is `null` once it is out of date. */
  begin() {
    const ticket = [this.#id, ++this.#newest];
    const isOutdated = () => ticket[1] !== this.#newest;
    const askFor = async (/** @type {string} */ route, more = {}) => {
      try {
        const answer = await ask(route, { ...question(), ticket, ...more });
        return isOutdated() ? null : answer;
      } catch (error) {
        if (isOutdated()) return null;
        throw error;
      }
    };
    return Object.assign(askFor, { isOutdated });
  }
}

/** The state, as the server takes it. */
export function question() {
  const { baseline, overlay, curves, point, path, starved, seed } = work;
  const size = [byId("plane").clientWidth, byId("plane").clientHeight];
  const chosen = view.showsImpact ? view.chosen : null;
  const asked = { search_all: work.searchesAll, enrich: work.enriches, always_draws: work.alwaysDraws };
  return { ticket: [0, 0], scene: scene(), edits: activeEdits(), starved, seed, baseline, overlay, curves, plain: view.plain, point, path, chosen, size, ...asked };
}
