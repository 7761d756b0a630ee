// Forms are sent without leaving the page, so that what was typed and the files that were chosen stay.
const problems = document.getElementById("problems");
const result = document.getElementById("result");
let latest = 0;
export const FAILED = "The request failed. Check that shearcheck is still running, and choose again any file that has changed or is over the size limit.";

// A bar runs along the top of the window while any request is under way, and a long one says how far it has come.
const progress = document.getElementById("far");
let underWay = 0;
async function showProgress() {
  const { doing } = await fetch("/progress").then((response) => response.json()).catch(() => ({}));
  progress.textContent = underWay ? doing || "Working" : "";
}

export async function postTo(url, body) {
  const timer = setInterval(showProgress, 500);
  document.body.classList.toggle("working", ++underWay > 0);
  try {
    return await fetch(url, { method: "POST", body });
  } finally {
    clearInterval(timer);
    document.body.classList.toggle("working", --underWay > 0);
    if (!underWay) progress.textContent = "";
  }
}

function showProblems(form, found) {
  for (const field of form.querySelectorAll("[aria-invalid]")) field.removeAttribute("aria-invalid");
  problems.replaceChildren(...found.map(({ place, message }) => {
    const field = form.querySelector(`[data-place="${CSS.escape(place)}"], [name="${CSS.escape(place)}"]`);
    field?.setAttribute("aria-invalid", "true");
    const line = document.createElement("p");
    const name = document.createElement("b");
    name.textContent = field?.closest("label").firstChild.textContent ?? place;
    line.append(name, name.textContent ? ": " : "", message);
    return line;
  }));
  // An earlier verdict must not be taken for that of the input now on show.
  result.classList.toggle("stale", found.length > 0);
  result.inert = found.length > 0;
}

export async function send(form, url, body, isOutdated = () => false) {
  let response, found = [];
  try {
    response = await postTo(url, body);
    if (!response.ok) found = (await response.json()).problems;
  } catch {
    found = [{ place: "", message: FAILED }];
  }
  if (isOutdated()) return null;
  showProblems(form, found);
  return found.length ? null : response;
}

export async function show(form, submitter) {
  // A later check replaces this one. Saving and opening are never replaced.
  const mine = ++latest;
  const response = await send(form, form.getAttribute("action"), new FormData(form, submitter), () => mine !== latest);
  const html = await response?.text();
  // The server escaped every piece of a user's text.
  if (response && mine === latest) result.innerHTML = html;
  return response;
}

export function save(blob, name) {
  const link = Object.assign(document.createElement("a"), { href: URL.createObjectURL(blob), download: name });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60000);
}

async function download(form, submitter) {
  const response = await send(form, submitter.getAttribute("formaction"), new FormData(form));
  if (!response) return problems.scrollIntoView();
  save(await response.blob(), response.headers.get("Content-Disposition").split("filename=")[1]);
}

for (const form of document.querySelectorAll("form[method=post]")) {
  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    if (event.submitter?.hasAttribute("data-download")) return download(form, event.submitter);
    const shown = await show(form, event.submitter);
    if (shown) result.focus({ preventScroll: true });
    if (form.id !== "wall") (shown ? result : problems).scrollIntoView();
  });
}

for (const zone of document.querySelectorAll(".drop")) {
  const input = zone.querySelector("input");
  input.addEventListener("change", () => result.replaceChildren());
  zone.addEventListener("dragover", (event) => { event.preventDefault(); zone.classList.add("over"); });
  zone.addEventListener("dragleave", () => zone.classList.remove("over"));
  zone.addEventListener("drop", (event) => {
    event.preventDefault();
    zone.classList.remove("over");
    input.files = event.dataTransfer.files;
    result.replaceChildren();
  });
}
