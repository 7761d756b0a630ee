// What the review page and the building page share.
import { FAILED, postTo, save } from "./page.js";

export const byId = (id) => document.getElementById(id);

// Children that are strings become text, so a user's words are never read as markup.
export function createElement(tag, properties = {}, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children.filter(Boolean));
  return node;
}

export const createButton = (text, onclick, className = "") => createElement("button", { type: "button", onclick, className }, text);
export const createBadge = (status, text = status.toUpperCase()) => createElement("span", { className: `badge ${status}` }, text);

// Throws a list of problems.
export async function post(url, body) {
  let response;
  try {
    response = await postTo(url, body instanceof FormData ? body : JSON.stringify(body ?? {}));
    if (response.ok) return response;
    response = (await response.json()).problems;
  } catch {
    response = [{ place: "", message: FAILED }];
  }
  throw response;
}

export const postJson = async (url, body) => (await post(url, body)).json();
export const download = async (url, body, name) => save(await (await post(url, body)).blob(), name);

export function upload(url, files) {
  const body = new FormData();
  for (const file of files) body.append("files", file);
  return postJson(url, body);
}

export function showProblems(problems) {
  if (!Array.isArray(problems)) throw problems;
  byId("problems").replaceChildren(...problems.map(({ place, message }) =>
    createElement("p", {}, place && !place.startsWith("[") && createElement("b", {}, `${place}: `), message)));
}

// With no verdict, the last one goes: it must not be taken for that of the input now on show.
export function showVerdict(verdict, otherwise = "Correct the input below.") {
  const { status, text } = verdict ?? { status: "note", text: otherwise };
  byId("verdict").className = `verdict ${status}`;
  byId("verdict").replaceChildren(createElement("b", {}, verdict ? status.toUpperCase() : "NOT CHECKED"), createElement("span", {}, text));
}

// Replace the children of `container`, and focus the control at the index that had the focus.
export function replaceKeepingFocus(container, children) {
  const controls = () => [...container.querySelectorAll("button, input, select, summary")];
  const index = controls().indexOf(document.activeElement);
  container.replaceChildren(...children.filter(Boolean));
  if (index >= 0) (controls()[Math.min(index, controls().length - 1)] ?? container).focus({ preventScroll: true });
}

// Kept for this tab only. False if the browser has no room, or forbids it.
export function saveSession(name, value) {
  try {
    sessionStorage.setItem(name, JSON.stringify(value));
    return true;
  } catch {
    return false;
  }
}

export function loadSession(name) {
  try {
    return JSON.parse(sessionStorage.getItem(name));
  } catch {
    return null;
  }
}

export function onFiles(input, callback) {
  input.addEventListener("change", () => {
    const files = [...input.files];
    input.value = "";
    if (files.length) callback(files);
  });
}

export function onDrop(callback) {
  document.addEventListener("dragover", (event) => event.preventDefault());
  document.addEventListener("drop", (event) => {
    if (!event.dataTransfer.files.length) return;
    event.preventDefault();
    callback([...event.dataTransfer.files]);
  });
}
