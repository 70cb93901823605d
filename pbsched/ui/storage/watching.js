// Asks the server every few seconds whether someone else has changed the work.
//
// It keeps quiet while the user types or drags, since a new page would take that away. It also
// hides the word "Saved" from the first key until the server has answered.

const EVERY = 2000;
const QUIET = 800;

const watch = { ask: null, asked: 0, touched: 0, isDragging: false, typedIn: null };

const isTyping = () =>
  document.querySelector(".pb-typing") || (watch.typedIn && watch.typedIn === document.activeElement);

function mayAsk() {
  const { testScriptState, testConnectionState } = document.querySelector("[data-test-script-state]")?.dataset ?? {};
  const isIdle = testScriptState === "notRunning" && testConnectionState === "CONNECTED";
  const isDue = Date.now() - watch.asked > EVERY && Date.now() - watch.touched > QUIET;
  return isIdle && isDue && !document.hidden && !watch.isDragging && !isTyping();
}

function start() {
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
    document.body.classList.add("pb-unsaved");
  });
  setInterval(() => {
    if (!mayAsk()) return;
    watch.asked = Date.now();
    watch.ask("tick", true);
  }, 250);
}

export default function ({ setTriggerValue }) {
  if (!watch.ask) start();
  Object.assign(watch, { ask: setTriggerValue, asked: Date.now() });
  document.body.classList.toggle("pb-unsaved", Boolean(watch.typedIn));
}
