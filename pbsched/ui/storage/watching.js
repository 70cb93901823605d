// Asks the server every few seconds whether someone else has changed the work, and if so has the
// page drawn again. ui/server.py answers.
//
// It keeps quiet while the user types or drags, since a new page would take that away. It also
// hides the word "Saved" from the first key until the server has answered.

const EVERY = 2000;
const QUIET = 800;
const RETRY_EVERY = 5000;

const watch = { saved: {}, ran: 0, asked: 0, touched: 0, isDragging: false, typedIn: null };

const isTyping = () =>
  document.querySelector(".pb-typing") || (watch.typedIn && watch.typedIn === document.activeElement);

function isQuiet() {
  const { testScriptState, testConnectionState } = app().dataset;
  const isIdle = testScriptState === "notRunning" && testConnectionState === "CONNECTED";
  return isIdle && Date.now() - watch.touched > QUIET && !document.hidden && !watch.isDragging && !isTyping();
}

// Takes what a run says of the work: its key, the revision that it shows, and whether saving failed.
function noteSaved(saved) {
  Object.assign(watch, { saved, ran: Date.now(), asked: Date.now() });
  document.body.classList.toggle("pb-unsaved", Boolean(watch.typedIn));
}

async function needsARun() {
  const { watched, heard, retries } = watch.saved;
  if (retries) return Date.now() - watch.ran > RETRY_EVERY && !document.querySelector("[role=dialog]");
  if (document.body.matches(".pb-unsaved")) return true; // Typing has ended with no change.
  if (!watched) return false;
  try {
    const answer = await fetch("revision", { headers: { Workspace: watched } });
    return (await answer.json()) !== heard;
  } catch {
    return false; // Streamlit tells the user if the server is gone.
  }
}

function watchForNews(refresh) {
  const listen = (type, listener) => addEventListener(type, listener, true);
  for (const type of ["keydown", "pointerdown", "pointerup", "pointercancel", "popstate"]) {
    listen(type, ({ key }) => {
      watch.touched = Date.now();
      if (type.startsWith("pointer")) watch.isDragging = type === "pointerdown";
      if (key === "Enter" || key === "Escape") watch.typedIn = null;
    });
  }
  listen("focusout", () => (watch.typedIn = null));
  listen("input", ({ target }) => {
    if (target.matches("[type=search], [role=combobox], .pb-box") || !target.matches("[type=text], textarea")) return;
    watch.typedIn = target;
    if (!target.closest("[role=dialog]")) document.body.classList.add("pb-unsaved");
  });
  setInterval(async () => {
    if (Date.now() - watch.asked < EVERY || !isQuiet()) return;
    watch.asked = Date.now();
    const { saved } = watch;
    if ((await needsARun()) && saved === watch.saved && isQuiet()) refresh();
  }, 250);
}
