// Answering a lesson's question: a double tap counts once, and the reply comes on screen.
// The class st-key-NAME is the one that Streamlit documents for an element with the key NAME.

const ONCE = ":is(.st-key-question, .st-key-reply, .st-key-next-lesson) button";
const DOUBLE_TAP = 500;

export default function () {
  let tapped = -Infinity;
  let question = null;
  let said = "";

  const ending = new AbortController();
  const listen = (type, listener) => addEventListener(type, listener, { capture: true, signal: ending.signal });
  listen("click", (event) => {
    if (!event.detail || !event.target.closest(ONCE)) return; // A key's click has no detail.
    if (event.timeStamp - tapped > DOUBLE_TAP) tapped = event.timeStamp;
    else event.stopImmediatePropagation();
  });
  // The page moves only for someone who is answering, and not when a lesson opens.
  for (const type of ["pointerdown", "focusin"]) {
    listen(type, ({ target }) => {
      if (target.closest?.(".st-key-lesson-bar")) question = null;
      else question = target.closest?.(".st-key-question, .st-key-reply") ?? question;
    });
  }
  const changes = new MutationObserver(() => {
    const reply = document.querySelector(".st-key-reply");
    const says = reply?.textContent ?? "";
    if (question && says && says !== said) reply.scrollIntoView({ block: "nearest" });
    said = says;
  });
  changes.observe(document.body, { subtree: true, childList: true, characterData: true });

  return () => {
    ending.abort();
    changes.disconnect();
  };
}
