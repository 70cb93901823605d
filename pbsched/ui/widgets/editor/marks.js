// Lays marks over Streamlit's table editors, and scrolls to them. An editor is a canvas, and any
// change to its data or columns would wipe its edits, so the marks are elements of our own.

const ROW = 35;
const memory = (window.pbschedTables ??= new Map()); // By the table's name, since its key changes.

// Only the grid itself knows how wide its columns are. Without it, a whole row is marked.
function columnOf(scroller, heading) {
  let fiber = scroller[Object.keys(scroller).find((key) => key.startsWith("__reactFiber"))];
  while (fiber && !fiber.ref?.current?.remeasureColumns) fiber = fiber.return;
  const index = fiber?.memoizedProps.columns?.findIndex(({ title }) => title === heading) ?? -1;
  const bounds = index >= 0 && fiber.ref.current.getBounds(index, -1);
  if (!bounds) return null;
  const { x } = scroller.getBoundingClientRect();
  const frozen = fiber.memoizedProps.freezeColumns ?? 0;
  const last = fiber.ref.current.getBounds(Math.min(index, frozen) - 1, -1);
  return { left: bounds.x - x, width: bounds.width, covered: last.x + last.width - x };
}

function reveal(scroller, line, column) {
  const top = line * ROW;
  const room = scroller.clientHeight - 2 * ROW;
  if (top < scroller.scrollTop || top > scroller.scrollTop + room) {
    scroller.scrollTop = top - ROW * Math.floor(room / ROW / 2);
  }
  if (!column) return;
  const beyond = Math.max(0, column.left + column.width - scroller.clientWidth);
  scroller.scrollLeft += Math.min(beyond, column.left - column.covered);
}

function paint(scroller, layer, { picked, bad }) {
  const top = (line) => line * ROW - scroller.scrollTop;
  const inView = (line) => top(line) > -ROW && top(line) < scroller.clientHeight;
  const mark = (kind, line, column) => {
    const left = column && Math.max(column.left, column.covered - 1);
    const width = column && column.left + column.width - left;
    if (column && width <= 0) return "";
    const across = column ? `left:${left}px;width:${width}px` : "left:0;right:0";
    return `<div class="${kind}" data-row="${line + 1}" style="top:${top(line)}px;${across}"></div>`;
  };
  const marks = [
    ...picked.filter(inView).map((line) => mark("pb-picked", line)),
    ...bad.filter(([line]) => inView(line)).map(([line, heading]) => mark("pb-bad", line, columnOf(scroller, heading))),
  ].join("");
  if (layer.marks !== marks) layer.innerHTML = layer.marks = marks;
}

// Takes up an editor that has just been drawn.
function adopt(kept, scroller) {
  scroller.parentElement.querySelector(".pb-marks")?.remove();
  const layer = Object.assign(document.createElement("div"), { className: "pb-marks" });
  scroller.after(layer);
  Object.assign(kept, { scroller, layer });
  scroller.scrollTo(kept.scrolled);
  scroller.addEventListener("scroll", () => {
    if (scroller.isConnected) kept.scrolled = { top: scroller.scrollTop, left: scroller.scrollLeft };
    kept.follow();
  });
  // The grid tells screen readers which rows are ticked.
  new MutationObserver((changes) => {
    const ticked = scroller.parentElement.querySelectorAll("tbody tr[aria-selected=true]");
    if (ticked.length === 1 && changes.some(({ target }) => target === ticked[0])) {
      kept.tick?.(ticked[0].ariaRowIndex - 2);
    }
  }).observe(scroller.parentElement, { subtree: true, attributeFilter: ["aria-selected"] });
}

function update(name, table) {
  const kept = memory.get(name);
  const scroller = document.querySelector(`.st-key-${CSS.escape(table.key)} .dvn-scroller`);
  if (!kept || !scroller?.clientHeight) return;
  if (kept.view !== table.view) Object.assign(kept, { view: table.view, scrolled: { top: 0, left: 0 } });
  if (kept.scroller !== scroller) adopt(kept, scroller);
  // An open cell would stay behind, so scrolling waits for it.
  if (!document.querySelector(".gdg-input")) {
    if (kept.pick !== table.pick && table.picked.length) reveal(scroller, table.picked[0]);
    kept.pick = table.pick;
    const [first] = table.bad;
    if (first && kept.bad !== String(first)) {
      reveal(scroller, first[0], columnOf(scroller, first[1]));
      if (table.leads) scroller.scrollIntoView({ block: "nearest" });
    }
    kept.bad = String(first);
  }
  paint(scroller, kept.layer, table);
}

export default function ({ data, parentElement, setTriggerValue }) {
  const updateAll = () => Object.entries(data).forEach(([name, table]) => update(name, table));
  // A grid is drawn some frames after its data comes or it is scrolled.
  let frame, until;
  const step = () => {
    updateAll();
    frame = performance.now() < until && requestAnimationFrame(step);
  };
  const follow = () => {
    until = performance.now() + 400;
    frame ||= requestAnimationFrame(step);
  };
  for (const name of memory.keys()) if (!(name in data)) memory.delete(name);
  for (const [name, { ticks }] of Object.entries(data)) {
    const tick = ticks ? (line) => setTriggerValue("tick", { table: name, line }) : null;
    memory.set(name, Object.assign(memory.get(name) ?? {}, { follow, tick }));
  }
  const timer = setInterval(updateAll, 250); // Nothing reports that a column was resized.
  parentElement.stop?.();
  parentElement.stop = () => {
    clearInterval(timer);
    cancelAnimationFrame(frame);
  };
  follow();
  return () => parentElement.stop();
}
