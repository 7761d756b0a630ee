// The one-wall form. It holds no rule: choices come from the tables, and every verdict from the server.
import { send, show } from "./page.js";

const form = document.getElementById("wall");
const field = (name) => form.querySelector(`[name="${name}"]`);
const geometry = document.getElementById("geometry");
const rows = JSON.parse(form.dataset.rows);
const tabulated = ["sheathing", "thickness", "fastener", "edge_spacing"];
const names = { wsp: "Rated panel", "structural-i": "Structural I" };
let timer;

function input(name, text, place, value = "") {
  const label = document.createElement("label");
  const box = Object.assign(document.createElement("input"), { name, value, autocomplete: "off" });
  box.dataset.place = place;
  label.append(text, ` (${form.dataset.unit})`, box);
  return label;
}

function addRow(...labels) {
  geometry.appendChild(document.createElement("div")).append(...labels);
}

function addSegment(length, opening) {
  const n = form.querySelectorAll("[name=segments]").length;
  if (n) {
    addRow(...["width", "height", "sill"].map((key) =>
      input(`opening_${key}`, `Opening ${n} ${key}`, `openings.${n - 1}.${key}`, opening?.[key])));
  }
  addRow(input("segments", `Segment ${n + 1} length`, `segments.${n}`, length));
}

// Each list offers what the tables have for the choices before it. A value from a file is kept even if they lack it.
function narrowChoices(wanted = {}) {
  let matching = rows;
  tabulated.forEach((name, column) => {
    const select = field(name);
    const value = wanted[name] ?? select.value;
    const choices = [...new Set([...matching.map((row) => row[column]), ...(wanted[name] ? [value] : [])])];
    select.replaceChildren(...choices.map((choice) => new Option(names[choice] ?? choice, choice)));
    if (choices.includes(value)) select.value = value;
    const next = matching.filter((row) => row[column] === select.value);
    matching = next.length ? next : matching;
  });
}

function update() {
  for (const label of form.querySelectorAll("[data-only]")) {
    label.hidden = label.querySelector("input").disabled = label.dataset.only !== field("type").value;
  }
  document.getElementById("remove").disabled = geometry.children.length < 2;
  clearTimeout(timer);
  timer = setTimeout(() => show(form), 200);
}

function fill(values) {
  for (const box of form.querySelectorAll("input[name]")) box.value = "";
  narrowChoices(values);
  geometry.replaceChildren();
  for (const [name, value] of Object.entries(values)) if (typeof value === "string") field(name).value = value;
  values.segments.forEach((length, index) => addSegment(length, values.openings[index - 1]));
  update();
}

form.addEventListener("input", (event) => {
  if (event.target.type === "file") return;
  const column = tabulated.indexOf(event.target.name);
  if (column >= 0) narrowChoices(Object.fromEntries(tabulated.slice(0, column + 1).map((name) => [name, field(name).value])));
  update();
});
document.getElementById("add").addEventListener("click", () => {
  const last = (key) => [...form.querySelectorAll(`[name=opening_${key}]`)].at(-1)?.value;
  addSegment("4 ft", { width: "3 ft", height: last("height") ?? "4 ft", sill: last("sill") ?? "3 ft" });
  update();
});
document.getElementById("remove").addEventListener("click", () => {
  geometry.lastChild.remove();
  geometry.lastChild.remove();
  update();
});
document.getElementById("open").addEventListener("change", async (event) => {
  const body = new FormData();
  body.append("files", event.target.files[0]);
  const response = await send(form, "/wall/open", body);
  if (response) fill(await response.json());
  event.target.value = "";
});

fill(JSON.parse(form.dataset.example));
