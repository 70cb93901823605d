// A table's rows: Python's last word on them, and on top of that the edits that it has yet to take.

const isEditable = () => "session" in data;
const blankRow = (id) => [id, ...data.columns.map(() => "")];
const idsOf = (some) => some.map(([id]) => id);
const placeOf = (id, among) => among.findIndex(([own]) => own === id);
const within = (value, least, most) => Math.min(Math.max(value, least), most);
const markKey = (id, field) => `${id}/${field}`;

// Returns the rows after an edit, as `EditedTable.change` in workspace/editing.py does.
function withEdit(earlierRows, { action, ids, fields, cells, before }) {
  const touched = new Map(ids?.map((id, k) => [id, k]));
  if (action === "delete") return earlierRows.filter(([id]) => !touched.has(id));
  if (action !== "set") return earlierRows;
  const sources = [-1, ...data.columns.map(({ field }) => fields.indexOf(field))];
  const changed = (row) => row.map((cell, k) => cells[touched.get(row[0])][sources[k]] ?? cell);
  const missing = new Set(ids);
  const kept = earlierRows.map((row) => (missing.delete(row[0]) ? changed(row) : row));
  const added = [...missing].map((id) => changed(blankRow(id)));
  const next = placeOf(before, kept);
  const place = next < 0 ? kept.length : next;
  return kept.slice(0, place).concat(added, kept.slice(place));
}

// Sends an edit to Python, and shows it at once.
function post(edit) {
  pending.push(window.pbschedPost({ ...edit, table: data.name }, send));
  if (edit.ids?.includes(blankId)) blankId = newId();
  edit.ids?.forEach((id) => found?.add(id));
  rows = withEdit(rows, edit);
  relist();
}

// Takes Python's new word on the table, which follows an `earlier` one unless it is the first.
function receive(earlier) {
  if (earlier && earlier.session !== data.session) postAgain(earlier.rows);
  pending = pending.filter(({ number }) => number > data.taken);
  rows = pending.reduce(withEdit, data.rows);
  marks = new Map(data.marks.map(([id, field, message]) => [markKey(id, field), message]));
  picked = new Set(data.picked);
  if (found) {
    // A search hides neither a row that is new nor a mistake.
    const known = new Set(idsOf(earlier.rows));
    for (const [id] of data.rows) if (!known.has(id)) found.add(id);
    for (const [id] of data.marks) found.add(id);
  }
  if (earlier) keepColumns(earlier.columns);
  relist();
}

// A restarted server has missed some of the pending edits. It gets those after the last that it has.
function postAgain(earlierRows) {
  const texts = (some) => JSON.stringify(some.map((row) => row.slice(1)));
  const missed = [...pending];
  let known = earlierRows;
  while (missed.length && texts(known) !== texts(data.rows)) known = withEdit(known, missed.shift());
  const ids = new Map(known.map(([id], k) => [id, data.rows[k]?.[0]]));
  const renamed = (id) => ids.get(id) ?? id;
  for (const end of [cursor, corner]) end.id = renamed(end.id);
  pending = missed.map((edit) => window.pbschedPost({ ...edit, ids: edit.ids?.map(renamed), before: renamed(edit.before) }, send));
}

// Keeps the selection on its columns when others come or go.
function keepColumns(earlierColumns) {
  for (const end of [cursor, corner]) {
    const column = data.columns.findIndex(({ place }) => place === earlierColumns[end.column].place);
    if (column >= 0) end.column = column;
  }
}

// Lists the rows that have every word in the search box. They stay listed when they are edited.
function search() {
  const wanted = searchBox.value.toLowerCase().split(/\s+/).filter(Boolean);
  const matches = (row) => {
    const text = row.slice(1).join("\t").toLowerCase();
    return wanted.every((word) => text.includes(word));
  };
  const ids = idsOf([...rows.filter(matches), ...data.marks]);
  found = wanted.length ? new Set(ids) : null;
  relist();
}

function endSearch() {
  searchBox.value = "";
  search();
}

const collator = new Intl.Collator(undefined, { numeric: true });
const compareCells = (one, other) => !one - !other || one - other || collator.compare(one, other);

// Works out the lines, and keeps the selection on its rows.
function relist() {
  lines = rows.filter(([id]) => !found || found.has(id));
  if (sorted) lines.sort((one, other) => sorted.sign * compareCells(one[sorted.column + 1], other[sorted.column + 1]));
  listed = lines.length;
  if (isEditable() || !lines.length) lines.push(blankRow(blankId));
  for (const end of [cursor, corner]) {
    const line = placeOf(end.id, lines);
    Object.assign(end, cellAt(line < 0 ? end.line : line, end.column));
  }
}

// Returns the nearest cell that the table has.
function cellAt(line, column) {
  const nearest = within(line, 0, lines.length - 1);
  return { id: lines[nearest][0], line: nearest, column: within(column, 0, data.columns.length - 1) };
}
