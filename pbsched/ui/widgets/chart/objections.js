// Carries the questions of dragging.js to the server, and brings the answers back.

export default function ({ data, parentElement, setTriggerValue }) {
  parentElement.listening?.abort();
  const listening = (parentElement.listening = new AbortController());
  addEventListener("pb-question", ({ detail }) => setTriggerValue("question", detail), { signal: listening.signal });
  if (data.question) dispatchEvent(new CustomEvent("pb-answer", { detail: data }));
  return () => listening.abort();
}
