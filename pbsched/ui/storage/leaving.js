// Changes of page wait for the last edit. They, and changes of lesson or work, are the Back button's steps.
//
// A change of page stops the run that would take a text box's new value, and carries the values of
// none of the page's widgets. So the change is held until the server has the edit.

const LINKS = "a[href]:not([download], [target=_blank], [href*='#'])";
const TEXT_BOXES = "input[type=text]:not([role=combobox])";
const RECENT = 1500;
const LONGEST_HOLD = 30000;

const leaving = { typing: false, touched: -Infinity, go: null, request: null, passing: false };

// Only this element's attributes, which Streamlit does not document, tell of runs and connections.
const app = () => document.querySelector("[data-test-script-state]");

function mayHoldEdits() {
  const busy = app().dataset.testScriptState !== "notRunning";
  const recent = leaving.typing || performance.now() - leaving.touched < RECENT;
  return leaving.go || ((busy || recent) && document.querySelector(TEXT_BOXES));
}

function hold(event, go, ask) {
  event.preventDefault();
  event.stopImmediatePropagation();
  const waiting = leaving.go;
  leaving.go = go;
  if (waiting) return;
  document.activeElement?.blur();
  const request = (leaving.request = Date.now());
  setTimeout(() => ask(request));
  setTimeout(() => letLeave(request), LONGEST_HOLD);
}

function letLeave(request) {
  const { go } = leaving;
  if (!go || request !== leaving.request) return;
  Object.assign(leaving, { go: null, typing: false, touched: -Infinity, passing: true });
  go();
  leaving.passing = false;
}

function isStep(to) {
  const differs = (name) => {
    const [before, after] = [new URL(location), to].map((address) => address.searchParams.get(name));
    return before && after && before !== after;
  };
  return to.pathname !== location.pathname || differs("lesson") || differs("w");
}

function watchLeaving(ask) {
  const push = history.pushState.bind(history);
  history.pushState = (state, title, address) => {
    if (isStep(new URL(address, location))) push(state, title, address);
    else history.replaceState(state, title, address);
  };

  const listen = (type, listener) => addEventListener(type, (event) => leaving.passing || listener(event), true);
  listen("input", () => (leaving.typing = true));
  for (const type of ["keydown", "pointerup", "paste", "focusout"]) {
    listen(type, ({ target }) => {
      if (target.closest?.(LINKS) || (type === "focusout" && !leaving.typing)) return;
      leaving.touched = performance.now();
      if (type === "focusout") leaving.typing = false;
    });
  }
  listen("click", (event) => {
    const link = event.target.closest?.(LINKS);
    if (!link || !mayHoldEdits()) return;
    const again = () => [link, ...document.querySelectorAll(LINKS)].find((a) => a.isConnected && a.href === link.href);
    hold(event, () => (again() ? again().click() : location.assign(link.href)), ask);
  });
  // Back and Forward, in the browsers that let them wait.
  let allowed = null;
  window.navigation?.addEventListener("navigate", (event) => {
    if (event.navigationType !== "traverse") return;
    const { key } = event.destination;
    if (key === allowed) allowed = null;
    else if (event.cancelable && mayHoldEdits()) hold(event, () => navigation.traverseTo((allowed = key)), ask);
  });
}
