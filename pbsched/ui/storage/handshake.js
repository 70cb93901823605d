// Tells the server which browser this is, and hands over its old records piece by piece.
// handshake.py is the other half, and sends this after records.js, leaving.js and watching.js, as
// one module.

const BROWSER = "pbsched browser";
const PIECE = 2_000_000; // Characters. Streamlit closes the connection for 25 MB.

const tab = { component: null, browser: null, answered: "", record: {}, key: null };

// Without localStorage, the id lasts as long as the page. The address still opens the work.
function browserId() {
  const bytes = crypto.getRandomValues(new Uint8Array(16));
  const fresh = [...bytes].map((byte) => byte.toString(16).padStart(2, "0")).join("");
  try {
    localStorage.setItem(BROWSER, localStorage.getItem(BROWSER) ?? fresh);
    return localStorage.getItem(BROWSER);
  } catch {
    return fresh;
  }
}

async function answer({ wanted, number }) {
  if (wanted === undefined) {
    tab.browser ??= browserId();
    return tab.component.setTriggerValue("found", { browser: tab.browser, records: await recordIds() });
  }
  if (tab.record.id !== wanted) tab.record = { id: wanted, text: await recordText(wanted) };
  const text = tab.record.text.slice(number * PIECE, (number + 1) * PIECE);
  tab.component.setTriggerValue("piece", { id: wanted, number, text, isLast: text.length < PIECE });
}

function start() {
  const refresh = () => tab.component.setTriggerValue("refresh", true);
  // The end of each run says which work is open, and which change of page may now go ahead.
  window.pbschedKept = (saved) => {
    tab.key = saved.key;
    noteSaved(saved);
    setTimeout(() => letLeave(saved.leaving));
  };
  watchForNews(refresh);
  watchLeaving((request) => tab.component.setStateValue("leaving", request));
  // A session reads its address only once. So Back to other work needs a new one.
  addEventListener("popstate", () => {
    const key = new URL(location).searchParams.get("w");
    if (key && key !== tab.key) location.reload();
  });
  addEventListener("pageshow", ({ persisted }) => persisted && location.reload());
  // A restarted server hears of this tab with the next run. That must not be an edit's.
  new MutationObserver(() => {
    if (app().dataset.testConnectionState === "CONNECTED") refresh();
  }).observe(app(), { attributeFilter: ["data-test-connection-state"] });
}

export default function (component) {
  if (!tab.component) start();
  tab.component = component;
  const { question } = component.data;
  if (question && question !== tab.answered) answer(component.data);
  tab.answered = question;
}
