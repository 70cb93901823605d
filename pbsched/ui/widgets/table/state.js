// All that a table remembers. Each KIND of table has its own copy of these scripts, and so of these
// variables. One that leaves the page keeps its cursor and its search.
//
// A row is its id followed by its cells. A "line" is a place among the rows that are listed, which
// a search may narrow. The last line of a table that can be edited is a blank one, for a new row.

let data; // Python's last word on the table.
let send; // In a dialog, the function that sends edits in the outbox's place.
let pending = []; // The edits that Python has yet to take.
let rows; // Python's rows, with the pending edits on top.
let marks; // The messages about cells, by `markKey`.
let picked; // The ids of the rows that are picked in the chart.
let found; // During a search, the ids of the rows that are listed.
let sorted; // The column that the lines are sorted by, and a sign for the direction.
let lines; // The rows that are listed, and then the blank one.
let listed; // How many they are without the blank one.
let idCount = 0;
let blankId = newId();

let cursor = { line: 0, column: 0 };
let corner = { line: 0, column: 0 }; // The other end of the selection.
let wholeRows; // Whether rows were selected as such, so that Delete removes them.
let firstTabbed; // The column in which a run of Tabs began.
let mode; // While a cell is typed: "replacing" its text, or "changing" it.
let untyped; // What that cell held before.
let unfinished; // The id of a typed row that the user has yet to leave.
let isEscaped; // Whether the last key was an Escape that lets Tab leave the table.
let isTouch; // Whether the last pointer was a finger.
let refusal; // Why the last paste did nothing.
let scrolled = { top: 0, left: 0 };

function newId() {
  return `new ${++idCount}`;
}
