// Keeps each tab's work in the browser, so that it survives a reload and no tab writes over another's.

/** Of closed tabs, the work of so many is kept. */
const MOST_KEPT = 20;

/** @type {Promise<IDBDatabase>} */
const database = new Promise((resolve, reject) => {
  const opening = indexedDB.open("webstab", 1);
  opening.onupgradeneeded = () => opening.result.createObjectStore("pages");
  opening.onsuccess = () => resolve(opening.result);
  opening.onerror = () => reject(opening.error);
});

/** @param {(store: IDBObjectStore) => IDBRequest} ask */
async function stored(ask) {
  const transaction = (await database).transaction("pages", "readwrite");
  const request = ask(transaction.objectStore("pages"));
  await new Promise((resolve, reject) => Object.assign(transaction, { oncomplete: resolve, onabort: () => reject(transaction.error) }));
  return request.result;
}

/** Takes a key for as long as this page is open, unless another tab has it. @param {string} key @returns {Promise<boolean>} */
const claim = (key) =>
  new Promise((resolve) => {
    navigator.locks.request(key, { ifAvailable: true }, (lock) => {
      resolve(Boolean(lock));
      return lock && new Promise(() => {});
    });
  });

/** Tells the work of this explorer from that of another on the same port. @param {string} start the server's text */
function identity(start) {
  const { origin, edits, web } = JSON.parse(start);
  return JSON.stringify([origin, edits, web.links.map((/** @type {Web["links"][0]} */ link) => [link.prey, link.predator]), web.species.map((/** @type {Web["species"][0]} */ one) => [one.name, one.mass])]);
}

let ownKey = "";
let fingerprint = "";

/**
 * The work that this tab had before a reload. A new tab takes up that of the last closed one, or else copies the latest.
 * @param {string} start
 * @returns {Promise<Kept | undefined>}
 */
export async function restore(start) {
  fingerprint = start;
  /** @type {Kept[]} */
  const all = await stored((store) => store.getAll());
  // Format 1 had one record, under this key.
  all.forEach((kept) => Object.assign(kept, { key: kept.key ?? "last", time: kept.time ?? 0 }));
  all.sort((a, b) => b.time - a.time);
  const ours = all.filter((kept) => kept.format <= 2 && identity(kept.fingerprint) === identity(start));
  const own = ours.find(({ key }) => key === sessionStorage.getItem("key"));
  let taken;
  for (const kept of own ? [own] : ours) taken ??= (await claim(kept.key)) ? kept : undefined;
  ownKey = taken?.key ?? crypto.randomUUID();
  if (!taken) await claim(ownKey);
  sessionStorage.setItem("key", ownKey);
  const open = ((await navigator.locks.query()).held ?? []).map(({ name }) => name);
  for (const { key } of all.filter(({ key }) => !open.includes(key)).slice(MOST_KEPT)) await stored((store) => store.delete(key));
  return taken ?? own ?? ours[0];
}

/** @param {Pick<Kept, "work" | "view" | "history">} state */
export const keep = (state) => stored((store) => store.put({ format: 2, key: ownKey, time: Date.now(), fingerprint, ...state }, ownKey));
