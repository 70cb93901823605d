// Draws a Plotly figure in the app's theme. Unlike Streamlit's own chart, it keeps the zoom when the
// figure changes, and reports clicks and drags.

const zooms = new Map(); // The time axis's range, by the view that the user has zoomed in on.
const LABEL_WIDTH = 50;
const MARGINS = 110; // About what a chart has left and right of its axis.

// Draws the figure, unless nothing that it depends on has changed.
function draw(box) {
  const { component: { data }, plot } = box;
  if (!box.clientWidth) return;
  const theme = getComputedStyle(box);
  const color = (name) => theme.getPropertyValue(`--st-${name}-color`).trim();
  const room = roomFor(box);
  const look = [data.figure, data.view, data.picked, box.offsetWidth, room, color("text")].join();
  if (look === box.look) return;
  box.look = look;

  const themed = (key, value) => (/color$/.test(key) && value in data.themed ? color(data.themed[value]) : value);
  const figure = JSON.parse(data.figure, themed);
  const { layout } = figure;
  const { meta = {} } = layout;
  layout.font.family = layout.hoverlabel.font.family = theme.fontFamily;
  layout.paper_bgcolor = color("background");
  layout.modebar = { bgcolor: "rgba(0,0,0,0)", color: "#8A929E", activecolor: color("primary") };
  layout.dragmode = matchMedia("(pointer: coarse)").matches ? false : "zoom";
  layout.xaxis.range = zooms.get(data.view)?.slice() ?? layout.xaxis.range;
  if (innerWidth <= 600) fitPhone(box, figure);
  if (box.offsetWidth <= 600) shortenLateness(figure);
  box.whole = JSON.stringify(figure); // A saved picture has every row.
  box.rows = meta.rows ? fitRows(box, figure, room) : null;
  box.style.height = plot.style.height = `${layout.height}px`;
  box.classList.toggle("pb-scrolls", Boolean(box.rows));
  plot.nextSibling.style.height = `${box.rows ? (box.rows.total - box.rows.count) * box.rows.step : 0}px`;
  layout.width = box.clientWidth;
  if (meta.rows) markPicked(box, layout);
  if (box.rows) layout.yaxis2.range = rowsRange(box);
  sayWhatIsBelow(box, meta);
  if (meta.ticks) Object.assign(layout.xaxis, ticksInView(layout));

  box.buttons ??= buttons(box);
  const first = !plot.on;
  Plotly.react(plot, figure.data, layout, {
    ...data.config,
    responsive: false,
    doubleClick: false,
    showTips: false,
    modeBarButtons: box.buttons,
  });
  const { t, h, l } = plot._fullLayout._size;
  plot.style.setProperty("--pb-margin", `${l}px`);
  plot.style.setProperty("--pb-rows-end", `${t + h + 4}px`);
  if (first) listen(box);
}

// A squeezed axis brings its own ticks, each with the room that it has.
function ticksInView({ meta, xaxis, width }) {
  const [low, high] = xaxis.range;
  const least = ((high - low) * LABEL_WIDTH) / (width - MARGINS);
  const ticks = meta.ticks.filter(([x, room]) => low <= x && x <= high && room >= least);
  return { tickvals: ticks.map(([x]) => x), ticktext: ticks.map((tick, k) => tick[k ? 2 : 3]) };
}

// A legend wraps within the width of the axis, in columns as wide as its widest entry.
function legendLines(box, figure) {
  const widths = entryWidths(figure);
  return Math.ceil(widths.length / Math.max(Math.floor((box.offsetWidth - MARGINS) / Math.max(...widths)), 1));
}

function fitPhone(box, figure) {
  const { layout } = figure;
  const more = 22 + 19 * legendLines(box, figure);
  layout.margin.t += 22; // For the buttons, which style.css moves to the top.
  layout.height += more;
  if (layout.meta?.frame) layout.meta.frame += more;
  layout.annotations?.forEach((note) => (note.font.size = 9));
}

function shortenLateness({ data }) {
  for (const trace of data.filter(({ mode }) => mode === "text")) {
    trace.text = trace.text.map((words) => words.replace("late by ", "+").replace(/, worst by .*/, ""));
  }
}

function showEverything(box) {
  if (!zooms.delete(box.component.data.view)) return;
  box.look = null;
  draw(box);
}

function buttons(box) {
  const picture = (format) => {
    const whole = JSON.parse(box.whole);
    whole.layout.font.family = "sans-serif"; // A picture cannot use the page's own font.
    whole.layout.xaxis = structuredClone(box.plot.layout.xaxis);
    const size = { width: box.clientWidth, height: whole.layout.height };
    Plotly.downloadImage(whole, { ...box.component.data.config.toImageButtonOptions, ...size, format });
  };
  const save = (format, icon) => ({ name: format, title: `Save as ${format.toUpperCase()}`, icon, click: () => picture(format) });
  const home = { name: "home", title: "Show everything", icon: Plotly.Icons.home, click: () => showEverything(box) };
  return [
    [save("png", Plotly.Icons.camera), save("svg", Plotly.Icons.disk)],
    ["zoomIn2d", "zoomOut2d", "pan2d", home],
  ];
}

// Plotly shrinks a label until it fits its bar.
function hideTinyLabels(plot) {
  for (const label of plot.querySelectorAll(".bartext")) {
    const scale = Number(label.getAttribute("transform")?.match(/scale\(([\d.e-]+)\)/)?.[1] ?? 1);
    label.style.visibility = scale * parseFloat(label.style.fontSize) < 7.5 ? "hidden" : "";
  }
}

// Of two labels along the time axis that would touch, the later one gives way.
function hideCollidingLabels(plot) {
  for (const kind of [".xtick text", ".annotation"]) {
    const labels = [...plot.querySelectorAll(kind)].map((label) => [label, label.getBoundingClientRect()]);
    const kept = [];
    for (const [label, own] of labels.sort(([, a], [, b]) => a.left - b.left)) {
      const touches = kept.some((other) => own.left < other.right + 3 && own.top < other.bottom - 2 && other.top < own.bottom - 2);
      label.style.visibility = touches ? "hidden" : "";
      if (!touches) kept.push(own);
    }
  }
}

// Called once a chart: Plotly loops for ever if a listener replaces the listeners.
function listen(box) {
  const { plot } = box;
  const tidy = () => {
    hideTinyLabels(plot);
    hideCollidingLabels(plot);
  };
  tidy();
  plot.on("plotly_afterplot", tidy);
  plot.on("plotly_doubleclick", () => setTimeout(() => showEverything(box)));
  plot.on("plotly_click", ({ points }) => {
    const { data, setTriggerValue } = box.component;
    if (data.heard.pick && points[0]?.customdata) setTriggerValue("pick", points[0].customdata);
  });
  plot.on("plotly_relayout", (change) => {
    if (!Object.keys(change).some((key) => key.startsWith("xaxis.range"))) return;
    zooms.set(box.component.data.view, [...plot.layout.xaxis.range]);
    if (!plot.layout.meta?.ticks) return;
    const { tickvals, ticktext } = ticksInView(plot.layout);
    setTimeout(() => Plotly.relayout(plot, { "xaxis.tickvals": tickvals, "xaxis.ticktext": ticktext }));
  });
}

// Redraws the chart whenever its room changes. Returns a function that ends this.
function watchSize(box) {
  const redraw = () => requestAnimationFrame(() => box.isConnected && draw(box));
  const resizer = new ResizeObserver(redraw);
  resizer.observe(box);
  resizer.observe(columnOf(box));
  addEventListener("resize", redraw);
  return () => {
    resizer.disconnect();
    removeEventListener("resize", redraw);
  };
}

export default function (component) {
  const box = component.parentElement.querySelector(".pb-chart");
  const { data } = component;
  if (!box.plot) {
    box.plot = box.firstChild;
    box.style.height = `${Math.min(data.height, innerHeight - 170)}px`;
    box.addEventListener("scroll", () => scrollRows(box));
    box.addEventListener("dblclick", () => showEverything(box));
    listenToDrags(box);
  }
  box.component = component;
  box.classList.toggle("pb-stale", data.stale);
  import(new URL(data.plotly, document.baseURI)).then(
    () => {
      draw(box);
      if (data.heard.painted) requestAnimationFrame(() => box.isConnected && component.setTriggerValue("painted", true));
      box.stopWatching ??= watchSize(box);
    },
    () => (box.textContent = "The chart library did not load. Reload the page."),
  );
  return () => {
    box.stopWatching?.();
    box.look = box.stopWatching = null;
    window.Plotly?.purge(box.plot);
  };
}
