// The right pane of the review page: questions, corrections, what the drawing set states, and the reviewer's own changes.
import { PAGES, addAnswers, changeReview, changeSetting, changeSheet, state } from "./state.js";
import { IGNORE, confirmExcerpt, createHeadingMenu, getTableName, grid, showTab, showTarget, toggleRow } from "./tables.js";
import { byId, createBadge, createButton, createElement, replaceKeepingFocus } from "./work.js";

const createLine = (...children) => createElement("p", {}, ...children);
const createActions = (...children) => createElement("p", { className: "actions" }, ...children);
const createChoices = (choices = []) =>
  choices.map(({ label, answers, setting }) => createButton(label, () => (answers ? addAnswers(answers) : changeSetting(...setting))));

const createSheetsLink = (page) => state.review.drawings.length > 0 && createButton("Look at the sheets", () => showTab(PAGES, page), "link");

// Return a link that shows `target` in the left pane. `key` identifies it across redraws.
function createLink(key, target, ...children) {
  const link = createButton("", () => {
    state.chosen = key;
    showTarget(target);
    drawFindings();
  }, "link");
  link.append(...children.filter(Boolean));
  return Object.assign(link, { ariaPressed: key === state.chosen });
}

function createCard(key, target, title, ...body) {
  return createElement("article", { className: key === state.chosen ? "chosen" : "" }, createElement("h3", {}, createLink(key, target, ...title)), ...body);
}

function createAnswerField(subject, text) {
  return createElement("input", { placeholder: "Or type what it means", ariaLabel: `What “${text}” means`,
    onkeydown({ key, target }) {
      if (key === "Enter" && target.value.trim()) addAnswers([{ ...subject, means: target.value }]);
    } });
}

// Return the buttons that change the input at `target`, for what no answer can settle.
function createRepairs(target) {
  const [sheet, row, column] = target.cells?.[0] ?? [];
  const editCell = () => {
    showTarget(target);
    grid.field(Math.max(row, 0), Math.max(column, 0))?.focus();
  };
  if (sheet === undefined) return [createSheetsLink(target.region)];
  return [createButton("Edit the table", editCell), row >= 0 && createButton("Delete its row", () => toggleRow(sheet, row))];
}

// Return the controls that answer one text: a whole question, or an excerpt of a group.
function createAnswerControls(entry) {
  const { text, subject, clicks } = entry;
  if (!subject) return clicks.length ? createChoices(clicks) : createRepairs(entry);
  const answerColumn = (means) => means && addAnswers([{ ...subject, means }]);
  const menu = subject.column && !subject.cell && createHeadingMenu(`What the column “${text}” is`, "It is a column of…", "", answerColumn);
  return [...createChoices(clicks), menu, createAnswerField(subject, text)];
}

// Return the controls for recognized text: a note can be corrected or rejected, and a table edited.
function createConfirmationControls(question, excerpt) {
  const { text, subject, cells } = excerpt, confirm = createButton("It matches", () => confirmExcerpt(question, excerpt));
  if (!subject) return [confirm, cells.length ? createRepairs(excerpt)[0] : createElement("small", {}, "If not, choose it in the menu at the top.")];
  const correct = ({ target }) => {
    const field = createElement("textarea", { className: "correction", value: text, ariaLabel: "The note as the sheet has it" });
    const save = () => field.value.trim() && addAnswers([{ ...subject, means: field.value.trim().replace(/\s+/g, " ") }]);
    target.parentNode.replaceChildren(field, createButton("Use this text", save), createButton("Cancel", drawFindings));
    field.focus();
  };
  return [confirm, Object.assign(createButton("Correct it", () => {}), { onclick: correct }), createButton("Reject it", () => addAnswers([{ ...subject, means: IGNORE }]))];
}

function createExcerpt(question, excerpt) {
  const { text, ask, place, sheet } = excerpt, key = `excerpt ${place} ${text}`;
  const hasTarget = excerpt.cells.length || excerpt.region;
  const controls = excerpt.confirmation ? createConfirmationControls(question, excerpt) : createAnswerControls(excerpt);
  return createElement("li", { className: key === state.chosen ? "chosen" : "" },
    createLine(`“${text}” `, hasTarget ? createLink(key, excerpt, sheet ? `See ${sheet}` : "See it") : createSheetsLink()),
    ask !== question.ask && createElement("small", {}, ask),
    question.item && excerpt.is_for_reviewer && createElement("small", {}, "This one is for you to settle."), createActions(...controls));
}

function createQuestionCard(question) {
  const { text, ask, place, sheet, change, item, clicks, excerpts } = question, key = place + text + ask;
  const footer = createElement("small", {}, `It could change ${change}.`,
    item && ` If it is left, the letter asks the designer${excerpts.some((excerpt) => excerpt.is_for_reviewer) ? " about the rest" : ""}, as item ${item}.`,
    !item && " This is for you to settle; the designer is not asked.");
  if (excerpts.length) {
    const list = createElement("ol", { className: "excerpts" }, ...excerpts.map((excerpt) => createExcerpt(question, excerpt)));
    return createCard(key, question, [ask], list, createActions(...createChoices(clicks)), footer);
  }
  return createCard(key, question, [`“${text}”`], createLine(ask, " ", sheet ? createLink(key, question, `See ${sheet}`) : question.subject && !question.cells.length && createSheetsLink()),
    createActions(...createAnswerControls(question)), footer);
}

function createItemCard(item) {
  const { number, status, title, lines, instruction, clauses, clicks } = item;
  const choices = clicks?.length && createActions(createElement("small", {}, "If the drawings say so elsewhere:"), ...createChoices(clicks));
  const heading = [`${number}. `, createBadge(status ?? "pass", (status ?? item.state).toUpperCase()), ` ${title}`, status && item.state && ` (${item.state})`];
  return createCard(`item ${number}`, item, heading, ...lines.map((line) => createLine(line)), instruction && createLine(createElement("b", {}, instruction)), choices, createElement("small", {}, clauses.join("; ")));
}

function createProblemCard(problem) {
  const { place, message, clicks } = problem;
  return createCard(place + message, problem, [place || "The input"], createElement("p", { className: "problems" }, message),
    createActions(...(clicks?.length ? createChoices(clicks) : createRepairs(problem))));
}

function createFactLine({ label, value, sources, remark, texts, rejection }) {
  const links = sources.flatMap((source, index) =>
    [index > 0 && ", ", createLink(`fact ${label} ${value} ${index}`, source, source.sheet || "See it")]);
  return createLine(label && `${label}: `, createElement(label ? "b" : "span", {}, value), " · ", ...links,
    ...rejection ? [" · ", Object.assign(createButton("Reject", () => addAnswers(rejection), "link"), { ariaLabel: `Reject: ${value}` }),
      createElement("small", {}, `“${texts[0]}”`, texts.length > 1 && ` and ${texts.length - 1} more`)] : [],
    remark && createElement("small", { className: "remark" }, remark));
}

function createOverrideLine([key, message]) {
  const label = document.querySelector(`[data-setting][name="${key}"]`)?.labels[0].firstChild.textContent ?? key;
  return createLine(createElement("b", {}, `${label}. `), message);
}

function createAnswerLine(answer) {
  const meaning = { [IGNORE]: "is not applied", confirmed: "matches the sheet" }[answer.means] ?? `means “${answer.means}”`;
  return createLine(`“${answer.label ?? answer.word ?? answer.cell ?? answer.note ?? answer.column}”: ${meaning}. `,
    createButton("Take back", () => changeReview({ answers: state.review.answers.filter((other) => other !== answer) }), "link"));
}

function createRemovalLine(sheet, index) {
  const restore = () => {
    state.tab = index;
    changeSheet(index, { is_removed: false });
  };
  return sheet.is_removed && createLine(`${getTableName(sheet)}. `, createButton("Restore", restore, "link"));
}

export function drawFindings() {
  const { view, review } = state;
  const createSection = (title, nodes = []) => (nodes.length ? [createElement("h2", {}, `${title} (${nodes.length})`), ...nodes] : []);
  const createChip = (element) =>
    createElement("span", {}, createLink(element.id, element, element.id), " ", createBadge(element.status), ` ${element.ratio}`);
  const createChips = ([kind, elements]) => createElement("p", { className: "chips" }, createElement("b", {}, kind), ...elements.map(createChip));
  replaceKeepingFocus(byId("findings"), [
    ...createSection("To correct first", view.problems?.map(createProblemCard)),
    ...(view.elements ? [createElement("h2", {}, "Checked"), ...Map.groupBy(view.elements, ({ kind }) => kind).entries().map(createChips)] : []),
    ...createSection("Settings that the drawings override", Object.entries(view.overrides ?? {}).map(createOverrideLine)),
    ...createSection("Resolved", view.resolved?.map(createItemCard)),
    ...createSection("Questions", view.questions?.map(createQuestionCard)),
    ...createSection("Corrections", view.items?.map(createItemCard)),
    ...createSection("Design criteria on the drawings", view.criteria?.map(createFactLine)),
    ...createSection("Taken from the notes and details", view.facts?.map(createFactLine)),
    ...createSection("Your answers", review.answers.map(createAnswerLine)),
    ...createSection("Tables that you removed", review.sheets.map(createRemovalLine).filter(Boolean)),
    ...createSection("Warnings", view.warnings?.map((text) => createLine(text))),
  ]);
}
