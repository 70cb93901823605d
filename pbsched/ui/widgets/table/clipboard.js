// Cells as the text that spreadsheets copy and paste, with users' text inert in a spreadsheet.

const CELL = /(?:"((?:[^"]|"")*)"|([^\t\n]*))([\t\n])/g;

// The apostrophe of cells/csv_text.py. A negative number needs none, and stays a number.
const isLive = (text) => /^['\s]*[=+@-]/.test(text);
const guard = (text) => (isLive(text) && !/^-[\d.]+(e-?\d+)?$/.test(text) ? `'${text}` : text);
const unguard = (text) => (text.startsWith("'") && isLive(text) ? text.slice(1) : text);

function fromClipboard(text) {
  const block = [[]];
  for (const [, quoted, bare, end] of text.replace(/\r\n?/g, "\n").replace(/\n?$/, "\n").matchAll(CELL)) {
    block.at(-1).push(unguard(quoted?.replaceAll('""', '"') ?? bare));
    if (end === "\n") block.push([]);
  }
  return block.slice(0, -1);
}

function toClipboard(block) {
  const quote = (cell) => (/["\t\n]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell);
  const text = block.map((row) => row.map(guard).map(quote).join("\t")).join("\n");
  return text.replace(/(^|\n)$/, "$&\n"); // An empty last row counts.
}
