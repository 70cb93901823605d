// Fits a Gantt chart to the window. Rows that do not fit go on an axis of their own and scroll,
// while the ovens' lanes, the dates and the legend stay put.

const THINNEST = 17; // A row's height in pixels.
const THICKEST = 46;
const FEWEST_ROWS = 5;
const FRAME = 98; // The margins, the dates and one line of legend.
const LEGEND_LINE = 20;

const pen = document.createElement("canvas").getContext("2d");
const columnOf = (box) => box.closest("[data-testid=stColumn]") ?? box;

// The height that the chart may take. A column that sticks counts from where it begins.
function roomFor(box) {
  const { roomBelow } = box.component.data;
  if (roomBelow === null || innerWidth <= 900) return innerHeight - 170;
  const column = columnOf(box);
  const top = (element) => element.getBoundingClientRect().top;
  const scrolled = box.closest("[data-testid=stMain]").scrollTop;
  return Math.round(innerHeight - roomBelow - (top(box) - top(column) + top(column.parentElement) + scrolled));
}

function textWidth(label, font) {
  pen.font = `600 12px ${font}`;
  return pen.measureText(label.replace(/<[^>]*>/g, "")).width;
}

// The widths of the legend's entries.
function entryWidths({ data, layout }) {
  const entries = data.filter(({ showlegend }) => showlegend && layout.showlegend !== false);
  return entries.map(({ name }) => 45 + textWidth(name, layout.font.family));
}

// Where rows are short of room, the legend gives up its plainest entries until it fits on one line.
function shortenLegend(box, figure) {
  const { data, layout } = figure;
  const fits = () => entryWidths(figure).reduce((sum, width) => sum + width, MARGINS) < box.offsetWidth;
  for (const plain of box.component.data.plainest) {
    if (!fits()) for (const trace of data) trace.showlegend &&= trace.name !== plain;
  }
  const frame = FRAME + LEGEND_LINE * (fits() ? 0 : legendLines(box, figure) - 1);
  layout.height += frame - layout.meta.frame;
  layout.meta.frame = frame;
}

// Returns the rows' height and how many of them are in view, or null if all are.
function fitRows(box, figure, room) {
  const { data, layout } = figure;
  const { meta, yaxis } = layout;
  const [bottom, top] = yaxis.range;
  const edge = meta.rows[0].y - 0.5;
  const fills = box.component.data.roomBelow !== null && innerWidth > 900;
  if (innerWidth > 600 && meta.frame + 22 * (bottom - top) > room) shortenLegend(box, figure);
  const wanted = ((fills ? room : Math.min(room, layout.height)) - meta.frame) / (bottom - top);
  const step = Math.min(Math.max(wanted, THINNEST), THICKEST);
  const count = Math.max(Math.floor((room - meta.frame) / step - (edge - top)), FEWEST_ROWS);
  if (wanted >= THINNEST || count >= meta.rows.length) {
    layout.height = Math.round(meta.frame + step * (bottom - top));
    return null;
  }
  const span = edge + count - top;
  layout.height = Math.round(meta.frame + step * span);
  layout.margin.l = Math.max(...yaxis.ticktext.map((label) => textWidth(label, layout.font.family))) + 12;
  const ticks = (keep) => ({
    tickvals: yaxis.tickvals.filter(keep),
    ticktext: yaxis.ticktext.filter((_, k) => keep(yaxis.tickvals[k])),
  });
  layout.yaxis = { ...yaxis, ...ticks((y) => y < edge), range: [top + span, top] };
  layout.yaxis2 = { ...yaxis, ...ticks((y) => y > edge), anchor: "x", domain: [0, count / span] };
  for (const trace of data) if (trace.meta === "row") trace.yaxis = "y2";
  for (const shape of layout.shapes.filter(({ yref }) => yref === "paper")) {
    for (const y of ["y0", "y1"]) shape[y] = Math.max(1 - ((1 - shape[y]) * (bottom - top)) / span, 0);
  }
  return { step, count, edge, total: meta.rows.length };
}

// How many rows have scrolled out at the top.
function rowsAbove({ rows, scrollTop }) {
  return rows ? Math.min(Math.round(scrollTop / rows.step), rows.total - rows.count) : 0;
}

function rowsRange(box) {
  const first = box.rows.edge + rowsAbove(box);
  return [first + box.rows.count, first];
}

function sayWhatIsBelow(box, meta) {
  const below = box.rows ? meta.rows.slice(rowsAbove(box) + box.rows.count) : [];
  const late = below.filter((row) => row.late).length;
  box.plot.dataset.below = below.length ? `↓ ${below.length} more${late ? `, ${late}\u00a0late` : ""}` : "";
}

function scrollRows(box) {
  const { plot } = box;
  if (!box.rows || !plot.layout?.yaxis2 || plot.layout.yaxis2.range[1] === rowsRange(box)[1]) return;
  Plotly.relayout(plot, { "yaxis2.range": rowsRange(box) });
  sayWhatIsBelow(box, plot.layout.meta);
}

// Scrolls to a row when another is asked for than last time, and otherwise leaves the user be.
function bringIntoView(box, index, reason) {
  const fresh = box.broughtIntoView !== (box.broughtIntoView = `${index} ${reason}`);
  const place = index - rowsAbove(box);
  if (!fresh || !box.rows || (reason && 0 <= place && place < box.rows.count)) return;
  box.scrollTop = (index - (reason ? Math.floor(box.rows.count / 3) : 2)) * box.rows.step;
}

// With nothing picked, the rows open on the first that is not locked.
function markPicked(box, layout) {
  const { picked } = box.component.data;
  const { rows, batches, lanes } = layout.meta;
  const [kind, name, number] = picked ?? [];
  const isPicked = ({ pick, first, last }) =>
    kind === "job" && pick[0] === "job" ? pick[1] === name : first <= number && number <= last;
  const own = rows.filter((row) => (row.steps ?? [row]).some(isPicked));
  if (own.length) bringIntoView(box, rows.indexOf(own[0]), `${picked}`);
  else bringIntoView(box, rows.findIndex(({ locked }) => !locked), "");
  if (!picked) return;
  const mark = { type: "rect", name: "picked", fillcolor: "rgba(255,196,0,0.22)", line: { width: 0 } };
  const across = { xref: "paper", x0: 0, x1: 1, yref: box.rows ? "y2" : "y", layer: "below" };
  // The orders of one batch need not lie next to each other, as its jobs do.
  for (const run of own[0]?.steps || !own.length ? own.map((row) => [row]) : [own]) {
    layout.shapes.push({ ...mark, ...across, y0: run[0].y - 0.5, y1: run.at(-1).y + 0.5 });
  }
  // A picked step shows its order's whole way through the ovens.
  const way = kind === "job" && own[0]?.steps ? own[0].steps.map(({ first }) => first) : [];
  for (const each of batches.length ? new Set([number, ...way]) : []) {
    const { span, lane } = batches[each - 1];
    const frame = { x0: span[0], x1: span[1], y0: lanes[lane].top + 0.15, y1: lanes[lane].bottom - 0.05 };
    const line = { color: "#F2B200", width: each === number ? 3 : 2 };
    layout.shapes.push({ ...mark, ...frame, fillcolor: "rgba(0,0,0,0)", line });
  }
}
