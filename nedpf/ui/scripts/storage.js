// Mirrors a session's own work into this browser. storage.py describes the messages.
//
// An entry's id is a digest of its content. A tab deletes only entries that it has held, and none
// that another tab is showing. So two tabs never overwrite each other's work.

const TAB = "nedpf-tab";
const LOCK = "nedpf-shown";
const COOKIE = `nedpf-kept-${location.port}`;
const YEAR_S = 365 * 24 * 3600;
const PATIENCE_MS = 5000;
const MOST_RESTORED_CHARACTERS = 120e6;
// The server closes the connection on a message of over 25 MB.
const PIECE_CHARACTERS = 6e6;

// Streamlit may load this module again on another page.
const shared = (globalThis.nedpfStorage ??= {
  queue: Promise.resolve(),
  tabId: String(Math.random()),
});

export default function ({ data, setTriggerValue }) {
  shared.tell = setTriggerValue;
  shared.queue = shared.queue.then(() => step(data));
}

async function step(data) {
  const isNewSession = shared.session !== data.session;
  if (isNewSession) {
    Object.assign(shared, { session: data.session, held: new Set(), texts: {}, unheard: null });
  }
  Object.assign(shared.texts, data.texts);
  try {
    if (isNewSession) await offer(data);
    if (data.hasHeard) shared.unheard = null;
    if (shared.unheard) return send(data.piecesHeard);
    await mirror(data);
    if (data.failure) shared.tell("failure", "none");
  } catch (error) {
    shared.database = null;
    const mattersNow = data.isWaiting || data.entries.length > 0;
    if (mattersNow && !data.failure) shared.tell("failure", error?.name ?? "Error");
  }
}

async function offer(data) {
  const found = { entries: await storedEntries(), tab: JSON.parse(sessionStorage.getItem(TAB)) };
  if (!found.entries.length && !found.tab && !data.isWaiting) return;
  shared.unheard = { text: JSON.stringify(found), place: -1 };
}

// One piece for each run, and again if no run follows.
function send(place) {
  const { unheard } = shared;
  if (unheard.place === place) return;
  unheard.place = place;
  const start = place * PIECE_CHARACTERS;
  if (start >= unheard.text.length) return;
  const text = unheard.text.slice(start, start + PIECE_CHARACTERS);
  const isLast = start + PIECE_CHARACTERS >= unheard.text.length;
  const tell = () => {
    if (shared.unheard !== unheard || unheard.place !== place) return;
    shared.tell("found", { place, text, isLast });
    setTimeout(tell, PATIENCE_MS);
  };
  tell();
}

// The newest that the server should hold, oldest first, with the text of their parts.
async function storedEntries() {
  const { entries, parts } = await stores("readonly");
  const found = [];
  let room = MOST_RESTORED_CHARACTERS;
  for (const entry of (await done(entries.getAll())).sort((a, b) => b.time - a.time)) {
    const texts = {};
    for (const [key, digest] of Object.entries(entry.parts)) {
      texts[key] = (await done(parts.get(digest))) ?? "";
      room -= texts[key].length;
    }
    if (room < 0) break;
    found.unshift({ id: entry.id, setup: entry.setup, parts: texts });
  }
  return found;
}

async function mirror(data) {
  const wanted = new Set(data.entries.map((entry) => entry.id));
  const shown = data.tab?.id;
  claim(shown);
  // Another tab may have deleted an entry before this one took it up.
  const added = data.entries.filter((entry) => !shared.held.has(entry.id) || entry.id === shown);
  // While the case in use cannot be kept, its last version that could is not deleted.
  const dropped = data.isTooLarge ? [] : [...shared.held].filter((id) => !wanted.has(id));
  if (added.length || dropped.length) {
    const claimed = await claimedElsewhere();
    const missing = await write(added, dropped.filter((id) => !claimed.has(id)));
    if (missing.length) return shared.tell("missing", missing);
    added.forEach((entry) => shared.held.add(entry.id));
    // Otherwise a browser that is short of room may clear the store unasked.
    if (added.length) shared.isLasting ??= navigator.storage?.persist?.();
    dropped.forEach((id) => shared.held.delete(id));
  }
  shared.texts = {};
  if (data.isTooLarge) return;
  if (data.tab) sessionStorage.setItem(TAB, JSON.stringify(data.tab));
  else sessionStorage.removeItem(TAB);
  // Tells the server to wait for the work, and nothing about it.
  const { entries } = await stores("readonly");
  const seconds = (await done(entries.count())) ? YEAR_S : 0;
  document.cookie = `${COOKIE}=1; path=/; max-age=${seconds}; SameSite=Strict`;
}

// A lock ends with its tab, even in a crash. Browsers have them only on HTTPS and on localhost.
function claim(id) {
  if (shared.claim?.id === id) return;
  shared.claim?.release();
  shared.claim = null;
  if (!id) return;
  const released = new Promise((release) => (shared.claim = { id, release }));
  navigator.locks?.request(`${LOCK} ${shared.tabId} ${id}`, () => released);
}

async function claimedElsewhere() {
  const locks = (await navigator.locks?.query())?.held ?? [];
  const names = locks.map((lock) => lock.name.split(" "));
  const others = names.filter(([kind, tabId]) => kind === LOCK && tabId !== shared.tabId);
  return new Set(others.map(([, , id]) => id));
}

// All or nothing. Returns the digests of parts that are neither stored nor at hand.
async function write(added, dropped) {
  const { entries, parts, committed } = await stores("readwrite");
  const stored = await done(entries.getAll());
  const storedIds = new Set(stored.map((entry) => entry.id));
  const storedParts = new Set(await done(parts.getAllKeys()));
  const fresh = added.filter((entry) => !storedIds.has(entry.id));
  const needed = [...digestsOf(fresh)].filter((digest) => !storedParts.has(digest));
  const missing = needed.filter((digest) => !(digest in shared.texts));
  if (missing.length) return missing;
  needed.forEach((digest) => parts.put(shared.texts[digest], digest));
  fresh.forEach((entry, place) => {
    entries.put({ ...entry, time: timeOf(entry, stored) + place / 1000 });
  });
  dropped.forEach((id) => entries.delete(id));
  const used = digestsOf(await done(entries.getAll()));
  [...storedParts].filter((digest) => !used.has(digest)).forEach((digest) => parts.delete(digest));
  await committed;
  return [];
}

// A new tab opens the newest entry. Moving the demand must not put one ahead of another tab's work.
function timeOf(entry, stored) {
  const isOwn = (other) => shared.held.has(other.id);
  const before = stored.find((other) => isOwn(other) && butForDemand(other) === butForDemand(entry));
  const isBehind = before && stored.some((other) => !isOwn(other) && other.time > before.time);
  return isBehind ? before.time : Date.now();
}

function butForDemand({ setup, parts }) {
  return JSON.stringify([setup.replace(/"demand_mw": [^,]*/, ""), parts]);
}

function digestsOf(entries) {
  return new Set(entries.flatMap((entry) => Object.values(entry.parts)));
}

async function stores(mode) {
  shared.database ??= await opened();
  const transaction = shared.database.transaction(["entries", "parts"], mode);
  const committed = new Promise((resolve, reject) => {
    transaction.oncomplete = resolve;
    transaction.onabort = () => reject(transaction.error);
  });
  return {
    entries: transaction.objectStore("entries"),
    parts: transaction.objectStore("parts"),
    committed,
  };
}

function opened() {
  const request = indexedDB.open("nedpf", 1);
  request.onupgradeneeded = () => {
    request.result.createObjectStore("entries", { keyPath: "id" });
    request.result.createObjectStore("parts");
  };
  const late = new Promise((_, reject) => {
    setTimeout(() => reject(new DOMException("", "TimeoutError")), PATIENCE_MS);
  });
  return Promise.race([done(request), late]);
}

function done(request) {
  return new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });
}
