// Dragging jobs, batches and intervals. Elsewhere a drag is Plotly's, and zooms.

const EDGE = 6; // Pixels.
const PAUSE = 40; // Milliseconds over a place before the server is asked about it.

// The chart's geometry, with every place in pixels from its top left corner.
function geometry(box) {
  const { xaxis, yaxis } = box.plot._fullLayout;
  const { meta, shapes } = box.plot.layout;
  const across = (x) => xaxis._offset + xaxis.d2p(x);
  const down = (y) => yaxis._offset + yaxis.d2p(y);
  const paper = (y) => yaxis._offset + (1 - y) * yaxis._length;
  const lanes = meta.lanes.map(({ oven, top, bottom }) => ({ oven, top: down(top), bottom: down(bottom) }));
  const above = rowsAbove(box);
  return {
    area: { left: xaxis._offset, right: xaxis._offset + xaxis._length, top: paper(1), bottom: paper(0) },
    rim: down(0.2) - down(0), // Of a lane, where an interval behind a batch can be grabbed.
    lanes,
    batches: meta.batches.map(({ lane, span, label }, k) => ({
      ...lanes[lane], number: k + 1, label, left: across(span[0]), right: across(span[1]),
    })),
    rows: meta.rows.slice(above).map((row) => ({ ...row, top: down(row.y - above - 0.5), bottom: down(row.y - above + 0.5) })),
    intervals: shapes.filter(({ name }) => /^\d+:\d+$/.test(name)).map(({ name, x0, x1, y0, y1 }) => ({
      name, left: across(x0), right: across(x1), top: paper(y1), bottom: paper(y0),
    })),
  };
}

function pointOf(box, { clientX, clientY }) {
  const corner = box.plot.getBoundingClientRect();
  return { x: clientX - corner.x, y: clientY - corner.y };
}

const inWidth = ({ left, right }, { x }, more = 0) => left - more <= x && x <= right + more;
const inHeight = ({ top, bottom }, { y }, more = 0) => top - more <= y && y <= bottom + more;

// In an order's row, the step under the pointer stands for the row.
const stepAt = (row, batches, point) =>
  row && { ...row, ...row.steps?.find(({ first }) => batches[first - 1] && inWidth(batches[first - 1], point, 1)) };

// Returns the job, batch or interval that a press at this point would take hold of.
function handleAt(box, point) {
  const { heard } = box.component.data;
  const { area, rim, batches, rows, intervals } = geometry(box);
  if (!inWidth(area, point) || !inHeight(area, point)) return null;
  if (heard.drop) {
    const batch = batches.find((each) => inHeight(each, point, -rim) && inWidth(each, point, 1));
    if (batch) return { ...batch, item: ["batch", batch.number], batch };
    const row = stepAt(rows.find((each) => inHeight(each, point, -0.12 * (each.bottom - each.top))), batches, point);
    const own = row?.first === row?.last && batches[row?.first - 1];
    if (own && inWidth(own, point, 1)) return { ...own, ...row, item: row.pick, batch: own };
  }
  const near = heard.drag ? intervals.filter((each) => inHeight(each, point) && inWidth(each, point, 3)) : [];
  const [interval] = near.sort((a, b) => a.right - a.left - (b.right - b.left));
  if (!interval) return null;
  const edge = Math.min(EDGE, (interval.right - interval.left) / 4);
  const side = point.x < interval.left + edge ? "left" : point.x > interval.right - edge ? "right" : null;
  return { ...interval, side };
}

// Where a job or a batch would go: into a batch, or before one, or last.
function placeAt(box, handle, point) {
  const { area, lanes, batches, rows } = geometry(box);
  if (!inHeight(area, point, 30) || !inWidth(area, point, 30)) return null;
  const beside = batches[stepAt(rows.find((row) => inHeight(row, point)), batches, point)?.first - 1];
  const onBar = beside && beside.number !== handle.number && inWidth(beside, point);
  const lane = lanes.find((each) => inHeight(each, point)) ?? (onBar ? beside : handle.batch);
  const own = batches.filter(({ oven }) => oven === lane.oven);
  const where = lane.oven === null || lanes.length < 2 ? "" : ` in ${lane.oven}`;
  const job = handle.item[0] === "job";
  const into = job && (onBar ? beside : own.find((each) => inWidth(each, point, -Math.min(EDGE, (each.right - each.left) / 5))));
  if (into) {
    if (into.number === handle.number) return null;
    return { ...into, words: `Into batch ${into.label}${where}`, place: [lane.oven, into.number, true] };
  }
  const next = own.find(({ left, right }) => point.x < (left + right) / 2);
  const x = next?.left ?? own.at(-1)?.right ?? point.x;
  const when = next ? `before batch ${next.label}` : "last";
  return {
    ...lane, left: x - 1.5, right: x + 1.5,
    words: `${job ? "A batch of its own," : "Run it"} ${when}${where}`,
    place: [lane.oven, next?.number ?? null, false],
  };
}

// Returns a handle moved by some pixels or, if it is held by one side, stretched.
function shifted({ left, right, side, ...rest }, by) {
  return { ...rest, left: left + (side === "right" ? 0 : by), right: right + (side === "left" ? 0 : by) };
}

// The time at a pixel: a date on a date axis, and otherwise a number.
function timeAt(box, pixel) {
  const { xaxis } = box.plot._fullLayout;
  const x = xaxis.p2d(pixel - xaxis._offset);
  const knots = box.plot.layout.meta.knots ?? [];
  const k = knots.findLastIndex(([place]) => place <= x);
  if (k < 0) return x;
  const [[place, time], next] = [knots[k], knots[k + 1]];
  return time + (x - place) * (next ? (next[1] - time) / (next[0] - place) : 1);
}

function reportInterval(box, handle, by) {
  const times = ({ left, right }) => [timeAt(box, left), timeAt(box, right)];
  const [before, after] = [times(handle), times(shifted(handle, by))];
  if (!handle.side && box.plot.layout.meta.knots) after[1] = after[0] + before[1] - before[0];
  box.component.setTriggerValue("drag", { name: handle.name, before, after, view: [...box.plot.layout.xaxis.range] });
}

// Adds a hidden element over the chart.
function overlay(box, className) {
  return box.plot.appendChild(Object.assign(document.createElement("div"), { className, hidden: true }));
}

// Lays an overlay over a frame, or hides it if there is none.
function cover(part, frame) {
  part.hidden = !frame;
  if (!frame) return;
  const { left, right, top, bottom } = frame;
  part.style.cssText = `left: ${left}px; top: ${top}px; width: ${right - left}px; height: ${bottom - top}px`;
}

// Returns a function that gives the server's objection to a place, as far as it is known yet.
function objections(item, signal, onAnswer) {
  const [answers, drag] = [new Map(), Date.now()];
  let asked, timer;
  const hear = ({ detail }) => {
    answers.set(detail.question, detail.objection);
    onAnswer();
  };
  addEventListener("pb-answer", hear, { signal });
  signal.addEventListener("abort", () => clearTimeout(timer));
  return (place) => {
    const question = place && JSON.stringify({ item, place, drag });
    if (question !== asked) {
      clearTimeout(timer);
      asked = question;
      const ask = () => dispatchEvent(new CustomEvent("pb-question", { detail: question }));
      if (question && !answers.has(question)) timer = setTimeout(ask, PAUSE);
    }
    return answers.get(question);
  };
}

// Follows the pointer from where it took hold of a handle, until it lets go.
function drag(box, handle, start) {
  const [ghost, target, tip] = ["pb-ghost", "pb-target", "pb-tip"].map((name) => overlay(box, name));
  const stop = new AbortController();
  const { signal } = stop;
  let moving, by, to, point;
  const objectionTo = objections(handle.item, signal, () => explain());
  const explain = () => {
    const objection = objectionTo(to?.place);
    box.classList.toggle("pb-barred", Boolean(objection));
    tip.textContent = objection || to?.words;
    tip.hidden = !to;
    if (!to) return;
    const below = point.y + 16 + tip.offsetHeight <= box.clientHeight;
    const left = Math.min(point.x + 14, box.clientWidth - tip.offsetWidth);
    const top = below ? point.y + 16 : point.y - 8 - tip.offsetHeight;
    tip.style.cssText = `left: ${left}px; top: ${top}px`;
  };
  const end = () => {
    stop.abort();
    box.classList.remove("pb-dragging", "pb-barred");
    for (const part of [ghost, target, tip]) part.remove();
  };
  const move = (event) => {
    point = pointOf(box, event);
    by = point.x - start.x;
    if (!(moving ||= Math.hypot(by, point.y - start.y) > 3)) return;
    box.classList.add("pb-dragging");
    const drop = handle.item ? point.y - start.y : 0;
    cover(ghost, { ...shifted(handle, by), top: handle.top + drop, bottom: handle.bottom + drop });
    to = handle.item && placeAt(box, handle, point);
    cover(target, to);
    explain();
  };
  const release = () => {
    end();
    const { setTriggerValue } = box.component;
    if (!moving && handle.item) setTriggerValue("pick", handle.item);
    // Sent in one message with a question, the drop would run only the fragment that answers.
    else if (to) setTimeout(() => setTriggerValue("drop", { item: handle.item, place: to.place }));
    else if (moving && !handle.item) reportInterval(box, handle, by);
  };
  addEventListener("mousemove", move, { signal });
  addEventListener("mouseup", release, { signal });
  addEventListener("keydown", ({ key }) => key === "Escape" && end(), { signal });
}

function listenToDrags(box) {
  const ready = (event) => box.plot.layout?.meta?.lanes && box.plot.contains(event.target) && !event.target.closest(".modebar");
  const begin = (event) => {
    if (event.button || !ready(event)) return;
    const point = pointOf(box, event);
    const { area, rows } = geometry(box);
    const handle = handleAt(box, point);
    const label = point.x < area.left && inHeight(area, point) && rows.find((row) => inHeight(row, point));
    if (label && box.component.data.heard.pick) box.component.setTriggerValue("pick", label.pick);
    if (!handle) return;
    event.stopPropagation();
    event.preventDefault();
    document.activeElement?.blur(); // So that Ctrl+Z undoes this, and not the typing in a box.
    drag(box, handle, point);
  };
  box.addEventListener("mousedown", begin, { capture: true });
  box.addEventListener("mousemove", (event) => {
    const handle = ready(event) && !event.buttons && handleAt(box, pointOf(box, event));
    box.dataset.handle = handle ? (handle.side ? "edge" : "whole") : "";
  });
}
