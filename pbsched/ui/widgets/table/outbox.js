// Numbers the edits of all tables, and sends each with every later one until Python has taken it.

const outbox = { session: null, count: 0, edits: [], send: null };

window.pbschedPost = (edit, send) => {
  const numbered = { ...edit, number: ++outbox.count };
  outbox.edits.push(numbered);
  document.body.classList.add("pb-sending"); // It hides the word "Saved".
  (send ?? outbox.send)("edits", { session: outbox.session, edits: outbox.edits });
  return numbered;
};

addEventListener("beforeunload", (event) => outbox.edits.length && event.preventDefault());

export default function ({ data: { session, taken }, setStateValue }) {
  outbox.edits = session === outbox.session ? outbox.edits.filter(({ number }) => number > taken) : [];
  document.body.classList.toggle("pb-sending", outbox.edits.length > 0);
  Object.assign(outbox, { session, count: Math.max(outbox.count, taken), send: setStateValue });
}
