// The building page. It holds no rule, and never reads the project: the server makes each edit and gives each verdict.
import { Grid } from "./grid.js";
import { postJson, createBadge, createButton, byId, download, createElement, onDrop, onFiles, loadSession, replaceKeepingFocus, saveSession, showVerdict, showProblems, upload } from "./work.js";

const UNDO_STEPS = 100;
// `project` has name, source and data. Each step of `undone` and `done` is a project.
let { project, done = [], shown = { table: "wall", selected: "", story: "", plane: 0, columns: {}, tabs: [] } } = loadSession("building") ?? {};
let undone = [], view, statuses, flips = [], queue = Promise.resolve(), waiting = 0, remediesFor;

const table = () => view.tables.find(({ name }) => name === shown.table);
const request = (more) => ({ data: project.data, ...shown, ...more });

// Each edit starts from the result of the one before, so they go one at a time.
function enqueue(task) {
  waiting++;
  byId("work").ariaBusy = "true";
  queue = queue.then(task).catch(showProblems).finally(() => {
    if (--waiting) return;
    if (view) draw();
    byId("work").ariaBusy = "false";
  });
}

function become(next) {
  if (project && (next.data !== project.data || next.source !== project.source)) {
    done = [...done.slice(1 - UNDO_STEPS), project];
    undone = [];
  }
  project = next;
}

async function check(edit) {
  const found = await postJson("/building/check", request({ edit }));
  if (edit) become({ ...project, data: found.data });
  if (found.elements && found.data !== view?.data) {
    flips = found.elements.filter(({ id, status }) => statuses?.has(id) && statuses.get(id).status !== status)
      .map((now) => ({ now, before: statuses.get(now.id) }));
    statuses = new Map(found.elements.map((element) => [element.id, element]));
  }
  view = found;
  if (found.elements) Object.assign(shown, { story: found.story, plane: found.plane });
}

function change(task) {
  showProblems([]);
  enqueue(async () => {
    try {
      await task();
    } catch (problems) {
      if (view?.data !== project?.data) view = undefined, showVerdict(null, "The last change could not be checked.");
      throw problems;
    }
  });
}

const edit = (made) => change(() => check(made));
const show = (more) => enqueue(() => (Object.assign(shown, more), check()));

function open(find) {
  change(async () => {
    become(await find());
    Object.assign(shown, { selected: "", story: "", plane: 0, columns: {} });
    statuses = undefined;
    await check();
  });
}

const step = (isUndo) => change(() => {
  const [from, to] = isUndo ? [done, undone] : [undone, done];
  if (!from.length) return;
  to.push(project);
  project = from.pop();
  return check();
});

const grid = new Grid(byId("grid"), {
  tag: "input",
  after: byId("findings"),
  write(row, column, cells, field) {
    const { name, columns, isOneRow } = field.cell.table;
    const keys = columns.map(({ key }) => key);
    if (!isOneRow) return edit({ table: name, row, columns: keys.slice(column), cells });
    // Names beside their values are headings, turned on their side.
    const turned = cells[0].map((_, at) => cells.map((line) => line[at] ?? ""));
    edit({ table: name, row: 0, columns: keys.slice(row), cells: turned });
  },
  select(row) {
    const id = table().ids[row];
    cursor = row;
    byId("delete").disabled = table().isOneRow || row >= table().rows.length;
    if (id && id !== shown.selected) show({ selected: id });
  },
});
let cursor = 0;

function showTable(name) {
  if (name === shown.table) return;
  grid.clear();
  shown.table = name;
  byId("delete").disabled = true;
  draw();
}

function goTo(name, row, key) {
  showTable(name);
  const column = Math.max(table().columns.findIndex((found) => found.key === key), 0);
  (table().isOneRow ? grid.field(column, 0) : grid.field(row, column))?.focus();
}

function selectElement(id) {
  const home = view.tables.find(({ ids }) => ids.includes(id));
  if (home) showTable(home.name);
  if (home) grid.body.rows[home.ids.indexOf(id)].scrollIntoView({ block: "nearest" });
  show({ selected: id });
}

function drawTable() {
  const current = table(), { name, columns, rows, ids, isOneRow } = current;
  const heading = ({ label, unit, title }) => createElement("span", { title }, label, unit && createElement("small", {}, unit));
  const cell = (row, at) => {
    const column = columns[at];
    const fault = view.problems.find(({ cell }) => cell?.[0] === name && cell[1] === row && [column.key, at || ""].includes(cell[2]));
    const label = isOneRow ? column.label : `${column.label}, row ${row + 1}`;
    return { table: current, text: rows[row]?.[at] ?? "", name: label, state: fault && "faulty", title: fault?.message,
      list: column.choices.length ? `choices-${at}` : "", note: isOneRow ? column.title : "" };
  };
  byId("choices").replaceChildren(...columns.map(({ choices }, at) =>
    createElement("datalist", { id: `choices-${at}` }, ...choices.map((choice) => new Option(choice)))));
  byId("grid").classList.toggle("upright", isOneRow);
  if (isOneRow) return grid.draw(["", "Value"], columns.map((column, at) => ({ head: heading(column), cells: [cell(0, at)] })));
  grid.draw(["", ...columns.map(heading)], [...rows, null].map((_, row) => {
    const element = view.elements?.find(({ id }) => id === ids[row]);
    const head = element ? createElement("span", { title: element.check ?? "" }, createBadge(element.status), ` ${element.ratio ?? ""}`)
      : row < rows.length ? `${row + 1}` : "New";
    return { head, state: element?.id === shown.selected ? "chosen" : "", cells: columns.map((_, at) => cell(row, at)) };
  }));
}

let drawnFor;

function drawTabs() {
  const isShown = ({ name, isOptional, rows }) => !isOptional || rows.length || name === shown.table;
  replaceKeepingFocus(byId("tabs"), view.tables.filter(isShown).map(({ name, title }) =>
    Object.assign(createButton(title, () => showTable(name)), { ariaPressed: name === shown.table })));
  const offer = (id, first, options) => byId(id).replaceChildren(new Option(first, ""), ...options.map(([key, text]) => new Option(text, key)));
  offer("add-table", "More tables", view.tables.filter((found) => !isShown(found)).map(({ name, title }) => [name, title]));
  offer("add-column", table().isOneRow ? "Add a value" : "Add a column", table().more);
}

function drawRemedies() {
  const key = shown.selected + project.data;
  const fails = view.elements?.some(({ id, status }) => id === shown.selected && status === "fail");
  if (key === remediesFor && fails) return;
  remediesFor = fails ? key : "";
  replaceKeepingFocus(byId("remedies"), [fails && createElement("p", { className: "soft" }, `Seeking remedies for ${shown.selected}…`)]);
  if (!fails) return;
  const apply = (data) => () => change(() => key === shown.selected + project.data && (become({ ...project, data }), check()));
  postJson("/building/remedies", request()).then((found) => key === remediesFor && replaceKeepingFocus(byId("remedies"), found.length
    ? found.map(({ text, data }) => createElement("p", {}, Object.assign(createButton("Apply", apply(data)), { ariaLabel: `Apply: ${text}` }), ` ${shown.selected}: ${text}`))
    : [createElement("p", { className: "soft" }, `No single change that is tried makes ${shown.selected} pass.`)]), showProblems);
}

function drawFindings() {
  const link = (text, go) => createButton(text, go, "link");
  const findings = (view.findings ?? []).toSorted((a, b) => (b.element === shown.selected) - (a.element === shown.selected));
  const warnings = view.warnings?.length && createElement("details", {}, createElement("summary", {}, `Warnings (${view.warnings.length})`),
    ...view.warnings.map((text) => createElement("p", {}, text)));
  if (warnings) warnings.open = byId("findings").querySelector("details")?.open;
  replaceKeepingFocus(byId("findings"), [
    ...view.problems.map(({ message, cell }) => createElement("p", { className: "problems" }, cell ? link(message, () => goTo(...cell)) : message)),
    ...findings.map(({ element, status, title, text, clause }) => createElement("p", { className: element === shown.selected ? "chosen" : "" },
      createBadge(status), " ", link(`${element}: ${title}`, () => selectElement(element)), ` ${text} `, createElement("span", { className: "soft" }, clause))),
    warnings,
  ]);
  replaceKeepingFocus(byId("flips"), view.elements && flips.length ? ["Changed: ", ...flips.map(({ now, before }) => createElement("span", {},
    link(now.id, () => selectElement(now.id)), " ", createBadge(before.status), ` ${before.ratio ?? ""} → `, createBadge(now.status), ` ${now.ratio ?? ""}`))] : []);
}

function drawFigures() {
  // The last good drawing stays, faded, while its own project is corrected.
  if (drawnFor !== project.source) byId("figures").replaceChildren();
  drawnFor = project.source;
  byId("drawings").classList.toggle("stale", !view.elements);
  if (!view.elements) return;
  for (const [id, options, value] of [["story", view.stories.map((name) => [name, name]), view.story], ["plane", view.planes.map((name, at) => [at, name]), view.plane]]) {
    byId(id).replaceChildren(...options.map(([key, text]) => new Option(text, key)));
    byId(id).value = value;
    byId(id).closest("label").hidden = !options.length;
  }
  // The server escaped every piece of a user's text.
  byId("figures").replaceChildren(...view.figures.map(({ svg, caption }) => createElement("figure", { innerHTML: svg }, createElement("figcaption", {}, caption))));
}

function draw() {
  showVerdict(view.verdict, view.problems.some(({ cell }) => cell) ? "Correct the marked cells." : "See what is needed under the table.");
  byId("code").value = view.code.toLowerCase();
  byId("name").textContent = project.name;
  byId("undo").disabled = !done.length;
  byId("redo").disabled = !undone.length;
  for (const part of [drawTabs, drawTable, drawFindings, drawRemedies, drawFigures]) part();
  const isKept = saveSession("building", { project, shown, done: done.slice(-10) }) || saveSession("building", { project, shown });
  window.onbeforeunload = isKept ? null : () => true;
}

const on = (id, type, listener) => byId(id).addEventListener(type, ({ target }) => listener(target.value));
on("code", "change", (code) => edit({ table: "site", row: 0, columns: ["project.code"], cells: [[code]] }));
on("story", "change", (story) => show({ story, selected: "" }));
on("plane", "change", (plane) => show({ plane: Number(plane), selected: "" }));
on("add-table", "change", (name) => name && showTable(name));
on("add-column", "change", (key) => {
  const name = shown.table;
  show({ columns: { ...shown.columns, [name]: [...shown.columns[name] ?? [], key] } });
  queue.then(() => goTo(name, cursor, key));
});
on("delete", "click", () => (edit({ table: shown.table, row: cursor }), byId("delete").disabled = true, byId("undo").focus()));
on("undo", "click", () => step(true));
on("redo", "click", () => step(false));
on("blank", "click", () => open(() => postJson("/building/start/blank")));
on("example", "click", () => open(() => postJson("/building/start/example")));
on("save", "click", () => enqueue(() => download("/building/save", request({ source: project.source }), project.name)));
on("download", "click", () => {
  const [report, form] = byId("report").value.split(".");
  // An edit would wait unseen behind a long report, and be lost with a reload.
  byId("grid").inert = true;
  change(() => download("/building/download", request({ download: [report, form] }), `${report}.${form}`));
  queue.then(() => (byId("grid").inert = false));
});
document.addEventListener("keydown", (event) => {
  const isTyping = event.target.position && event.target.value !== event.target.drawn, key = event.key.toLowerCase();
  if (!(event.ctrlKey || event.metaKey) || isTyping || !["z", "y"].includes(key)) return;
  event.preventDefault();
  step(key === "z" && !event.shiftKey);
});
// What is half typed at a reload is put back in its cell.
addEventListener("pagehide", () => {
  const field = document.activeElement;
  saveSession("typing", field?.position && field.value !== field.drawn ? [field.position, field.value] : null);
});
const openFiles = (files) => open(() => upload("/building/open", files));
onFiles(byId("open"), openFiles);
onDrop(openFiles);

if (project) show();
else open(() => postJson("/building/start/example"));
queue.then(() => {
  const [position, text] = loadSession("typing") ?? [], field = position && grid.field(...position);
  if (field) field.value = text, grid.commit(field);
});
