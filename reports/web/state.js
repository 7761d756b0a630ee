// The state of the review page. It holds no rule: the server reads each cell, asks each question and gives each verdict.
import { byId, loadSession, postJson, saveSession } from "./work.js";

// Values of `state.tab` that are not the index of a sheet: the page to draw a box on, and a sentence on its sheet.
export const PAGES = -1, EXCERPT = -2;
const MAX_UNDO_STEPS = 100;
export const createReview = (fields) =>
  ({ review: 1, submittal: 1, settings: {}, sheets: [], drawings: [], files: {}, answers: [], previous: null, ...fields });

const session = loadSession("review") ?? {};
// `view` is the server's last response. `marked` has the cells of the finding whose key is `chosen`.
export const state = { review: createReview(session.review), tab: session.tab ?? 0, view: {}, marked: [], chosen: "", history: [] };
let latestRequest = 0, pendingCheck = Promise.resolve(), redraw;

export const onChecked = (callback) => (redraw = callback);
export const waitForCheck = () => pendingCheck;
export const isShown = (sheet) => sheet !== undefined && sheet.is_table !== false && !sheet.is_removed;
export const hasWork = () => state.review.sheets.length + state.review.drawings.length + Object.keys(state.review.files).length > 0;
export const omitPictures = () => ({ ...state.review, sheets: state.review.sheets.map((sheet) => ({ ...sheet, picture: "", boxes: {} })) });

export function check() {
  const request = ++latestRequest, { review, tab } = state;
  const isSaved = saveSession("review", { review, tab }) || saveSession("review", { review: omitPictures(), tab });
  window.onbeforeunload = isSaved ? null : () => true;
  byId("work").ariaBusy = "true";
  const response = hasWork() ? postJson("/review/check", omitPictures()) : Promise.resolve({});
  return (pendingCheck = response.catch((problems) => ({ problems })).then((view) => {
    if (request !== latestRequest) return pendingCheck;
    state.view = view;
    redraw();
    byId("work").ariaBusy = "false";
  }));
}

// Sheets are replaced and never mutated, so an undo step costs no copy of their pictures.
export function changeReview(changes) {
  state.history = [...state.history.slice(1 - MAX_UNDO_STEPS), state.review];
  state.review = { ...state.review, ...changes };
  return check();
}

export const changeSheet = (index, changes) => changeReview({ sheets: state.review.sheets.with(index, { ...state.review.sheets[index], ...changes }) });
export const changeSetting = (key, value) => changeReview({ settings: { ...state.review.settings, [key]: value } });
export const addAnswers = (answers) => changeReview({ answers: [...state.review.answers, ...answers] });

export function undo() {
  state.review = state.history.pop() ?? state.review;
  return check();
}
