// What the keys, the pointer and the buttons do to the selection and to its cells.

const MOST_PASTED = 10_000_000; // Characters. Streamlit closes the connection for 25 MB.

function selection({ cursor, corner }) {
  const [top, bottom] = [Math.min, Math.max].map((end) => end(cursor.line, corner.line));
  const [left, right] = [Math.min, Math.max].map((end) => end(cursor.column, corner.column));
  return { top, bottom, left, right };
}

// Returns the selected cells, without the blank last line unless it is all that is selected.
function selectedCells(table) {
  const { top, bottom, left, right } = selection(table);
  const end = Math.max(top + 1, Math.min(bottom + 1, table.listed));
  return table.lines.slice(top, end).map((row) => row.slice(left + 1, right + 2));
}

// Moves the cursor or, to `extend` the selection, its other corner.
function moveTo(table, line, column, extend = false) {
  commit(table);
  table.corner = cellAt(table, line, column);
  if (!extend) table.cursor = { ...table.corner };
  Object.assign(table, { wholeRows: false, firstTabbed: null });
  reveal(table, table.corner);
}

function selectRows(table, line, extend = false) {
  moveTo(table, line, 0, extend);
  Object.assign(table.cursor, { column: 0 });
  Object.assign(table.corner, { column: table.data.columns.length - 1 });
  table.wholeRows = true;
}

function selectColumns(table, left, right) {
  commit(table);
  Object.assign(table, { cursor: cellAt(table, 0, left), corner: cellAt(table, table.listed - 1, right), wholeRows: false });
}

// Writes a block of cells from this line and column on, in one step of Undo. It adds rows at the
// end if need be, and passes over the columns that cannot be edited.
function write(table, top, left, block, more = {}) {
  const columns = table.data.columns.slice(left, left + block[0].length);
  const isOpen = (_, k) => columns[k]?.field;
  const differs = (cells, k) => cells.some((cell, c) => isOpen(cell, c) && cell !== (table.lines[top + k]?.[left + c + 1] ?? ""));
  if (!block.some(differs)) return;
  post(table, {
    action: "set",
    ids: block.map((_, k) => table.lines[top + k]?.[0] ?? newId()),
    fields: columns.filter(isOpen).map(({ field }) => field),
    cells: block.map((cells) => cells.filter(isOpen)),
    ...more,
  });
}

// Opens the cell under the cursor, with the caret after its text.
function beginChanging(table) {
  const { box } = table;
  if (box.readOnly) return;
  if (!table.mode) box.setSelectionRange(box.value.length, box.value.length);
  table.mode = "changing";
  reveal(table, table.cursor);
}

// Ends the typing of a cell, and keeps its text.
function commit(table) {
  const wasTyping = table.mode;
  table.mode = null;
  if (!wasTyping || table.box.value === table.untyped) return;
  const { line, column, id } = table.cursor;
  write(table, line, column, [[table.box.value]], { goes_on: table.data.hasRecipes, was: table.untyped });
  if (table.data.hasRecipes) table.unfinished = id;
}

// A recipe turns an order's row into its steps only once the user has left that row.
function finishRow(table) {
  const { unfinished: id } = table;
  if (id === undefined || (id === table.cursor.id && document.activeElement === table.box)) return;
  table.unfinished = undefined;
  if (table.rows.some((row) => row[0] === id)) post(table, { action: "set", ids: [id], fields: [], cells: [[]] });
}

function clear(table) {
  const { top, left } = selection(table);
  write(table, top, left, selectedCells(table).map((cells) => cells.map(() => "")));
}

// Pastes a block at the selection, and repeats it if it fits there several times.
function paste(table, block) {
  const { top, bottom, left, right } = selection(table);
  const widest = block.reduce((most, cells) => Math.max(most, cells.length), 0);
  const filling = (size, selected) => (selected % size || table.wholeRows ? size : selected);
  const [height, width] = [filling(block.length, bottom - top + 1), filling(widest, right - left + 1)];
  const room = table.data.columns.length - left;
  if (table.rows.length - table.listed + top + height > table.data.mostRows) {
    table.refusal = `Nothing was pasted: a table holds at most ${table.data.mostRows.toLocaleString("en")} rows.`;
  } else if (block.some((cells) => cells.slice(room).some(Boolean))) {
    table.refusal = `Nothing was pasted: it has ${widest} columns, and there is room for ${room} from here. Show more columns, or paste it under Open.`;
  } else {
    const cellsOf = (_, k) => Array.from({ length: width }, (_, c) => block[k % block.length][c % widest] ?? "");
    write(table, top, left, Array.from({ length: height }, cellsOf));
    table.cursor = cellAt(table, top, left);
    table.corner = cellAt(table, top + height - 1, left + width - 1);
  }
}

// Sorts a table that cannot be edited by a column: upwards, then downwards, then not at all.
function sortBy(table, column) {
  const sign = table.sorted?.column === column ? table.sorted.sign : 0;
  table.sorted = sign < 0 ? null : { column, sign: sign ? -1 : 1 };
  relist(table);
  drawHead(table);
  moveTo(table, 0, column);
}

// The buttons above a table, by the names in TOOLS.
const COMMANDS = {
  addRow(table) {
    moveTo(table, table.listed, 0);
  },
  insertRow(table) {
    const { top } = selection(table);
    if (top < table.listed) post(table, { action: "set", ids: [newId()], fields: [], cells: [[]], before: table.lines[top][0] });
    moveTo(table, top, 0);
  },
  deleteRows(table) {
    const { top, bottom } = selection(table);
    const ids = table.lines.slice(top, Math.min(bottom + 1, table.listed)).map(([id]) => id);
    if (ids.length) post(table, { action: "delete", ids });
    moveTo(table, top, table.cursor.column);
  },
  // Copies the selection's first row into its others. A single row is copied from the one above.
  fillDown(table) {
    const { top, bottom, left, right } = selection(table);
    const source = table.lines[top === bottom ? top - 1 : top]?.slice(left + 1, right + 2);
    if (source) write(table, top, left, selectedCells(table).map(() => source));
  },
  enlarge(table) {
    table.root.classList.toggle("pb-enlarged");
  },
};
