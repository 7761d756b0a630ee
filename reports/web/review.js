// The review page: opening files, the toolbar, and redrawing after each check.
import { drawFindings } from "./findings.js";
import { parsePastedCells } from "./grid.js";
import { inheritHeadings, listTables } from "./headings.js";
import { save } from "./page.js";
import { onBox } from "./sheet.js";
import { PAGES, changeReview, changeSetting, check, createReview, hasWork, isShown, omitPictures, onChecked, state, undo, waitForCheck } from "./state.js";
import { createEdits, drawTables, grid, removeTable, showTab } from "./tables.js";
import { byId, download, onDrop, onFiles, postJson, showProblems, showVerdict, upload } from "./work.js";

const showMessage = (message) => showProblems([{ place: "", message }]);

// Append `sheets` to `keptSheets` under unique names, and show the first. `changes` are other fields of the review.
function addSheets(sheets, keptSheets = state.review.sheets, changes = {}) {
  const allSheets = [...keptSheets];
  for (const sheet of sheets) {
    let { name } = sheet;
    for (let count = 2; allSheets.some((other) => other.name === name); count++) name = `${sheet.name} ${count}`;
    allSheets.push({ ...sheet, name });
  }
  grid.clear();
  Object.assign(state, { view: {}, marked: [], tab: keptSheets.length });
  return changeReview({ sheets: allSheets, ...changes });
}

async function addTypedSheet(cells = []) {
  showProblems([]);
  await addSheets([{ file: "Typed cells", name: "Typed cells", edits: createEdits(cells) }]);
  grid.field(0, 0)?.focus();
}

function showProgress(text, value, max) {
  byId("doing").textContent = text;
  if (max) Object.assign(byId("progress"), { value, max });
  else byId("progress").removeAttribute("value");
}

async function readDrawing({ drawing, file, page_count: pageCount }) {
  for (let response = { done: 0 }; ; response = await postJson("/review/read", { drawing })) {
    if (response.sheets) return response;
    const step = response.done < pageCount ? `page ${response.done + 1} of ${pageCount}. Scanned pages take the longest.` : "gathering the schedules and notes";
    showProgress(`Reading ${file}: ${step}`, response.done, pageCount);
  }
}

// Resolve to "resubmittal", to "more", or to "" if the reviewer cancels.
function askPurpose() {
  const dialog = byId("which");
  dialog.returnValue = "";
  dialog.showModal();
  return new Promise((resolve) => (dialog.onclose = () => resolve(dialog.returnValue)));
}

function openReview(review) {
  grid.clear();
  Object.assign(state, { view: {}, marked: [], tab: 0 });
  return changeReview(createReview(review));
}

const toSavedDrawing = ({ drawing, file, pages }) => ({ digest: drawing, file, pages });

// Make the pages of a PDF that the review already holds available again. Its tables and edits stay as they are.
async function reattachDrawing(opened) {
  if (!state.review.drawings.some(({ digest }) => digest === opened.drawing)) {
    const { pages, sheets } = await readDrawing(opened);
    const { file } = state.review.sheets.find(({ digest }) => digest === opened.drawing);
    await changeReview({ drawings: [...state.review.drawings, toSavedDrawing({ ...opened, file, pages })],
      sheets: [...state.review.sheets, ...sheets.filter((sheet) => !isShown(sheet)).map((sheet) => ({ ...sheet, file }))] });
  }
  showTab(PAGES);
}

async function addContents(contents, isResubmittal) {
  await waitForCheck();
  const { review, view } = state;
  if (isResubmittal && !view.entries) return showMessage("This submittal has no result yet, so nothing can be compared with it.");
  const isKept = ({ file }) => !isResubmittal && contents.every((content) => content.file !== file);
  const texts = contents.filter(({ text }) => text !== undefined), drawings = contents.filter(({ drawing }) => drawing);
  await addSheets(contents.flatMap(({ sheets }) => sheets ?? []), review.sheets.filter(isKept), {
    files: { ...(isResubmittal && texts.length ? {} : review.files), ...Object.fromEntries(texts.map(({ file, text }) => [file, text])) },
    drawings: [...review.drawings.filter(isKept), ...drawings.map(toSavedDrawing)],
    ...isResubmittal && { previous: view.entries, submittal: review.submittal + 1 },
  });
  if (isResubmittal) {
    // This is part of the same undo step as the files.
    const sheets = inheritHeadings(listTables(review.sheets, view.columns), state.review.sheets, state.view.columns);
    if (sheets.some((sheet) => sheet.headings)) {
      state.review = { ...state.review, sheets };
      await check();
    }
  }
  const withoutTables = drawings.filter(({ sheets }) => !sheets.some(isShown));
  showProblems(withoutTables.map(({ file }) =>
    ({ place: file, message: "No schedule was found. If the set has one, choose its sheet below and drag a box around it." })));
  if (withoutTables.length) showTab(PAGES);
}

// Every file is read before any sheet is replaced, so a bad one costs nothing.
async function addFiles(files) {
  const opened = [];
  for (const file of files) {
    showProgress(`Opening ${file.name}`);
    opened.push(await upload("/review/open", [file]));
  }
  const saved = opened.find(({ review }) => review);
  if (saved) await openReview(saved.review);
  const isInReview = ({ drawing }) => drawing && [...state.review.sheets, ...state.review.drawings].some(({ digest }) => digest === drawing);
  for (const drawing of opened.filter(isInReview)) await reattachDrawing(drawing);
  const added = opened.filter((content) => !content.review && !isInReview(content));
  const purpose = added.length && (hasWork() ? await askPurpose() : "more");
  if (!purpose) return;
  for (const content of added.filter(({ drawing }) => drawing)) Object.assign(content, await readDrawing(content));
  await addContents(added, purpose === "resubmittal");
}

// Run `task` with the progress bar shown. Downloads are disabled meanwhile, since they would be of the earlier input.
async function runWithProgress(task) {
  if (!byId("busy").hidden) return;
  showProblems([]);
  byId("busy").hidden = false;
  drawButtons();
  try {
    await task();
  } catch (problems) {
    showProblems(problems);
  } finally {
    byId("busy").hidden = true;
    drawButtons();
  }
}

// Return whether the middle of the table `sheet` is inside the box of `request`.
function isInBox(sheet, { drawing, page, box }) {
  if (!isShown(sheet) || sheet.digest !== drawing || sheet.region?.[0] !== page) return false;
  const [left, top, right, bottom] = sheet.region[1], x = (left + right) / 2, y = (top + bottom) / 2;
  return box[0] < x && x < box[2] && box[1] < y && y < box[3];
}

// The tables in the box replace those that were found there before, which can be restored.
async function readBox(request) {
  showProgress("Reading the box");
  const { sheets, reason } = await postJson("/review/box", request);
  const { file } = state.review.drawings.find(({ digest }) => digest === request.drawing);
  const isReplaced = (sheet) => !reason && isInBox(sheet, request);
  const formatRows = ({ rows = [] }) => rows.filter((row) => row.length > 1).map((row) => JSON.stringify(row.map(([text]) => text)));
  const newRows = new Set(sheets.flatMap(formatRows));
  const isReadAgain = (sheet) => isReplaced(sheet) && !sheet.edits && formatRows(sheet).every((row) => newRows.has(row));
  const keptSheets = state.review.sheets.filter((sheet) => !isReadAgain(sheet)).map((sheet) => (isReplaced(sheet) ? { ...sheet, is_removed: true } : sheet));
  await addSheets(sheets.map((sheet) => ({ ...sheet, file })), keptSheets);
  if (reason) showMessage(`${reason.split(". ")[0].replace(/\.$/, "")}. Paste or type the schedule beside its picture.`);
  grid.field(0, 0)?.focus();
}

function drawButtons() {
  for (const id of ["letter", "download"]) byId(id).disabled = !state.view.verdict || !byId("busy").hidden;
}

// A menu's first option leaves the setting to the drawings, and says what that gives.
function drawSettings() {
  for (const field of document.querySelectorAll("[data-setting]")) {
    if (field.dataset.unset) field.options[0].text = state.view.unset_labels?.[field.name] ?? field.dataset.unset;
    if (field !== document.activeElement || field.options) field.value = state.review.settings[field.name] ?? "";
  }
  for (const remark of document.querySelectorAll("[data-override]")) {
    remark.textContent = state.view.overrides?.[remark.dataset.override] ?? "";
    remark.hidden = !remark.textContent;
  }
}

function drawPage() {
  const { review, view, history } = state;
  byId("welcome").hidden = hasWork();
  byId("desk").hidden = byId("verdict").hidden = byId("save").disabled = byId("new").disabled = !hasWork();
  byId("undo").disabled = !history.length;
  byId("submittal").textContent = review.submittal > 1 ? `Submittal ${review.submittal}` : "";
  showVerdict(view.verdict, "See what to correct first.");
  drawSettings();
  drawButtons();
  drawTables();
  drawFindings();
}

const onClick = (id, listener) => byId(id).addEventListener("click", listener);
const openFiles = (files) => runWithProgress(() => addFiles(files));
const downloadReport = (name) => (showProblems([]), download(`/review/${name}`, omitPictures(), name).catch(showProblems));
onClick("letter", () => downloadReport("corrections.docx"));
onClick("download", () => downloadReport(byId("report").value));
onClick("save", () => save(new Blob([JSON.stringify(state.review)]), `review-${state.review.submittal}.json`));
onClick("new", () => (showProblems([]), openReview({ settings: { checked_by: state.review.settings.checked_by ?? "" } })));
onClick("undo", undo);
onClick("type", () => addTypedSheet());
onClick("remove", () => removeTable(state.tab));
onClick("beside", ({ target }) => (target.ariaPressed = byId("schedule").classList.toggle("abreast")));
onClick("picture", () => byId("as-drawn").classList.toggle("enlarged"));
for (const field of document.querySelectorAll("[data-setting]")) field.addEventListener("change", () => changeSetting(field.name, field.value));
for (const input of document.querySelectorAll("input[type=file]")) onFiles(input, openFiles);
onDrop(openFiles);
onBox((request) => runWithProgress(() => readBox(request)));
document.addEventListener("paste", (event) => {
  if (event.target.closest?.("input, textarea")) return;
  const text = event.clipboardData.getData("text/plain");
  if (event.clipboardData.files.length && !text) openFiles([...event.clipboardData.files]);
  else if (text.trim()) event.preventDefault(), addTypedSheet(parsePastedCells(text));
});

onChecked(drawPage);
check().then(() => state.tab === PAGES && showTab(PAGES));
