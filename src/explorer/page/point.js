// The answers to a click and to a drag: the chosen point, its enrichment, and the path.

import { byId, fill, make, press, say, sentence, short, showImage } from "./dom.js";
import { change, work } from "./state.js";

const lasting = (/** @type {number} */ period, /** @type {?string} */ unit) => `${short(period)}${unit ? ` ${unit}s` : ""}`;

/** @param {Answer} answer */
export function showPoint({ point: { svg, verdict, class: kind, largest_real_part, period, species, can_enrich }, time_unit }) {
  showImage("spectrum", svg);
  say("verdict", `At S = ${work.point[0]}, F = ${work.point[1]}, M = ${work.values.M}: ${verdict}`);
  say("class", `It is a ${kind} point. Its largest real part is ${short(largest_real_part)}${period ? `, with period ${lasting(period, time_unit)}` : ""}.`);
  say("leading", `The leading mode: ${species.slice(0, 6).map(({ name, share }) => `${name} (${Math.round(100 * share)}%)`).join(", ")}.`);
  byId("enrich").hidden = !can_enrich && !work.enriches;
  press("enrich", work.enriches);
  const refusal = "Enrichment needs a stable point, with S below 1 and F above 0. Click one in the profile.";
  say("enriched", work.enriches ? (can_enrich ? "Following the steady state…" : refusal) : "");
  byId("biomasses").hidden = true;
}

/** @param {Enrichment} enrichment */
export function showEnrichment({ summary, stop, equations, svg }) {
  say("enriched", [summary, stop, `this assumes ${equations}`].flatMap((text) => (text ? sentence(text) : [])).join(" "));
  showImage("biomasses", svg);
}

/** @param {Answer} answer */
export function showPath({ path, time_unit }) {
  byId("path").hidden = !path;
  byId("real-parts").hidden = true;
  if (!path) return;
  showImage("real-parts", path.svg);
  say("sentence", path.sentence);
  fill("crossings", path.crossings.map(({ t, period, stabilises }, index) => {
    const [S, F] = path.places[index].map((value) => value.toFixed(3));
    const kind = period ? `a Hopf point with period ${lasting(period, time_unit)}` : "a zero eigenvalue";
    return make("li", {}, `${index + 1}. At S = ${S}, F = ${F} (t = ${t.toFixed(3)}), ${kind}: stability is ${stabilises ? "gained" : "lost"}.`);
  }));
}

byId("enrich").onclick = () => change({ enriches: !work.enriches });
