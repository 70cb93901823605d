// Reads the records of work that formats 1 to 3 kept in IndexedDB. They are never changed.

const STORE = "workspaces";
const PATIENCE = 8000;

function result(request) {
  return new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });
}

// Returns the result of a request to the records. It is undefined if there are none.
async function askRecords(request) {
  try {
    const opening = indexedDB.open("pbsched");
    opening.onupgradeneeded = () => opening.transaction.abort();
    const database = await Promise.race([result(opening), new Promise((_, reject) => setTimeout(reject, PATIENCE))]);
    return await request(database.transaction(STORE).objectStore(STORE)).finally(() => database.close());
  } catch {
    return undefined;
  }
}

// Returns the records' ids, with that of the latest work last.
async function recordIds() {
  const ids = async (store) => {
    const [all, byTime] = await Promise.all([store, store.index("changed")].map((each) => result(each.getAllKeys())));
    return [...all.filter((id) => !byTime.includes(id)), ...byTime];
  };
  return (await askRecords(ids)) ?? [];
}

const recordText = async (id) => JSON.stringify((await askRecords((store) => result(store.get(id)))) ?? null);
