// The browser's half of keeping the work. keeping.py is the server's, and sends this after
// records.js and leaving.js, as one module.

const tab = { component: null, loading: null, id: null, record: null, arrival: "new", answered: "" };
const held = { session: null, count: 0, parts: new Map(), written: false, beside: false, refused: false };

function refuse() {
  if (!held.refused) tab.component.setStateValue("refused", true);
  held.refused = true;
}

async function load() {
  const note = tabNote();
  tab.id = newId();
  try {
    const { record, own } = await readRecord(note.id);
    tab.record = record;
    if (own && note.left) tab.id = note.id;
    const how = performance.getEntriesByType("navigation")[0]?.type;
    if (own) tab.arrival = { reload: "reload", back_forward: "back" }[how] ?? "new";
    if (own) noteTab({ id: note.id });
  } catch {
    refuse();
  }
}

// Asked once a session, so again after a restart of the server.
async function answer(session) {
  await (tab.loading ??= load());
  if (held.session !== session) {
    if (held.count) tab.arrival = "reload";
    const parts = Object.entries(tab.record?.parts ?? {}).map(([name, text]) => [name, { version: 0, text }]);
    Object.assign(held, { session, count: 0, parts: new Map(parts), beside: false });
  }
  tab.component.setTriggerValue("found", { record: tab.record, arrival: tab.arrival });
}

function take({ session, count, format, versions, texts, beside, leaving }) {
  if (session !== held.session) return;
  for (const [name, text] of Object.entries(texts)) {
    if (!(held.parts.get(name)?.version > versions[name])) held.parts.set(name, { version: versions[name], text });
  }
  if (count <= held.count) return;
  held.count = count;
  if (beside && !held.beside) Object.assign(tab, { id: newId(), record: null });
  held.beside = beside;
  const names = Object.keys(versions);
  if (names.every((name) => held.parts.get(name)?.version === versions[name])) {
    save(format, Object.fromEntries(names.map((name) => [name, held.parts.get(name).text])));
    // Whatever is said to the server names the present page, and would undo a change of page.
    // So that waits until nothing is lacking, and for any word that Streamlit has yet to send.
    setTimeout(() => letLeave(leaving));
  } else {
    tab.component.setTriggerValue("lacking", count);
  }
}

function save(format, parts) {
  const before = tab.record?.parts ?? {};
  const same = Object.keys({ ...before, ...parts }).every((name) => before[name] === parts[name]);
  if (same && held.written) return;
  const { id } = tab;
  const first = !held.written;
  const now = Date.now();
  tab.record = { format, changed: same ? tab.record.changed : now, used: now, parts };
  held.written = true;
  if (first || tabNote().id !== id) noteTab({ id });
  writeRecord(id, tab.record)
    .then(() => first && prune(format))
    .catch(refuse);
}

function start() {
  window.pbschedKeep = take;
  watchLeaving((request) => tab.component.setStateValue("leaving", request));
  addEventListener("pagehide", () => tabNote().id === tab.id && noteTab({ id: tab.id, left: true }));
  // A page that comes back from the browser's cache has missed what the tab did meanwhile.
  addEventListener("pageshow", ({ persisted }) => persisted && location.reload());
  // A restarted server hears of this tab with the next run. That must not be an edit's.
  new MutationObserver(() => {
    if (app().dataset.testConnectionState === "CONNECTED") tab.component.setTriggerValue("reconnected", true);
  }).observe(app(), { attributeFilter: ["data-test-connection-state"] });
}

export default function (component) {
  if (!tab.component) start();
  tab.component = component;
  const { session, asking } = component.data;
  if (asking && tab.answered !== `${session} ${asking}`) answer(session);
  tab.answered = `${session} ${asking}`;
}
