// Saving the figure, the web and the study, and copying the command.

import { question, send } from "./api.js";
import { byId, showWork } from "./dom.js";

/** @param {string} file */
async function download(file) {
  const choices = new FormData(/** @type {HTMLFormElement} */ (byId("downloads")));
  const style = { width: Number(choices.get("width")) || null, palette: choices.get("palette"), no_title: !choices.has("title") };
  const href = URL.createObjectURL(await (await send(`download/${file}`, JSON.stringify({ ...question(), style }))).blob());
  Object.assign(document.createElement("a"), { href, download: file }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}

byId("downloads").addEventListener("submit", (event) => {
  event.preventDefault();
  const button = /** @type {HTMLButtonElement} */ (/** @type {SubmitEvent} */ (event).submitter);
  if (!button.ariaBusy) showWork(button, download(button.dataset.file ?? ""), "Saved");
});
byId("copy").onclick = () => showWork(byId("copy"), navigator.clipboard.writeText(byId("command").textContent ?? ""), "Copied");
