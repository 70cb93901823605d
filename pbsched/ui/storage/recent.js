// Lists the work that this browser keeps for other tabs, and hands over one record when asked.
// It is sent after records.js, as one module.

function parsed(part) {
  try {
    return JSON.parse(part) ?? {};
  } catch {
    return {};
  }
}

const nameIn = (data) => String((data.draft ?? data).name ?? "");

function summary(id, { changed, parts }) {
  const tables = parsed(parts.tables);
  const pins = Object.keys(parts).filter((name) => name.startsWith("pin "));
  const jobs = tables.draft?.jobs?.length ?? 0;
  return { id, changed, jobs, name: nameIn(tables), pins: pins.map((name) => nameIn(parsed(parts[name]))) };
}

// The latest first. A new tab begins as a copy, and copies are listed once.
async function recent() {
  const store = await records("readonly");
  const [ids, all] = await Promise.all([result(store.getAllKeys()), result(store.getAll())]);
  const content = ({ parts }) => Object.entries(parts).filter(([name]) => name !== "desk" && name !== "lessons").sort().join();
  const whole = ids.map((id, k) => [id, all[k]]).filter(([, record]) => record?.parts && record.changed);
  const seen = new Set(whole.filter(([id]) => id === tabNote().id).map(([, record]) => content(record)));
  return whole
    .sort(([, one], [, other]) => other.changed - one.changed)
    .filter(([, record]) => seen.size < seen.add(content(record)).size)
    .map(([id, record]) => summary(id, record));
}

async function answer({ data, setStateValue }) {
  if (data.listing) setStateValue("listed", await recent().catch(() => []));
  if (data.wanted) setStateValue("opened", await readRecord(data.wanted).catch(() => ({ own: false })));
}

export default function (component) {
  answer(component);
}
