// The pages of a drawing set: a whole page to draw a box on, and an excerpt that shows one sentence on its sheet.
import { byId, postJson, showProblems } from "./work.js";

const KINDS = { scanned: "a scan", strokes: "text drawn as strokes", blank: "blank" };
// The distance that an arrow key moves the box, as a fraction of the page.
const STEP = 0.01;
const picture = byId("page-picture"), frame = byId("page-frame"), pageMenu = byId("page");
let pages = [], box, start, latestRequest = 0;

// Position `node` over a box whose edges are fractions of its parent.
export function positionOver(node, [left, top, right, bottom]) {
  const toPercent = (fraction) => `${100 * fraction}%`;
  Object.assign(node.style, { left: toPercent(left), top: toPercent(top), width: toPercent(right - left), height: toPercent(bottom - top) });
  return node;
}

function setBox(edges) {
  box = edges?.map((edge) => Math.min(Math.max(edge, 0), 1));
  byId("box").hidden = byId("read-box").disabled = !box;
  if (box) positionOver(byId("box"), box);
}

// Show in `image` the picture that `url` returns. Resolve to the response, or to null if it failed or is outdated.
async function loadPicture(image, url, body) {
  const request = ++latestRequest;
  image.removeAttribute("src");
  image.alt = "The sheet is being drawn";
  const response = await postJson(url, body).catch((problems) => ({ problems }));
  if (request !== latestRequest) return null;
  image.alt = response.problems?.[0].message ?? "The sheet";
  if (response.picture) image.src = response.picture;
  return response.picture ? response : null;
}

function showPage() {
  const { drawing, page } = pages[pageMenu.value];
  setBox(null);
  loadPicture(picture, "/review/picture", { drawing, page });
}

// Open at `initial`, which has a `drawing` and a `page`, or else at the page most likely to hold a schedule.
export function showPages(drawings, initial = pages[pageMenu.value]) {
  pages = drawings.flatMap(({ digest, file, pages }) => pages.map((page, index) => {
    const parts = [drawings.length > 1 && file, `Page ${index + 1}`, page.number, page.size ? KINDS[page.kind] : "not read", page.names_schedule && "names a schedule"];
    return { ...page, drawing: digest, page: index, name: parts.filter(Boolean).join(" · ") };
  }));
  const preferences = [({ drawing, page }) => drawing === initial?.drawing && page === initial.page, (page) => page.names_schedule,
    ({ number }) => /^S/i.test(number ?? ""), ({ kind }) => kind !== "text" && kind !== "blank", () => true];
  pageMenu.replaceChildren(...pages.map(({ name }, index) => new Option(name, index)));
  pageMenu.value = preferences.map((isPreferred) => pages.findIndex(isPreferred)).find((index) => index >= 0);
  if (pages.length) showPage();
}

// Show `region` of a page with its surroundings. `onWholeSheet` is called with its drawing and page.
export async function showExcerpt(drawings, region, onWholeSheet) {
  const { digest: drawing, pages } = drawings.find(({ digest }) => digest === region.drawing) ?? drawings[0];
  const { page } = region, { number, size } = pages[page], mark = byId("excerpt-mark");
  byId("excerpt-title").textContent = number ? `Sheet ${number}, page ${page + 1}` : `Page ${page + 1}`;
  byId("whole-sheet").onclick = () => onWholeSheet({ drawing, page });
  mark.hidden = true;
  const response = await loadPicture(byId("excerpt-picture"), "/review/excerpt", { drawing, page, size, box: region.box ?? [0, 0, ...size] });
  if (!response) return;
  positionOver(mark, response.box).hidden = false;
  byId("excerpt-picture").decode().then(() => mark.scrollIntoView({ block: "center" }), () => {});
}

// Call `callback` with the drawing, the page and the box in points, each time that the reviewer finishes a box.
export function onBox(callback) {
  const submitBox = () => {
    const { drawing, page, size, number } = pages[pageMenu.value];
    if (!size) showProblems([{ place: "", message: "This page cannot be read. Choose “Paste or type” to enter its schedule." }]);
    else if (box) callback({ drawing, page, size, number, box: box.map((edge, index) => edge * size[index % 2]) });
  };
  const getPoint = ({ clientX, clientY }) => {
    const { left, top, width, height } = picture.getBoundingClientRect();
    return [(clientX - left) / width, (clientY - top) / height];
  };
  frame.addEventListener("pointerdown", (event) => {
    if (event.button || !picture.src) return;
    event.preventDefault();
    frame.setPointerCapture(event.pointerId);
    start = getPoint(event);
    setBox(null);
  });
  frame.addEventListener("pointermove", (event) => {
    if (!start) return;
    const [x, y] = getPoint(event);
    setBox([Math.min(x, start[0]), Math.min(y, start[1]), Math.max(x, start[0]), Math.max(y, start[1])]);
  });
  frame.addEventListener("pointerup", () => {
    if (start && box && Math.min(box[2] - box[0], box[3] - box[1]) > STEP / 2) submitBox();
    start = null;
  });
  frame.addEventListener("keydown", (event) => {
    if (event.key === "Enter") return submitBox();
    const move = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] }[event.key];
    if (!move) return;
    event.preventDefault();
    const next = (box ?? [0.3, 0.3, 0.7, 0.7]).map((edge, index) => edge + (index < 2 && event.shiftKey ? 0 : move[index % 2] * STEP));
    if (next[0] < next[2] - STEP && next[1] < next[3] - STEP) setBox(next);
    byId("box").scrollIntoView({ block: "nearest", inline: "nearest" });
  });
  byId("read-box").addEventListener("click", submitBox);
}

function turnPage(step) {
  pageMenu.value = (Number(pageMenu.value) + step + pages.length) % pages.length;
  showPage();
}

pageMenu.addEventListener("change", showPage);
byId("previous-page").addEventListener("click", () => turnPage(-1));
byId("next-page").addEventListener("click", () => turnPage(1));
byId("zoom").addEventListener("change", ({ target }) => (frame.className = `zoom-${target.value}`));
