// The browser's records of work, one for each tab, in IndexedDB.

const STORE = "workspaces";
const TAB = "pbsched tab";
const ALWAYS_KEPT = 10;
const MOST_KEPT = 50;
const LIFE = 30 * 24 * 3600 * 1000;
const PATIENCE = 8000;

let database = null;

function result(request) {
  return new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });
}

function openDatabase() {
  const request = indexedDB.open("pbsched", 1);
  request.onupgradeneeded = () => {
    request.result.createObjectStore(STORE).createIndex("changed", "changed");
    request.transaction.objectStore(STORE).createIndex("used", ["format", "used"]);
  };
  const silence = new Promise((_, reject) => setTimeout(reject, PATIENCE));
  return Promise.race([result(request), silence]).then((opened) => {
    opened.onclose = opened.onversionchange = () => {
      opened.close();
      database = null;
    };
    return opened;
  });
}

async function records(mode) {
  database ??= await openDatabase();
  return database.transaction(STORE, mode).objectStore(STORE);
}

// What this tab's last page noted. A duplicate of a tab gets a copy, but of a page that has not left.
function tabNote() {
  try {
    return JSON.parse(sessionStorage.getItem(TAB)) ?? {};
  } catch {
    return {};
  }
}

function noteTab(note) {
  try {
    sessionStorage.setItem(TAB, JSON.stringify(note));
  } catch {
    // A reload then continues from the most recent work.
  }
}

function newId() {
  return crypto.getRandomValues(new Uint32Array(3)).join("-");
}

// The record with this id, or else the one that changed last.
async function readRecord(id) {
  const store = await records("readonly");
  const own = id && (await result(store.get(id)));
  if (own) return { record: own, own: true };
  const latest = await result(store.index("changed").openCursor(null, "prev"));
  return { record: latest?.value ?? null, own: false };
}

async function writeRecord(id, record) {
  const store = await records("readwrite");
  store.put(record, id);
  store.transaction.commit?.();
  await new Promise((resolve, reject) => {
    store.transaction.oncomplete = resolve;
    store.transaction.onabort = () => reject(store.transaction.error);
  });
}

// Records of a newer format are not ours to drop.
async function prune(format) {
  const store = await records("readwrite");
  const ours = IDBKeyRange.bound([1, 0], [format, Infinity]);
  const request = store.index("used").openKeyCursor(ours, "prev");
  let rank = 0;
  request.onsuccess = () => {
    const cursor = request.result;
    if (!cursor) return;
    const old = Date.now() - cursor.key[1] > LIFE;
    if (++rank > (old ? ALWAYS_KEPT : MOST_KEPT)) store.delete(cursor.primaryKey);
    cursor.continue();
  };
}
