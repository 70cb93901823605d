// Draws the lines that are in view, and lays the one text box over the cell that has the cursor.
//
// While no cell is being typed, the box is transparent and holds that cell's text, all selected.
// So the first key replaces the text, also if it comes from an input method.

const ROW = 32; // Pixels, as in style.css.
const SPARE_LINES = 4;
const MOST_UNSEARCHED = 8;
const MOST_UNPINNED = 5; // With more columns a table scrolls sideways, and its first one stays put.
const WIDEST = 36; // Characters.
const MOST_MEASURED = 200;
const KEYS = "Type to replace a cell, or press F2 to change it. Escape and then Tab leaves the table.";

// FRAME is the text of frame.html.
const root = Object.assign(document.createElement("div"), { className: "pb-table", innerHTML: FRAME });
const [toolbar, scroller, countNote, messageNote] = root.children;
const [searchBox, ...buttons] = toolbar.children;
const [grid, box] = scroller.children;
const [head] = grid.rows;
const [body] = grid.tBodies;

const hasFocus = () => document.activeElement === box;
const isPinned = () => data.columns.length > MOST_UNPINNED;
const headerAt = (place) => head.children[place].getBoundingClientRect();
const leftEdge = () => scroller.getBoundingClientRect().left + scroller.clientLeft;
const spelled = (number) => number.toLocaleString("en");

// Gives an element this many children, and returns them. They are reused, so that a touch lasts.
function children(parent, count, tagOf) {
  while (parent.children.length > count) parent.lastChild.remove();
  while (parent.children.length < count) parent.append(document.createElement(tagOf(parent.children.length)));
  return [...parent.children];
}

// Sets an element's text and attributes where they differ. An attribute with no value is removed.
function update(element, attributes, text) {
  if (text !== undefined && element.textContent !== text) element.textContent = text;
  for (const [name, value] of Object.entries(attributes)) {
    if (!value) element.removeAttribute(name);
    else if (element.getAttribute(name) !== String(value)) element.setAttribute(name, value);
  }
}

// Returns some texts of a column that may be its widest.
function longestTexts(column) {
  const texts = rows.map((row) => row[column + 1]);
  const most = texts.reduce((most, { length }) => Math.max(most, length), 0);
  const long = texts.filter(({ length }) => length >= Math.min(most, WIDEST) * 0.6);
  const spread = long.filter((text, k) => k % Math.ceil(long.length / MOST_MEASURED) === 0);
  return [long.find(({ length }) => length === most) ?? "", ...new Set(spread)].map((text) => text.slice(0, WIDEST));
}

// Draws the headings. Each holds its column's longest texts unseen, which set the column's width.
function drawHead() {
  const { columns, title } = data;
  const [overNumbers, ...headers] = children(head, columns.length + 1, () => "th");
  update(overNumbers, { role: "columnheader", "aria-label": "Row" });
  headers.forEach((header, k) => {
    const order = sorted?.column === k && (sorted.sign > 0 ? "ascending" : "descending");
    update(header, { role: "columnheader", title: columns[k].help, "aria-sort": order });
    update(children(header, 1, () => "div")[0], { "data-longest": longestTexts(k).join("\n") }, columns[k].heading);
  });
  update(grid, { "aria-label": title, "aria-readonly": !isEditable() });
  update(searchBox, { "aria-label": `Search ${title}` });
  searchBox.hidden = rows.length <= MOST_UNSEARCHED && !found;
  root.classList.toggle("pb-pinned", isPinned());
  root.classList.toggle("pb-read-only", !isEditable());
  root.style.setProperty("--pb-digits", String(rows.length).length);
}

function draw() {
  const last = Math.min(lines.length, Math.ceil((scroller.scrollTop + innerHeight) / ROW) + SPARE_LINES);
  const first = Math.max(0, Math.min(Math.floor(scroller.scrollTop / ROW) - SPARE_LINES, last - 1));
  body.style.cssText = `--pb-above: ${first * ROW}px; --pb-below: ${(lines.length - last) * ROW}px`;
  children(body, last - first, () => "tr").forEach((element, k) => drawLine(element, first + k));
  update(grid, { id: `pb-${KIND}`, "aria-rowcount": lines.length + 1 });
  drawBox();
  update(countNote, {}, found ? `Showing ${spelled(listed)} of ${spelled(rows.length)} rows.` : "");
  const others = data.problems > 1 ? ` And ${spelled(data.problems - 1)} more in this table.` : "";
  const problem = problemAt(cursor) ?? data.marks[0]?.[2];
  update(messageNote, { id: `pb-${KIND}-message` }, refusal || (problem ? problem + others : ""));
}

// Returns the message about a cell or about its whole row, if there is one.
function problemAt({ line, column }) {
  const [id] = lines[line];
  return marks.get(markKey(id, data.columns[column].field)) ?? marks.get(markKey(id, ""));
}

const cellId = (line, column) => `pb-${KIND}-${line}-${column}`;

function drawLine(element, line) {
  const { columns } = data;
  const row = lines[line];
  const { top, bottom, left, right } = selection();
  const inRange = line >= top && line <= bottom;
  const [header, ...cells] = children(element, columns.length + 1, (k) => (k ? "td" : "th"));
  // Messages name a row by its place in the whole table.
  const number = found && isEditable() ? rows.indexOf(row) + 1 : line + 1;
  const isBlank = row[0] === blankId;
  update(element, { role: "row", "aria-rowindex": line + 2, class: picked.has(row[0]) && "pb-picked" });
  update(header, { role: "rowheader", "aria-label": isBlank && "New row", class: inRange && "pb-in-range" }, isBlank ? "+" : String(number));
  cells.forEach((cell, column) => {
    const text = row[column + 1];
    const problem = problemAt({ line, column });
    const attributes = {
      role: "gridcell",
      id: cellId(line, column),
      class: line === cursor.line && column === cursor.column && "pb-cursor",
      title: problem ?? (text.length > WIDEST && text),
      "aria-selected": inRange && column >= left && column <= right,
      "aria-invalid": Boolean(problem),
      "aria-readonly": isEditable() && !columns[column].field,
    };
    update(cell, attributes, text);
  });
}

function drawBox() {
  const { heading, field, help } = data.columns[cursor.column];
  const problem = problemAt(cursor);
  const header = headerAt(cursor.column + 1);
  const left = header.left - leftEdge() + scroller.scrollLeft;
  box.style.cssText = `top: ${(cursor.line + 1) * ROW}px; left: ${left}px; width: ${header.width}px`;
  box.classList.toggle("pb-typing", Boolean(mode));
  box.classList.toggle("pb-on-top", cursor.column === 0); // Of a first column that stays put.
  box.readOnly = !field;
  update(box, {
    title: problem,
    "aria-label": `${data.title}, ${heading}, row ${cursor.line + 1}`,
    "aria-controls": grid.id,
    "aria-activedescendant": !mode && cellId(cursor.line, cursor.column),
    "aria-description": problem ?? (field && `${help} ${KEYS}`),
    "aria-invalid": Boolean(problem),
  });
  if (mode) {
    // It grows with its text, as far as the table's edge.
    const room = scroller.scrollLeft + scroller.clientWidth - left;
    if (box.scrollWidth > box.clientWidth) box.style.width = `${Math.min(box.scrollWidth + ROW, room)}px`;
  } else {
    box.value = lines[cursor.line][cursor.column + 1];
    untyped = box.value;
    if (hasFocus()) box.select();
  }
}

// Scrolls just far enough to show a cell.
function reveal({ line, column }) {
  draw(); // The table may have grown.
  scroller.scrollTop = within(scroller.scrollTop, (line + 2) * ROW - scroller.clientHeight, line * ROW);
  const pinned = isPinned() ? 1 : 0;
  if (column < pinned) return void (scroller.scrollLeft = 0);
  const cell = headerAt(column + 1);
  const covered = headerAt(pinned).right;
  const edge = leftEdge() + scroller.clientWidth;
  scroller.scrollLeft += within(0, Math.ceil(cell.right - edge), Math.floor(cell.left - covered));
}
