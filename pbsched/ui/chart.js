// Draws a Plotly figure in the app's theme. Unlike Streamlit's own chart, it keeps the zoom when the
// figure changes, and reports clicks and dragged shapes.

const shared = (window.pbsched ??= { zooms: new Map(), plotly: null });

function loadPlotly(url) {
  shared.plotly ??= new Promise((resolve, reject) => {
    const script = Object.assign(document.createElement("script"), { src: url });
    script.onload = () => resolve(window.Plotly);
    script.onerror = () => {
      shared.plotly = null;
      reject(new Error("The chart library did not load. Reload the page."));
    };
    document.head.append(script);
  });
  return shared.plotly;
}

function draw(Plotly, element) {
  const { data, setTriggerValue } = element.component;
  const theme = getComputedStyle(element);
  const color = (name) => theme.getPropertyValue(name).trim();
  const figure = JSON.parse(data.figure.replaceAll(`"color":"${data.ink}"`, `"color":"${color("--st-text-color")}"`));
  const { layout } = figure;
  const shapes = structuredClone(layout.shapes ?? []);
  layout.font.family = theme.fontFamily;
  layout.paper_bgcolor = color("--st-background-color");
  layout.modebar = { bgcolor: "rgba(0,0,0,0)", color: "#8A929E", activecolor: color("--st-primary-color") };
  layout.width = element.clientWidth;
  layout.dragmode = matchMedia("(pointer: coarse)").matches ? false : "zoom";
  if (shared.zooms.has(data.view)) {
    Object.assign(layout.xaxis, { range: [...shared.zooms.get(data.view)], autorange: false });
  }
  if (layout.width < 520) {
    layout.height += 40; // The legend wraps.
    layout.annotations?.forEach((note) => (note.font.size = 9));
  }

  const reset = () => {
    shared.zooms.delete(data.view);
    draw(Plotly, element);
  };
  const save = (format) => ({
    name: format,
    title: `Save as ${format.toUpperCase()}`,
    icon: format === "png" ? Plotly.Icons.camera : Plotly.Icons.disk,
    click: () => Plotly.downloadImage(element, { ...data.config.toImageButtonOptions, format }),
  });
  const home = { name: "home", title: "Show everything", icon: Plotly.Icons.home, click: reset };
  const config = {
    ...data.config,
    responsive: false,
    doubleClick: false,
    showTips: false,
    edits: { shapePosition: data.draggable },
    modeBarButtons: [[save("png"), save("svg")], ["zoomIn2d", "zoomOut2d", "pan2d", home]],
  };
  Plotly.react(element, figure.data, layout, config);

  for (const event of ["plotly_click", "plotly_doubleclick", "plotly_relayout"]) {
    element.removeAllListeners(event);
  }
  element.on("plotly_doubleclick", reset);
  element.on("plotly_click", ({ points }) => {
    if (data.clickable && points[0]?.customdata) setTriggerValue("pick", points[0].customdata);
  });
  element.on("plotly_relayout", (change) => {
    const keys = Object.keys(change);
    const view = [...element.layout.xaxis.range];
    if (keys.some((key) => key.startsWith("xaxis.range"))) shared.zooms.set(data.view, view);
    const index = keys.map((key) => key.match(/^shapes\[(\d+)\]/)).find(Boolean)?.[1];
    if (index === undefined) return;
    const [before, after] = [shapes[index], element.layout.shapes[index]];
    setTriggerValue("drag", { name: before.name, before: [before.x0, before.x1], after: [after.x0, after.x1], view });
    // Only x counts, so the shape springs back to its full height.
    if (after.y0 !== 0 || after.y1 !== 1) {
      Object.assign(after, { y0: 0, y1: 1 });
      Plotly.redraw(element);
    }
  });
}

export default function (component) {
  const element = component.parentElement.querySelector(".pb-chart");
  element.component = component;
  element.style.minHeight = `${component.data.height}px`;
  element.classList.toggle("pb-stale", component.data.stale);
  loadPlotly(component.data.plotly).then(
    (Plotly) => {
      if (element.clientWidth) draw(Plotly, element);
      element.resizer ??= new ResizeObserver(() => {
        if (element.clientWidth && element.clientWidth !== element.layout?.width) draw(Plotly, element);
      });
      element.resizer.observe(element);
    },
    (error) => (element.textContent = error.message),
  );
  return () => {
    element.resizer?.disconnect();
    window.Plotly?.purge(element);
  };
}
