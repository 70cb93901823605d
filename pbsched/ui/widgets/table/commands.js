// What the keys, the pointer and the buttons do to the selection and to its cells.

const MOST_PASTED = 10_000_000; // Characters. Streamlit closes the connection for 25 MB.

function selection() {
  const [top, bottom] = [Math.min, Math.max].map((end) => end(cursor.line, corner.line));
  const [left, right] = [Math.min, Math.max].map((end) => end(cursor.column, corner.column));
  return { top, bottom, left, right };
}

// Returns the selected cells, without the blank last line unless it is all that is selected.
function selectedCells() {
  const { top, bottom, left, right } = selection();
  const end = Math.max(top + 1, Math.min(bottom + 1, listed));
  return lines.slice(top, end).map((row) => row.slice(left + 1, right + 2));
}

// Moves the cursor or, to `extend` the selection, its other corner.
function moveTo(line, column, extend) {
  commit();
  corner = cellAt(line, column);
  if (!extend) cursor = { ...corner };
  wholeRows = false;
  firstTabbed = null;
  reveal(corner);
}

function selectRows(line, extend) {
  moveTo(line, 0, extend);
  cursor.column = 0;
  corner.column = data.columns.length - 1;
  wholeRows = true;
}

function selectColumns(left, right) {
  commit();
  cursor = cellAt(0, left);
  corner = cellAt(listed - 1, right);
  wholeRows = false;
}

// Writes a block of cells from this line and column on, in one step of Undo. It adds rows at the
// end if need be, and passes over the columns that cannot be edited.
function write(top, left, block, more) {
  const columns = data.columns.slice(left, left + block[0].length);
  const isOpen = (_, k) => columns[k]?.field;
  const differs = (cells, k) => cells.some((cell, c) => isOpen(cell, c) && cell !== (lines[top + k]?.[left + c + 1] ?? ""));
  if (!block.some(differs)) return;
  post({
    action: "set",
    ids: block.map((_, k) => lines[top + k]?.[0] ?? newId()),
    fields: columns.filter(isOpen).map(({ field }) => field),
    cells: block.map((cells) => cells.filter(isOpen)),
    ...more,
  });
}

// Opens the cell under the cursor, with the caret after its text.
function beginChanging() {
  if (box.readOnly) return;
  if (!mode) box.setSelectionRange(box.value.length, box.value.length);
  mode = "changing";
  reveal(cursor);
}

// Ends the typing of a cell, and keeps its text.
function commit() {
  const wasTyping = mode;
  mode = null;
  if (!wasTyping || box.value === untyped) return;
  const { line, column, id } = cursor;
  write(line, column, [[box.value]], { goes_on: data.hasRecipes, was: untyped });
  if (data.hasRecipes) unfinished = id;
}

// A recipe turns an order's row into its steps only once the user has left that row.
function finishRow() {
  if (unfinished === undefined || (unfinished === cursor.id && hasFocus())) return;
  if (placeOf(unfinished, rows) >= 0) postRow(unfinished);
  unfinished = undefined;
}

// Sends an edit that changes no cell of a row. It adds the row if that is new.
function postRow(id, before) {
  post({ action: "set", ids: [id], fields: [], cells: [[]], before });
}

function clear() {
  const { top, left } = selection();
  write(top, left, selectedCells().map((cells) => cells.map(() => "")));
}

// Pastes a block at the selection, and repeats it if it fits there several times.
function paste(block) {
  const { top, bottom, left, right } = selection();
  const widest = block.reduce((most, cells) => Math.max(most, cells.length), 0);
  const filling = (size, selected) => (selected % size || wholeRows ? size : selected);
  const [height, width] = [filling(block.length, bottom - top + 1), filling(widest, right - left + 1)];
  const room = data.columns.length - left;
  if (rows.length - listed + top + height > data.mostRows) {
    refusal = `Nothing was pasted: a table holds at most ${spelled(data.mostRows)} rows.`;
  } else if (block.some((cells) => cells.slice(room).some(Boolean))) {
    refusal = `Nothing was pasted: it has ${widest} columns, and there is room for ${room} from here. Show more columns, or paste it under Open.`;
  } else {
    const cellsOf = (_, k) => Array.from({ length: width }, (_, c) => block[k % block.length][c % widest] ?? "");
    write(top, left, Array.from({ length: height }, cellsOf));
    cursor = cellAt(top, left);
    corner = cellAt(top + height - 1, left + width - 1);
  }
}

// Sorts a table that cannot be edited by a column: upwards, then downwards, then not at all.
function sortBy(column) {
  const sign = sorted?.column === column ? sorted.sign : 0;
  sorted = sign < 0 ? null : { column, sign: sign ? -1 : 1 };
  relist();
  drawHead();
  moveTo(0, column);
}

// The buttons above a table, by their names in frame.html.
const COMMANDS = {
  addRow() {
    moveTo(listed, 0);
  },
  insertRow() {
    const { top } = selection();
    if (top < listed) postRow(newId(), lines[top][0]);
    moveTo(top, 0);
  },
  deleteRows() {
    const { top, bottom } = selection();
    const ids = idsOf(lines.slice(top, Math.min(bottom + 1, listed)));
    if (ids.length) post({ action: "delete", ids });
    moveTo(top, cursor.column);
  },
  // Copies the selection's first row into its others. A single row is copied from the one above.
  fillDown() {
    const { top, bottom, left, right } = selection();
    const source = lines[top === bottom ? top - 1 : top]?.slice(left + 1, right + 2);
    if (source) write(top, left, selectedCells().map(() => source));
  },
  enlarge() {
    root.classList.toggle("pb-enlarged");
  },
};
