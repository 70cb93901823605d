// Draws a Plotly figure in the app's theme. Unlike Streamlit's own chart, it keeps the zoom when the
// figure changes, and reports clicks and dragged shapes.

const shared = (window.pbsched ??= { zooms: new Map(), plotly: null });

function loadPlotly(url) {
  shared.plotly ??= new Promise((resolve, reject) => {
    const script = Object.assign(document.createElement("script"), { src: url });
    script.onload = resolve;
    script.onerror = () => {
      shared.plotly = null;
      reject(new Error("The chart library did not load. Reload the page."));
    };
    document.head.append(script);
  });
  return shared.plotly;
}

function draw(element, force = false) {
  const { data } = element.component;
  const theme = getComputedStyle(element);
  const color = (name) => theme.getPropertyValue(`--st-${name}-color`).trim();
  const look = [data.figure, data.view, data.draggable, element.clientWidth, color("text")];
  if (!element.clientWidth || (!force && element.look?.every((part, k) => part === look[k]))) return;
  element.look = look;

  const themed = (key, value) => (key === "color" && value in data.themed ? color(data.themed[value]) : value);
  const figure = JSON.parse(data.figure, themed);
  const { layout } = figure;
  element.shapes = structuredClone(layout.shapes ?? []);
  layout.font.family = theme.fontFamily;
  layout.paper_bgcolor = color("background");
  layout.modebar = { bgcolor: "rgba(0,0,0,0)", color: "#8A929E", activecolor: color("primary") };
  layout.width = element.clientWidth;
  layout.dragmode = matchMedia("(pointer: coarse)").matches ? false : "zoom";
  if (shared.zooms.has(data.view)) {
    Object.assign(layout.xaxis, { range: [...shared.zooms.get(data.view)], autorange: false });
  }
  if (innerWidth <= 600) fitPhone(figure);

  element.buttons ??= buttons(element);
  const first = !element.on;
  Plotly.react(element, figure.data, layout, {
    ...data.config,
    responsive: false,
    doubleClick: false,
    showTips: false,
    edits: { shapePosition: data.draggable },
    modeBarButtons: element.buttons,
  });
  if (first) listen(element);
}

function fitPhone({ data, layout }) {
  layout.margin.t += 22; // For the buttons, which style.css moves to the top.
  layout.height += layout.showlegend === false ? 22 : 72; // The legend wraps.
  layout.annotations?.forEach((note) => (note.font.size = 9));
  for (const trace of data.filter(({ mode }) => mode === "text")) {
    trace.text = trace.text.map((words) => words.replace("late by ", "+").replace(/, worst by .*/, ""));
  }
}

function showEverything(element) {
  shared.zooms.delete(element.component.data.view);
  draw(element, true);
}

function buttons(element) {
  const save = (format, icon) => ({
    name: format,
    title: `Save as ${format.toUpperCase()}`,
    icon,
    click: () => Plotly.downloadImage(element, { ...element.component.data.config.toImageButtonOptions, format }),
  });
  const home = { name: "home", title: "Show everything", icon: Plotly.Icons.home, click: () => showEverything(element) };
  return [
    [save("png", Plotly.Icons.camera), save("svg", Plotly.Icons.disk)],
    ["zoomIn2d", "zoomOut2d", "pan2d", home],
  ];
}

// Plotly reads a drag in the top or bottom third of a shape as a change of height, and the lanes lie
// there. So the shape says that it is three times as tall.
function dragSidewaysOnly({ target }) {
  if (!target.matches(".shapelayer path")) return;
  target.getBoundingClientRect = () => {
    const { x, y, width, height } = Element.prototype.getBoundingClientRect.call(target);
    return new DOMRect(x, y - height, width, 3 * height);
  };
}

// Called once a chart: Plotly loops for ever if a listener replaces the listeners.
function listen(element) {
  element.addEventListener("pointerover", dragSidewaysOnly);
  element.on("plotly_doubleclick", () => setTimeout(() => showEverything(element)));
  element.on("plotly_click", ({ points }) => {
    const { data, setTriggerValue } = element.component;
    if (data.clickable && points[0]?.customdata) setTriggerValue("pick", points[0].customdata);
  });
  element.on("plotly_relayout", (change) => {
    const { data, setTriggerValue } = element.component;
    const keys = Object.keys(change);
    const view = [...element.layout.xaxis.range];
    if (keys.some((key) => key.startsWith("xaxis.range"))) shared.zooms.set(data.view, view);
    const index = keys.map((key) => key.match(/^shapes\[(\d+)\]/)).find(Boolean)?.[1];
    if (index === undefined) return;
    const [before, after] = [element.shapes[index], element.layout.shapes[index]];
    setTriggerValue("drag", { name: before.name, before: [before.x0, before.x1], after: [after.x0, after.x1], view });
    // Only x counts, and it snaps. If no new figure comes, the shape springs back.
    const look = element.look;
    setTimeout(() => element.look === look && draw(element, true), 1000);
  });
}

export default function (component) {
  const element = component.parentElement.querySelector(".pb-chart");
  element.component = component;
  element.style.minHeight = `${component.data.height}px`;
  element.classList.toggle("pb-stale", component.data.stale);
  loadPlotly(component.data.plotly).then(
    () => {
      draw(element);
      element.resizer ??= new ResizeObserver(() => draw(element));
      element.resizer.observe(element);
    },
    (error) => (element.textContent = error.message),
  );
  return () => {
    element.resizer?.disconnect();
    element.look = null;
    window.Plotly?.purge(element);
  };
}
