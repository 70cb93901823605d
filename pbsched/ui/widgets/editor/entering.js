// Streamlit reports a cell 150 ms after Enter or Tab, but at once after a click outside it. So such
// a click follows the key. If the cell has closed by then, the edit is only reported later.

function follow(key) {
  const { target: cell } = key;
  if (!cell.matches(".gdg-input") || !["Enter", "Tab"].includes(key.key)) return;
  const typed = cell.value;
  const click = () => cell.isConnected && cell.value === typed && document.body.dispatchEvent(new PointerEvent("pointerdown"));
  // The grid stops a key that it takes, and acts on it in a timer, which must come before ours.
  const after = (event) => event === key && key.cancelBubble && setTimeout(click);
  for (const node of key.composedPath()) node.addEventListener("keydown", after, { once: true });
}

export default function () {
  addEventListener("keydown", (window.pbschedEntering ??= follow), true);
}
