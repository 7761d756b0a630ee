// The left pane of the review page: a tab for each table, with its picture and its grid.
import { Grid } from "./grid.js";
import { positionOver, showExcerpt, showPages } from "./sheet.js";
import { EXCERPT, PAGES, addAnswers, changeReview, changeSheet, isShown, state } from "./state.js";
import { byId, createButton, createElement, replaceKeepingFocus } from "./work.js";

export const IGNORE = "ignore";
const formatColumn = (column) => (column > 25 ? formatColumn(Math.floor(column / 26) - 1) : "") + String.fromCharCode(65 + (column % 26));
const omitKey = (object = {}, key) => Object.fromEntries(Object.entries(object).filter(([other]) => other !== key));
// A sheet may hold several tables. The column menus are those of the table at `focusedRow`.
let focusedRow = 0;
// The controls in the grid's headers, by what they show. Reusing them keeps the focus and an open menu.
let controls = new Map();

export function createEdits(cells, row = 0, column = 0) {
  return Object.fromEntries(cells.flatMap((line, down) => line.map((text, across) => [`${row + down},${column + across}`, text])));
}

export const grid = new Grid(byId("grid"), {
  tag: "textarea",
  after: byId("findings"),
  write(row, column, cells, { cell }) {
    const edits = cells.length === 1 && cells[0].length === 1 ? { [cell.at]: cells[0][0] } : createEdits(cells, row, column);
    changeSheet(cell.sheet, { edits: { ...state.review.sheets[cell.sheet].edits, ...edits } });
  },
  select(row, _column, { cell }) {
    const before = String(getColumns().map(({ key }) => key));
    focusedRow = row;
    if (before !== String(getColumns().map(({ key }) => key))) drawTables();
    drawMarks([cell.at]);
  },
});

export function getTableName({ name, file, title, number, region }) {
  const fullName = name.replace(`${file}, `, "");
  return title && region ? `${fullName.split(", ").slice(1).join(", ")} · ${number || `page ${region[0] + 1}`}` : fullName;
}

export function showTab(tab, page) {
  if (tab !== state.tab) {
    grid.clear();
    focusedRow = 0;
  }
  state.tab = tab;
  if (tab === PAGES) showPages(state.review.drawings, page);
  drawTables();
}

// Show a target from the server: its `cells` in their table, or its `region` on its sheet.
export function showTarget({ cells = [], region }) {
  state.marked = cells;
  if (region) {
    showExcerpt(state.review.drawings, region, (page) => showTab(PAGES, page));
    return showTab(EXCERPT);
  }
  if (cells.length && !cells.some(([sheet]) => sheet === state.tab)) showTab(cells[0][0]);
  else drawTables();
  byId("grid").querySelector(".marked")?.scrollIntoView({ block: "center", inline: "center" });
}

export function toggleRow(index, row) {
  const rows = new Set(state.review.sheets[index].deleted_rows);
  if (!rows.delete(row)) rows.add(row);
  return changeSheet(index, { deleted_rows: [...rows] });
}

// A table that was read stays in the review, so that the report names it and it can be restored.
export function removeTable(index) {
  const { sheets } = state.review;
  grid.clear();
  state.view = {};
  return sheets[index].rows?.length ? changeSheet(index, { is_removed: true }) : changeReview({ sheets: sheets.toSpliced(index, 1) });
}

export function createHeadingMenu(ariaLabel, emptyLabel, value, callback) {
  const options = [new Option(emptyLabel, ""), new Option("Ignore this column", IGNORE), ...state.view.headings.map((text) => new Option(text))];
  return Object.assign(createElement("select", { ariaLabel, onchange: ({ target }) => callback(target.value) }, ...options), { value });
}

// Return the server's entry for each column that can be given a heading, at the index of that column.
function getColumns() {
  const columns = [];
  for (const entry of state.view.columns?.[state.tab] ?? []) {
    if (!columns[entry.column] || entry.row <= focusedRow) columns[entry.column] = entry;
  }
  return columns;
}

function createColumnHeader(column, key, heading) {
  const letter = formatColumn(column);
  const setHeading = (value) => {
    const { headings } = state.review.sheets[state.tab];
    changeSheet(state.tab, { headings: value ? { ...headings, [key]: value } : omitKey(headings, key) });
  };
  const menu = key && createHeadingMenu(`What column ${letter} is`, "As read", heading, setHeading);
  return createElement("label", { className: heading && "typed" }, letter, menu);
}

function createRowHeader(row, isDeleted) {
  const label = `${isDeleted ? "Restore" : "Delete"} row ${row + 1}`;
  const button = createButton(isDeleted ? "Restore" : "✕", () => toggleRow(state.tab, row), "link");
  return createElement("span", {}, `${row + 1} `, Object.assign(button, { ariaLabel: label, title: label }));
}

function isInRange([sheet, row, column], key) {
  const [cellRow, cellColumn] = key.split(",").map(Number);
  return sheet === state.tab && (row >= 0 || column >= 0) && [cellRow, -1].includes(row) && [cellColumn, -1].includes(column);
}

function drawMarks(keys) {
  const boxes = keys.map((key) => state.review.sheets[state.tab]?.boxes?.[key]).filter(Boolean);
  byId("marks").replaceChildren(...boxes.map((box) => positionOver(createElement("span"), box)));
  byId("marks").firstChild?.scrollIntoView({ block: "nearest", inline: "nearest" });
}

function drawGrid(sheet) {
  const { view, tab, marked } = state, rows = view.grids?.[tab] ?? [], columns = getColumns(), previousControls = controls;
  const questioned = [...view.questions ?? [], ...view.problems ?? []].flatMap((entry) => [entry, ...entry.excerpts ?? []]).flatMap(({ cells }) => cells ?? []);
  const isIn = (ranges, key) => ranges.some((range) => isInRange(range, key));
  const getControl = (create, ...values) => {
    const key = JSON.stringify(values);
    return controls.set(key, previousControls.get(key) ?? create(...values)).get(key);
  };
  const describeCell = (cell, row) => {
    const column = Number(cell.at.split(",")[1]);
    const classes = [cell.state, isIn(questioned, cell.at) && "asked", isIn(marked, cell.at) && "marked"];
    return { ...cell, sheet: tab, state: classes.filter(Boolean).join(" "), name: `Row ${row + 1}, column ${formatColumn(column)}` };
  };
  controls = new Map();
  const columnCount = rows[0]?.reduce((sum, { span }) => sum + span, 0) ?? 0;
  const headers = Array.from({ length: columnCount }, (_, column) =>
    getControl(createColumnHeader, column, columns[column]?.key, sheet.headings?.[columns[column]?.key] ?? ""));
  const focusedHeader = document.activeElement.closest("#grid th");
  grid.draw(["", ...headers], rows.map((cells, row) => {
    const isDeleted = sheet.deleted_rows?.includes(row) ?? false;
    const head = isDeleted || cells.some(({ text }) => text) ? getControl(createRowHeader, row, isDeleted) : `${row + 1}`;
    return { head, state: isDeleted ? "deleted" : "", cells: cells.map((cell) => describeCell(cell, row)) };
  }));
  focusedHeader?.querySelector("button, select")?.focus({ preventScroll: true });
  drawMarks(rows.flat().map(({ at }) => at).filter((key) => isIn(marked, key)));
}

// Record that one recognized text of `question` matches its sheet, and show the next.
export async function confirmExcerpt(question, excerpt) {
  const next = question.excerpts.find((other) => other !== excerpt);
  await addAnswers([excerpt.confirmation]);
  if (next) showTarget(next);
}

function drawRecognitionNotice(sheet) {
  const question = state.view.questions?.find((entry) => entry.is_confirmation);
  const excerpt = question?.excerpts.find((entry) => entry.cells[0]?.[0] === state.tab);
  byId("recognized").hidden = !sheet?.is_recognized;
  replaceKeepingFocus(byId("recognized"), ["This table was read from a picture. ", ...excerpt ? ["Compare each cell with the sheet, and type over any that differs. ",
    createButton("It matches the sheet", () => confirmExcerpt(question, excerpt), "primary")] : []]);
}

// Return the tab to show, since a removal or an undo can invalidate `state.tab`.
function getValidTab() {
  const { review: { sheets, drawings }, tab } = state;
  if (tab < 0 ? drawings.length && (tab === PAGES || byId("excerpt-title").textContent) : isShown(sheets[tab])) return tab;
  return sheets.some(isShown) ? sheets.findIndex(isShown) : drawings.length ? PAGES : 0;
}

export function drawTables() {
  if (getValidTab() !== state.tab) return showTab(getValidTab());
  const { review, tab } = state, sheet = isShown(review.sheets[tab]) ? review.sheets[tab] : null;
  const createTab = (text, index) =>
    Object.assign(createButton(text, () => showTab(index)), { ariaPressed: index === tab, title: review.sheets[index]?.name ?? "" });
  const createRemover = (file) => createButton(`Remove ${file}`, () => changeReview({ files: omitKey(review.files, file) }), "link");
  replaceKeepingFocus(byId("tabs"), [...review.sheets.map((other, index) => isShown(other) && createTab(getTableName(other), index)),
    review.drawings.length && createTab("Draw a box", PAGES), ...Object.keys(review.files).map(createRemover)]);
  byId("pages").hidden = tab !== PAGES;
  byId("excerpt").hidden = tab !== EXCERPT;
  byId("schedule").hidden = byId("sheet-tools").hidden = !sheet;
  byId("as-drawn").hidden = byId("beside").hidden = !sheet?.picture;
  drawRecognitionNotice(sheet);
  if (!sheet) return;
  if (sheet.picture && byId("picture").src !== sheet.picture) byId("picture").src = sheet.picture;
  drawGrid(sheet);
}
