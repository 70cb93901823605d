// A table's rows: Python's last word on them, and on top of that the edits that it has yet to take.
//
// A row is its id followed by its cells. A "line" is a place among the rows that are listed, which
// a search may narrow. The last line of a table that can be edited is a blank one, for a new row.

let idCount = 0;
const newId = () => `new ${++idCount}`;
const isEditable = (table) => "session" in table.data;
const blankRow = (table, id) => [id, ...table.data.columns.map(() => "")];
const markKey = (id, field) => `${id}/${field}`;

// Returns the rows after an edit, as `EditedTable.change` in workspace/editing.py does.
function withEdit(table, rows, { action, ids, fields, cells, before }) {
  const touched = new Map(ids?.map((id, k) => [id, k]));
  if (action === "delete") return rows.filter(([id]) => !touched.has(id));
  if (action !== "set") return rows;
  const sources = [-1, ...table.data.columns.map(({ field }) => fields.indexOf(field))];
  const changed = (row) => row.map((cell, k) => cells[touched.get(row[0])][sources[k]] ?? cell);
  const missing = new Set(ids);
  const kept = rows.map((row) => (missing.delete(row[0]) ? changed(row) : row));
  const added = [...missing].map((id) => changed(blankRow(table, id)));
  const found = kept.findIndex(([id]) => id === before);
  const place = found < 0 ? kept.length : found;
  return kept.slice(0, place).concat(added, kept.slice(place));
}

// Sends an edit to Python, and shows it at once.
function post(table, edit) {
  table.pending.push(window.pbschedPost({ ...edit, table: table.data.name }, table.send));
  if (edit.ids?.includes(table.blankId)) table.blankId = newId();
  edit.ids?.forEach((id) => table.found?.add(id));
  table.rows = withEdit(table, table.rows, edit);
  relist(table);
}

// Takes Python's word on the table.
function receive(table, data) {
  const earlier = table.data;
  table.data = data;
  if (earlier && earlier.session !== data.session) postAgain(table, earlier.rows);
  table.pending = table.pending.filter(({ number }) => number > data.taken);
  table.rows = table.pending.reduce((rows, edit) => withEdit(table, rows, edit), data.rows);
  table.marks = new Map(data.marks?.map(([id, field, message]) => [markKey(id, field), message]));
  table.picked = new Set(data.picked);
  if (table.found) {
    // A search hides neither a row that is new nor a mistake.
    const known = new Set(earlier.rows.map(([id]) => id));
    for (const [id] of data.rows) if (!known.has(id)) table.found.add(id);
    for (const [id] of data.marks ?? []) table.found.add(id);
  }
  if (earlier) keepColumns(table, earlier.columns);
  relist(table);
}

// A restarted server has missed some of the pending edits. It gets those after the last that it has.
function postAgain(table, earlierRows) {
  const { rows } = table.data;
  const texts = (some) => JSON.stringify(some.map((row) => row.slice(1)));
  const missed = [...table.pending];
  let known = earlierRows;
  while (missed.length && texts(known) !== texts(rows)) known = withEdit(table, known, missed.shift());
  const ids = new Map(known.map(([id], k) => [id, rows[k]?.[0]]));
  const renamed = (id) => ids.get(id) ?? id;
  for (const end of [table.cursor, table.corner]) end.id = renamed(end.id);
  table.pending = missed.map((edit) => window.pbschedPost({ ...edit, ids: edit.ids?.map(renamed), before: renamed(edit.before) }, table.send));
}

// Keeps the selection on its columns when others come or go.
function keepColumns(table, earlierColumns) {
  const { columns } = table.data;
  for (const end of [table.cursor, table.corner]) {
    const found = columns.findIndex(({ place }) => place === earlierColumns[end.column].place);
    end.column = found < 0 ? Math.min(end.column, columns.length - 1) : found;
  }
}

// Lists the rows that have every word. They stay listed when they are edited.
function search(table, words) {
  const wanted = words.toLowerCase().split(/\s+/).filter(Boolean);
  const matches = (row) => {
    const text = row.slice(1).join("\t").toLowerCase();
    return wanted.every((word) => text.includes(word));
  };
  const ids = [...table.rows.filter(matches), ...(table.data.marks ?? [])].map(([id]) => id);
  table.found = wanted.length ? new Set(ids) : null;
  relist(table);
}

const collator = new Intl.Collator(undefined, { numeric: true });
const compareCells = (one, other) => !one - !other || one - other || collator.compare(one, other);

// Works out the lines, and keeps the selection on its rows.
function relist(table) {
  const { found, sorted } = table;
  const lines = table.rows.filter(([id]) => !found || found.has(id));
  if (sorted) lines.sort((one, other) => sorted.sign * compareCells(one[sorted.column + 1], other[sorted.column + 1]));
  table.listed = lines.length;
  if (isEditable(table) || !lines.length) lines.push(blankRow(table, table.blankId));
  table.lines = lines;
  for (const end of [table.cursor, table.corner]) {
    const line = lines.findIndex(([id]) => id === end.id);
    Object.assign(end, cellAt(table, line < 0 ? end.line : line, end.column));
  }
}

// Returns the nearest cell that the table has.
function cellAt(table, line, column) {
  const within = (value, count) => Math.max(0, Math.min(value, count - 1));
  const nearest = within(line, table.lines.length);
  return { id: table.lines[nearest][0], line: nearest, column: within(column, table.data.columns.length) };
}
