// Copy and paste in every table, with users' text inert in a spreadsheet.
//
// Streamlit needs navigator.clipboard, which plain http lacks, and which asks for leave to read.
// So it gets a stand-in that works from the browser's own copy and paste events.

const GRID = "[data-testid=stDataFrame] canvas";
const OPEN_CELL = ".gdg-input";
const CELL = /(?:"((?:[^"]|"")*)"|([^\t\n]*))([\t\n])/g;

// The apostrophe of cells/csv_text.py. A negative number needs none, and stays a number.
const isLive = (text) => /^['\s]*[=+@-]/.test(text);
const guard = (text) => (isLive(text) && !/^-[\d.]+(e-?\d+)?$/.test(text) ? `'${text}` : text);
const unguard = (text) => (text.startsWith("'") && isLive(text) ? text.slice(1) : text);

function rowsOf(text) {
  const rows = [[]];
  for (const [, quoted, bare, end] of text.replace(/\r\n?/g, "\n").replace(/\n?$/, "\n").matchAll(CELL)) {
    rows.at(-1).push(quoted?.replaceAll('""', '"') ?? bare);
    if (end === "\n") rows.push([]);
  }
  return rows.slice(0, -1);
}

// Only plain text is written, since the grid's HTML would carry a cell's markup unescaped.
function write(event, rows) {
  const quote = (cell) => (/["\t\n]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell);
  const text = rows.map((row) => row.map(guard).map(quote).join("\t")).join("\n");
  event.clipboardData.clearData();
  event.clipboardData.setData("text/plain", text.replace(/(^|\n)$/, "$&\n")); // An empty last row counts.
  event.preventDefault();
}

function copy(event) {
  const source = document.activeElement;
  if (source.matches(OPEN_CELL)) {
    const text = source.value.slice(source.selectionStart, source.selectionEnd);
    if (guard(text) === text) return;
    write(event, [[text]]);
    if (event.type === "cut") document.execCommand("delete");
  } else if (source.closest(GRID)) {
    // A listener that is added only now runs after the grid's own.
    const rewrite = () => event.defaultPrevented && write(event, rowsOf(`${event.clipboardData.getData("text/plain")}\n`));
    addEventListener(event.type, rewrite, { once: true });
  }
}

let pasted = "";

function paste(event) {
  pasted = event.clipboardData.getData("text/plain");
  if (!document.activeElement.matches(OPEN_CELL) || unguard(pasted) === pasted) return;
  event.preventDefault();
  document.execCommand("insertText", false, unguard(pasted));
}

// The grid is given HTML, because it splits plain text wrongly after an emoji or a lone quote.
async function read() {
  const table = document.createElement("table");
  for (const cells of pasted ? rowsOf(pasted) : []) {
    const row = table.insertRow();
    for (const cell of cells) row.insertCell().textContent = unguard(cell);
  }
  return [{ types: ["text/html"], getType: async () => new Blob([table.outerHTML]) }];
}

function writeByCommand(text) {
  const put = (event) => write(event, [[text]]);
  addEventListener("copy", put);
  const done = document.execCommand("copy");
  removeEventListener("copy", put);
  if (!done) throw new Error("The browser refused to copy.");
}

export default function () {
  if (Object.hasOwn(navigator, "clipboard")) return;
  const native = navigator.clipboard;
  const writeText = async (text) => (native ? native.writeText(guard(text)) : writeByCommand(text));
  Object.defineProperty(navigator, "clipboard", { value: { read, writeText } });
  for (const [type, listener] of Object.entries({ copy, cut: copy, paste })) addEventListener(type, listener, true);
}
