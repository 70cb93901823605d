// Listens to the keys, the pointer and the clipboard, and joins a table to Streamlit's page.

const tables = new Map(); // By name. One that leaves the page keeps its cursor and its search.
const ARROWS = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] };
const FAR = 1e9;

// Does what a key means, and returns false if the browser should handle it.
function press(table, event) {
  const { key, shiftKey: shift } = event;
  const control = (event.ctrlKey || event.metaKey) && !event.altKey; // AltGr types a character.
  const { line, column } = shift ? table.corner : table.cursor;
  const page = Math.max(1, Math.floor(table.scroller.clientHeight / ROW) - 2);
  const wasEscaped = table.isEscaped;
  if (key !== "Shift") table.isEscaped = key === "Escape" && !table.mode;
  if (table.mode === "changing" && ["ArrowLeft", "ArrowRight", "Home", "End"].includes(key)) return false;
  if (key in ARROWS && !event.altKey) {
    const [down, right] = ARROWS[key].map((step) => step * (control ? FAR : 1));
    moveTo(table, control && down > 0 ? table.listed - 1 : line + down, column + right, shift);
  } else if (key === "Home") moveTo(table, control ? 0 : line, 0, shift);
  else if (key === "End") moveTo(table, control ? table.listed - 1 : line, FAR, shift);
  else if (key === "PageUp" && !control) moveTo(table, line - page, column, shift);
  else if (key === "PageDown" && !control) moveTo(table, line + page, column, shift);
  else if (key === "Enter" && control && table.mode) fillWithTyped(table);
  else if (key === "Enter") enter(table, shift);
  else if (key === "Tab") return !wasEscaped && tab(table, shift);
  else if (key === "F2") beginChanging(table);
  else if (key === "Escape" && table.mode) table.mode = null;
  else if (key === "Escape" && table.root.matches(".pb-enlarged")) COMMANDS.enlarge(table);
  else if (key === "Escape") return false;
  else if (control) return shortcut(table, key.toLowerCase(), shift);
  else if (table.mode) return false;
  else if (key === " " && shift) selectRows(table, line, true);
  else if (key === "Delete" || key === "Backspace") (table.wholeRows && isEditable(table) ? COMMANDS.deleteRows : clear)(table);
  else return false;
  return true;
}

function fillWithTyped(table) {
  table.mode = null;
  paste(table, [[table.box.value]]);
}

// After Tab along a row, Enter goes back to the column where that began.
function enter(table, backwards) {
  const column = table.firstTabbed ?? table.cursor.column;
  commit(table);
  moveTo(table, table.cursor.line + (backwards ? -1 : 1), column);
}

// Goes on to the next cell that can be typed in. Returns false at either end of the table.
function tab(table, backwards) {
  const first = table.firstTabbed ?? table.cursor.column;
  commit(table);
  const width = table.data.columns.filter(({ field }) => field).length;
  const next = table.cursor.line * width + Math.min(table.cursor.column, width - 1) + (backwards ? -1 : 1);
  if (next < 0 || next >= table.lines.length * width) return false;
  moveTo(table, Math.floor(next / width), next % width);
  if (next % width && !backwards) table.firstTabbed = first;
  return true;
}

function shortcut(table, letter, shift) {
  if (letter === "d") {
    commit(table);
    COMMANDS.fillDown(table);
  } else if (table.mode) return false;
  else if (letter === "a") selectColumns(table, 0, FAR);
  else if (letter === "f" && !table.searchBox.hidden) table.searchBox.focus();
  else if (letter === "s" && shift && !isEditable(table)) sortBy(table, table.cursor.column);
  else if (["z", "y"].includes(letter) && isEditable(table)) post(table, { action: letter === "y" || shift ? "redo" : "undo" });
  else return false;
  return true;
}

// Returns the line and column under the pointer. The headings and row numbers are at -1.
function under(table, { clientX: x, clientY: y }) {
  const { scroller, head } = table;
  const top = y - scroller.getBoundingClientRect().top - scroller.clientTop;
  const place = [...head.children].findIndex((header) => x < header.getBoundingClientRect().right);
  return {
    line: top >= 0 && top < ROW ? -1 : Math.floor((top + scroller.scrollTop) / ROW) - 1,
    column: place < 0 ? FAR : place - 1,
  };
}

// A tap comes here too, once the browser knows that it is no swipe.
function pressPointer(table, event) {
  const { box, cursor } = table;
  const { line, column } = under(table, event);
  const isResizing = event.target.matches("th div") && event.offsetX > event.target.clientWidth - 14;
  if (event.target === table.scroller || isResizing || (event.target === box && (table.mode || event.button))) return;
  event.preventDefault();
  const isSecondTap = table.isTouch && event.target === box && document.activeElement === box;
  if (isSecondTap) box.blur(); // The keyboard on the screen comes up only for a new focus.
  if (isSecondTap || !table.mode) box.inputMode = table.isTouch && !isSecondTap ? "none" : "text";
  box.focus({ preventScroll: true });
  if (line < 0 && column < 0) selectColumns(table, 0, FAR);
  else if (line < 0 && isEditable(table)) selectColumns(table, event.shiftKey ? cursor.column : column, column);
  else if (line < 0) sortBy(table, column);
  else if (column < 0) selectRows(table, line, event.shiftKey);
  else if (event.target === box && (isSecondTap || event.detail === 2)) beginChanging(table);
  else moveTo(table, line, column, event.shiftKey);
  const picks = table.data.picked && column < 0 && line >= 0 && line < table.listed && !event.shiftKey;
  if (picks) post(table, { action: "pick", ids: [table.cursor.id] });
  if (line >= 0 && !table.mode && !table.isTouch && !event.button) drag(table);
}

// Extends the selection until the button is let go.
function drag(table) {
  const dragging = new AbortController();
  const { wholeRows } = table;
  const extend = (event) => {
    const { line, column } = under(table, event);
    const row = line < 0 ? table.corner.line - 1 : line;
    if (wholeRows) selectRows(table, row, true);
    else moveTo(table, row, column, true);
    draw(table);
  };
  addEventListener("mousemove", extend, { signal: dragging.signal });
  addEventListener("mouseup", () => dragging.abort(), { signal: dragging.signal });
}

function copy(table, event) {
  const { box } = table;
  const cells = table.mode ? [[box.value.slice(box.selectionStart, box.selectionEnd)]] : selectedCells(table);
  event.clipboardData.setData("text/plain", toClipboard(cells));
  event.preventDefault();
  if (event.type === "cut" && table.mode) box.setRangeText("");
  else if (event.type === "cut") clear(table);
}

function pasteText(table, event) {
  const text = event.clipboardData.getData("text/plain");
  event.preventDefault();
  if (!text || !isEditable(table)) return;
  if (text.length > MOST_PASTED) return void (table.refusal = "Nothing was pasted: it is over 10 MB. Use Open for a file.");
  const block = fromClipboard(text);
  const { box } = table;
  if (table.mode && block.length === 1 && block[0].length === 1) box.setRangeText(block[0][0], box.selectionStart, box.selectionEnd, "end");
  else {
    table.mode = null;
    paste(table, block);
  }
}

function listen(table) {
  const { root, box, scroller, searchBox } = table;
  // Keys are caught on the window, ahead of Streamlit's own shortcuts.
  const on = (target, type, handle) =>
    (type === "keydown" ? window : target).addEventListener(type, (event) => {
      if (type === "keydown" && event.target !== target) return;
      if (["keydown", "mousedown", "paste"].includes(type)) table.refusal = "";
      handle(event);
      finishRow(table);
      draw(table);
    }, type === "keydown");
  const beginTyping = () => {
    table.mode ??= "replacing";
    table.wholeRows = false;
    reveal(table, table.cursor);
  };
  on(box, "keydown", (event) => {
    if (event.isComposing || event.keyCode === 229) return event.stopPropagation(); // An input method's key.
    const wasTyping = table.mode;
    const handled = press(table, event);
    if (handled) event.preventDefault();
    if (handled || wasTyping) event.stopPropagation();
    if (handled) followCursor(table);
  });
  on(box, "compositionstart", beginTyping);
  on(box, "input", beginTyping);
  on(box, "focus", () => {}); // Drawing selects its text.
  // A cell stays open while the user looks at another window.
  on(box, "blur", () => document.activeElement === box || commit(table));
  on(box, "copy", (event) => copy(table, event));
  on(box, "cut", (event) => copy(table, event));
  on(box, "paste", (event) => pasteText(table, event));
  on(scroller, "mousedown", (event) => pressPointer(table, event));
  on(scroller, "scroll", () => root.isConnected && (table.scrolled = { top: scroller.scrollTop, left: scroller.scrollLeft }));
  on(searchBox, "input", () => {
    search(table, searchBox.value);
    moveTo(table, 0, table.cursor.column);
  });
  on(searchBox, "keydown", ({ key }) => key === "Enter" && box.focus());
  for (const button of root.querySelectorAll("button")) {
    on(button, "click", () => {
      box.focus({ preventScroll: true });
      COMMANDS[button.name](table);
    });
  }
  // A tap on a link or a button must find the cell sent already.
  addEventListener("pointerdown", (event) => {
    table.isTouch = event.pointerType === "touch";
    if (table.mode && !scroller.contains(event.target)) box.blur();
  }, true);
  addEventListener("beforeunload", (event) => table.mode && event.preventDefault());
  new ResizeObserver(() => draw(table)).observe(table.grid);
}

// Scrolls the page too, if the cursor has left the window.
function followCursor(table) {
  drawBox(table);
  if (!table.wholeRows && table.corner.id === table.cursor.id) table.box.scrollIntoView({ block: "nearest", inline: "nearest" });
}

// Scrolls to a row that has just been picked or marked, unless the user is at work in the table.
function point(table, earlier) {
  const { picked, marks: [mark] = [], columns } = table.data;
  const isNewPick = picked?.length && String(picked) !== String(earlier?.picked);
  const isNewMark = mark && String(mark) !== String(earlier?.marks[0]);
  if (!(isNewPick || isNewMark) || document.activeElement === table.box) return;
  if (isNewPick && picked.some((id) => table.found?.has(id) === false)) search(table, (table.searchBox.value = ""));
  const line = table.lines.findIndex(([id]) => id === (isNewMark ? mark[0] : picked[0]));
  moveTo(table, line, isNewMark ? columns.findIndex(({ field }) => field === mark[1]) : 0);
}

// Scrolls to the first row that Undo or Redo has changed. The cursor stays, as keys may be on their way.
function revealChange(table, earlierRows) {
  const [id] = table.rows.find((row, k) => String(row) !== String(earlierRows[k])) ?? [];
  const line = table.lines.findIndex((row) => row[0] === id);
  if (line >= 0) reveal(table, { line, column: table.cursor.column });
}

export default function ({ data: packed, parentElement, setStateValue }) {
  const data = JSON.parse(packed);
  const isNew = !tables.has(data.name);
  const table = tables.get(data.name) ?? tables.set(data.name, newTable()).get(data.name);
  const earlier = table.data;
  table.send = data.inDialog ? setStateValue : null;
  const wasUndone = ["undo", "redo"].includes(table.pending.at(-1)?.action) && !table.mode;
  receive(table, data);
  if (isNew) listen(table);
  const isMounted = table.root.parentElement === parentElement;
  if (!isMounted) parentElement.append(table.root);
  drawHead(table);
  draw(table);
  if (!isMounted) table.scroller.scrollTo(table.scrolled);
  if (earlier && earlier.view !== data.view && earlier.session === data.session) {
    search(table, (table.searchBox.value = ""));
    moveTo(table, 0, 0);
  }
  point(table, earlier);
  if (wasUndone) revealChange(table, earlier.rows);
  draw(table);
}
