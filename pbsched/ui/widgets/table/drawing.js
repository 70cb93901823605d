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
const TOOLS = {
  addRow: ["Add a row", "M8 3v10M3 8h10"],
  insertRow: ["Insert a row above", "M8 1.5v6M5 4.5h6M2 10h12v4H2z"],
  deleteRows: ["Delete the selected rows", "M2.5 4h11M6 4V2h4v2M4 4l.7 10h6.6L12 4"],
  fillDown: ["Fill down (Ctrl+D)", "M2 2h12v4H2zM8 6v8M5 11l3 3 3-3"],
  enlarge: ["Fill the window", "M2 6V2h4M10 2h4v4M14 10v4h-4M6 14H2v-4"],
};

const toolButton = ([name, [label, path]]) =>
  `<button type="button" name="${name}" title="${label}" aria-label="${label}"><svg viewBox="0 0 16 16"><path d="${path}"/></svg></button>`;

const FRAME = `
  <div class="pb-tools"><input type="search" placeholder="Search">${Object.entries(TOOLS).map(toolButton).join("")}</div>
  <div class="pb-scroller" tabindex="-1">
    <table role="grid" aria-multiselectable="true"><thead><tr role="row" aria-rowindex="1"></tr></thead><tbody></tbody></table>
    <input class="pb-box" type="text" autocomplete="off" autocapitalize="off" spellcheck="false" enterkeyhint="enter">
  </div>
  <p class="pb-count" role="status"></p>
  <p class="pb-message" role="status"></p>`;

function newTable() {
  const root = Object.assign(document.createElement("div"), { className: "pb-table", innerHTML: FRAME });
  const selectors = { searchBox: "[type=search]", scroller: ".pb-scroller", grid: "table", head: "thead tr", body: "tbody", box: ".pb-box", count: ".pb-count", message: ".pb-message" };
  const parts = Object.entries(selectors).map(([name, selector]) => [name, root.querySelector(selector)]);
  return {
    root,
    ...Object.fromEntries(parts),
    pending: [],
    blankId: newId(),
    cursor: { line: 0, column: 0 },
    corner: { line: 0, column: 0 }, // The other end of the selection.
    mode: null, // While a cell is typed: "replacing" its text, or "changing" it.
    scrolled: { top: 0, left: 0 },
  };
}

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
function longestTexts(rows, column) {
  const most = rows.reduce((length, row) => Math.max(length, row[column + 1].length), 0);
  const long = rows.map((row) => row[column + 1]).filter(({ length }) => length >= Math.min(most, WIDEST) * 0.6);
  const spread = long.filter((text, k) => k % Math.ceil(long.length / MOST_MEASURED) === 0);
  return [long.find(({ length }) => length === most) ?? "", ...new Set(spread)].map((text) => text.slice(0, WIDEST));
}

// Draws the headings. Each holds its column's longest texts unseen, which set the column's width.
function drawHead(table) {
  const { columns, title } = table.data;
  const [corner, ...headers] = children(table.head, columns.length + 1, () => "th");
  update(corner, { role: "columnheader", "aria-label": "Row" });
  headers.forEach((header, k) => {
    const order = table.sorted?.column === k && (table.sorted.sign > 0 ? "ascending" : "descending");
    update(header, { role: "columnheader", title: columns[k].help, "aria-sort": order });
    update(children(header, 1, () => "div")[0], { "data-longest": longestTexts(table.rows, k).join("\n") }, columns[k].heading);
  });
  update(table.grid, { "aria-label": title, "aria-readonly": !isEditable(table) });
  update(table.searchBox, { "aria-label": `Search ${title}` });
  table.searchBox.hidden = table.rows.length <= MOST_UNSEARCHED && !table.found;
  table.root.classList.toggle("pb-pinned", columns.length > MOST_UNPINNED);
  table.root.classList.toggle("pb-read-only", !isEditable(table));
  table.root.style.setProperty("--pb-digits", String(table.rows.length).length);
}

function draw(table) {
  const { lines, scroller, data } = table;
  const last = Math.min(lines.length, Math.ceil((scroller.scrollTop + innerHeight) / ROW) + SPARE_LINES);
  const first = Math.max(0, Math.min(Math.floor(scroller.scrollTop / ROW) - SPARE_LINES, last - 1));
  table.body.style.cssText = `--pb-above: ${first * ROW}px; --pb-below: ${(lines.length - last) * ROW}px`;
  children(table.body, last - first, () => "tr").forEach((element, k) => drawLine(table, element, first + k));
  update(table.grid, { id: `pb-${data.name}`, "aria-rowcount": lines.length + 1 });
  drawBox(table);
  const counts = [table.listed, table.rows.length].map((count) => count.toLocaleString("en"));
  update(table.count, {}, table.found ? `Showing ${counts.join(" of ")} rows.` : "");
  const others = data.problems > 1 ? ` And ${(data.problems - 1).toLocaleString("en")} more in this table.` : "";
  const problem = problemAt(table, table.cursor.line, table.cursor.column) ?? data.marks?.[0]?.[2];
  update(table.message, { id: `pb-${data.name}-message` }, table.refusal || (problem ? problem + others : ""));
}

// Returns the message about a cell or about its whole row, if there is one.
function problemAt(table, line, column) {
  const [id] = table.lines[line];
  return table.marks.get(markKey(id, table.data.columns[column].field)) ?? table.marks.get(markKey(id, ""));
}

const cellId = (table, line, column) => `pb-${table.data.name}-${line}-${column}`;

function drawLine(table, element, line) {
  const { columns } = table.data;
  const row = table.lines[line];
  const { top, bottom, left, right } = selection(table);
  const inRange = line >= top && line <= bottom;
  const [header, ...cells] = children(element, columns.length + 1, (k) => (k ? "td" : "th"));
  // Messages name a row by its place in the whole table.
  const number = table.found && isEditable(table) ? table.rows.indexOf(row) + 1 : line + 1;
  const isBlank = row[0] === table.blankId;
  update(element, { role: "row", "aria-rowindex": line + 2, class: table.picked.has(row[0]) && "pb-picked" });
  update(header, { role: "rowheader", "aria-label": isBlank && "New row", class: inRange && "pb-in-range" }, isBlank ? "+" : String(number));
  cells.forEach((cell, column) => {
    const text = row[column + 1];
    const problem = problemAt(table, line, column);
    const attributes = {
      role: "gridcell",
      id: cellId(table, line, column),
      class: line === table.cursor.line && column === table.cursor.column && "pb-cursor",
      title: problem ?? (text.length > WIDEST && text),
      "aria-selected": inRange && column >= left && column <= right,
      "aria-invalid": Boolean(problem),
      "aria-readonly": isEditable(table) && !columns[column].field,
    };
    update(cell, attributes, text);
  });
}

function drawBox(table) {
  const { box, scroller, cursor, data } = table;
  const { heading, field, help } = data.columns[cursor.column];
  const problem = problemAt(table, cursor.line, cursor.column);
  const header = table.head.children[cursor.column + 1].getBoundingClientRect();
  const left = header.left - scroller.getBoundingClientRect().left - scroller.clientLeft + scroller.scrollLeft;
  box.style.cssText = `top: ${(cursor.line + 1) * ROW}px; left: ${left}px; width: ${header.width}px`;
  box.classList.toggle("pb-typing", Boolean(table.mode));
  box.classList.toggle("pb-on-top", cursor.column === 0); // Of a first column that stays put.
  box.readOnly = !field;
  update(box, {
    title: problem,
    "aria-label": `${data.title}, ${heading}, row ${cursor.line + 1}`,
    "aria-controls": table.grid.id,
    "aria-activedescendant": !table.mode && cellId(table, cursor.line, cursor.column),
    "aria-description": problem ?? (field && `${help} ${KEYS}`),
    "aria-invalid": Boolean(problem),
  });
  if (table.mode) {
    // It grows with its text, as far as the table's edge.
    const room = scroller.scrollLeft + scroller.clientWidth - left;
    if (box.scrollWidth > box.clientWidth) box.style.width = `${Math.min(box.scrollWidth + ROW, room)}px`;
  } else {
    box.value = table.lines[cursor.line][cursor.column + 1];
    table.untyped = box.value;
    if (document.activeElement === box) box.select();
  }
}

// Scrolls just far enough to show a cell.
function reveal(table, { line, column }) {
  const { scroller, head } = table;
  draw(table); // The table may have grown.
  const within = (value, least, most) => Math.min(Math.max(value, least), most);
  scroller.scrollTop = within(scroller.scrollTop, (line + 2) * ROW - scroller.clientHeight, line * ROW);
  const pinned = table.root.classList.contains("pb-pinned") ? 1 : 0;
  if (column < pinned) return void (scroller.scrollLeft = 0);
  const cell = head.children[column + 1].getBoundingClientRect();
  const covered = head.children[pinned].getBoundingClientRect().right;
  const edge = scroller.getBoundingClientRect().left + scroller.clientLeft + scroller.clientWidth;
  scroller.scrollLeft += within(0, Math.ceil(cell.right - edge), Math.floor(cell.left - covered));
}
