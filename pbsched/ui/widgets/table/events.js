// Listens to the keys, the pointer and the clipboard, and joins a table to Streamlit's page.

const ARROWS = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] };
const FAR = 1e9;

// Does what a key means, and returns false if the browser should handle it.
function press(event) {
  const { key, shiftKey: shift } = event;
  const control = (event.ctrlKey || event.metaKey) && !event.altKey; // AltGr types a character.
  const { line, column } = shift ? corner : cursor;
  const page = Math.max(1, Math.floor(scroller.clientHeight / ROW) - 2);
  const wasEscaped = isEscaped;
  if (key !== "Shift") isEscaped = key === "Escape" && !mode;
  if (mode === "changing" && ["ArrowLeft", "ArrowRight", "Home", "End"].includes(key)) return false;
  if (key in ARROWS && !event.altKey) {
    const [down, right] = ARROWS[key].map((step) => step * (control ? FAR : 1));
    moveTo(control && down > 0 ? listed - 1 : line + down, column + right, shift);
  } else if (key === "Home") moveTo(control ? 0 : line, 0, shift);
  else if (key === "End") moveTo(control ? listed - 1 : line, FAR, shift);
  else if (key === "PageUp" && !control) moveTo(line - page, column, shift);
  else if (key === "PageDown" && !control) moveTo(line + page, column, shift);
  else if (key === "Enter" && control && mode) fillWithTyped();
  else if (key === "Enter") enter(shift);
  else if (key === "Tab") return !wasEscaped && tab(shift);
  else if (key === "F2") beginChanging();
  else if (key === "Escape" && mode) mode = null;
  else if (key === "Escape" && root.matches(".pb-enlarged")) COMMANDS.enlarge();
  else if (key === "Escape") return false;
  else if (control) return shortcut(key.toLowerCase(), shift);
  else if (mode) return false;
  else if (key === " " && shift) selectRows(line, true);
  else if (key === "Delete" || key === "Backspace") (wholeRows && isEditable() ? COMMANDS.deleteRows : clear)();
  else return false;
  return true;
}

function fillWithTyped() {
  mode = null;
  paste([[box.value]]);
}

// After Tab along a row, Enter goes back to the column where that began.
function enter(backwards) {
  const column = firstTabbed ?? cursor.column;
  commit();
  moveTo(cursor.line + (backwards ? -1 : 1), column);
}

// Goes on to the next cell that can be typed in. Returns false at either end of the table.
function tab(backwards) {
  const first = firstTabbed ?? cursor.column;
  commit();
  const width = data.columns.filter(({ field }) => field).length;
  const next = cursor.line * width + Math.min(cursor.column, width - 1) + (backwards ? -1 : 1);
  if (next < 0 || next >= lines.length * width) return false;
  moveTo(Math.floor(next / width), next % width);
  if (next % width && !backwards) firstTabbed = first;
  return true;
}

function shortcut(letter, shift) {
  if (letter === "d") {
    commit();
    COMMANDS.fillDown();
  } else if (mode) return false;
  else if (letter === "a") selectColumns(0, FAR);
  else if (letter === "f" && !searchBox.hidden) searchBox.focus();
  else if (letter === "s" && shift && !isEditable()) sortBy(cursor.column);
  else if (["z", "y"].includes(letter) && isEditable()) post({ action: letter === "y" || shift ? "redo" : "undo" });
  else return false;
  return true;
}

// Returns the line and column under the pointer. The headings and row numbers are at -1.
function under({ clientX: x, clientY: y }) {
  const top = y - scroller.getBoundingClientRect().top - scroller.clientTop;
  const place = [...head.children].findIndex((header) => x < header.getBoundingClientRect().right);
  return {
    line: top >= 0 && top < ROW ? -1 : Math.floor((top + scroller.scrollTop) / ROW) - 1,
    column: place < 0 ? FAR : place - 1,
  };
}

// A tap comes here too, once the browser knows that it is no swipe.
function pressPointer(event) {
  const { line, column } = under(event);
  const isResizing = event.target.matches("th div") && event.offsetX > event.target.clientWidth - 14;
  if (event.target === scroller || isResizing || (event.target === box && (mode || event.button))) return;
  event.preventDefault();
  const isSecondTap = isTouch && event.target === box && hasFocus();
  if (isSecondTap) box.blur(); // The keyboard on the screen comes up only for a new focus.
  if (isSecondTap || !mode) box.inputMode = isTouch && !isSecondTap ? "none" : "text";
  box.focus({ preventScroll: true });
  if (line < 0 && column < 0) selectColumns(0, FAR);
  else if (line < 0 && isEditable()) selectColumns(event.shiftKey ? cursor.column : column, column);
  else if (line < 0) sortBy(column);
  else if (column < 0) selectRows(line, event.shiftKey);
  else if (event.target === box && (isSecondTap || event.detail === 2)) beginChanging();
  else moveTo(line, column, event.shiftKey);
  const picks = data.picked && column < 0 && line >= 0 && line < listed && !event.shiftKey;
  if (picks) post({ action: "pick", ids: [cursor.id] });
  if (line >= 0 && !mode && !isTouch && !event.button) drag();
}

// Extends the selection until the button is let go.
function drag() {
  const dragging = new AbortController();
  const byRows = wholeRows;
  const extend = (event) => {
    const { line, column } = under(event);
    const row = line < 0 ? corner.line - 1 : line;
    if (byRows) selectRows(row, true);
    else moveTo(row, column, true);
    draw();
  };
  addEventListener("mousemove", extend, { signal: dragging.signal });
  addEventListener("mouseup", () => dragging.abort(), { signal: dragging.signal });
}

function copy(event) {
  const cells = mode ? [[box.value.slice(box.selectionStart, box.selectionEnd)]] : selectedCells();
  event.clipboardData.setData("text/plain", toClipboard(cells));
  event.preventDefault();
  if (event.type === "cut" && mode) box.setRangeText("");
  else if (event.type === "cut") clear();
}

function pasteText(event) {
  const text = event.clipboardData.getData("text/plain");
  event.preventDefault();
  if (!text || !isEditable()) return;
  if (text.length > MOST_PASTED) return void (refusal = "Nothing was pasted: it is over 10 MB. Use Open for a file.");
  const block = fromClipboard(text);
  if (mode && block.length === 1 && block[0].length === 1) box.setRangeText(block[0][0], box.selectionStart, box.selectionEnd, "end");
  else {
    mode = null;
    paste(block);
  }
}

// Listens for an event, and draws the table after it.
function on(target, type, handle) {
  const isKey = type === "keydown"; // Keys are caught on the window, ahead of Streamlit's shortcuts.
  const listener = (event) => {
    if (isKey && event.target !== target) return;
    if (["keydown", "mousedown", "paste"].includes(type)) refusal = "";
    handle(event);
    finishRow();
    draw();
  };
  (isKey ? window : target).addEventListener(type, listener, isKey);
}

function beginTyping() {
  mode ??= "replacing";
  wholeRows = false;
  reveal(cursor);
}

function listen() {
  on(box, "keydown", (event) => {
    if (event.isComposing || event.keyCode === 229) return event.stopPropagation(); // An input method's key.
    const wasTyping = mode;
    const handled = press(event);
    if (handled) event.preventDefault();
    if (handled || wasTyping) event.stopPropagation();
    if (handled) followCursor();
  });
  on(box, "compositionstart", beginTyping);
  on(box, "input", beginTyping);
  on(box, "focus", () => {}); // Drawing selects its text.
  // A cell stays open while the user looks at another window.
  on(box, "blur", () => hasFocus() || commit());
  on(box, "copy", copy);
  on(box, "cut", copy);
  on(box, "paste", pasteText);
  on(scroller, "mousedown", pressPointer);
  on(scroller, "scroll", () => root.isConnected && (scrolled = { top: scroller.scrollTop, left: scroller.scrollLeft }));
  on(searchBox, "input", () => {
    search();
    moveTo(0, cursor.column);
  });
  on(searchBox, "keydown", ({ key }) => key === "Enter" && box.focus());
  for (const button of buttons) {
    on(button, "click", () => {
      box.focus({ preventScroll: true });
      COMMANDS[button.name]();
    });
  }
  // A tap on a link or a button must find the cell sent already.
  addEventListener("pointerdown", (event) => {
    isTouch = event.pointerType === "touch";
    if (mode && !scroller.contains(event.target)) box.blur();
  }, true);
  addEventListener("beforeunload", (event) => mode && event.preventDefault());
  new ResizeObserver(draw).observe(grid);
}

// Scrolls the page too, if the cursor has left the window.
function followCursor() {
  drawBox();
  if (!wholeRows && corner.id === cursor.id) box.scrollIntoView({ block: "nearest", inline: "nearest" });
}

// Scrolls to a row that has just been picked or marked, unless the user is at work in the table.
function point(earlier) {
  const [mark] = data.marks;
  const isNewPick = picked.size && String(data.picked) !== String(earlier?.picked);
  const isNewMark = mark && String(mark) !== String(earlier?.marks[0]);
  if (!(isNewPick || isNewMark) || hasFocus()) return;
  if (isNewPick && found && data.picked.some((id) => !found.has(id))) endSearch();
  if (isNewMark) moveTo(placeOf(mark[0], lines), data.columns.findIndex(({ field }) => field === mark[1]));
  else moveTo(placeOf(data.picked[0], lines), 0);
}

// Scrolls to the first row that Undo or Redo has changed. The cursor stays, as keys may be on their way.
function revealChange(earlierRows) {
  const [id] = rows.find((row, k) => String(row) !== String(earlierRows[k])) ?? [];
  const line = placeOf(id, lines);
  if (line >= 0) reveal({ line, column: cursor.column });
}

export default function ({ data: packed, parentElement, setStateValue }) {
  const earlier = data;
  const received = JSON.parse(packed);
  const isAnotherTable = earlier && earlier.name !== received.name;
  if (isAnotherTable) {
    commit();
    pending = []; // The outbox still has them.
  }
  data = received;
  send = data.inDialog ? setStateValue : null;
  const wasUndone = ["undo", "redo"].includes(pending.at(-1)?.action) && !mode;
  receive(earlier);
  if (!earlier) listen();
  const isMounted = root.parentElement === parentElement;
  if (!isMounted) parentElement.append(root);
  drawHead();
  draw();
  if (!isMounted) scroller.scrollTo(scrolled);
  if (isAnotherTable || (earlier && earlier.view !== data.view && earlier.session === data.session)) {
    endSearch();
    moveTo(0, 0);
  }
  point(earlier);
  if (wasUndone) revealChange(earlier.rows);
  draw();
}
