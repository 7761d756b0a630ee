// Shows the application's pages in this one document. The part of the address after # is the page's path.
const pathNow = () => (location.hash.startsWith("#/") ? location.hash.slice(1) : "/review");
const assets = new Map();
let shown = 0, asked = 0, blobs = [], shownPath;

// An answer for a page that has been left is never given, as after a real navigation.
window.fetch = async (path, options) => {
  const mine = shown, response = await request(path, options);
  return mine === shown ? response : new Promise(() => {});
};

// Addresses are new for each showing, since the browser runs a module only once.
async function addressOf(path, made) {
  if (made.has(path)) return made.get(path);
  if (!assets.has(path)) assets.set(path, await (await request(path)).text());
  let text = assets.get(path);
  for (const [whole, name] of text.matchAll(/from "\.\/(\w+\.js)"/g)) {
    text = text.replace(whole, `from "${await addressOf(`/assets/web/${name}`, made)}"`);
  }
  made.set(path, URL.createObjectURL(new Blob([text], { type: path.endsWith(".js") ? "text/javascript" : "text/css" })));
  return made.get(path);
}

async function rewritten(html, made) {
  const page = new DOMParser().parseFromString(html, "text/html");
  for (const node of page.querySelectorAll("link[href^='/assets/'], script[src^='/assets/']")) {
    const name = node.tagName === "LINK" ? "href" : "src";
    node.setAttribute(name, await addressOf(node.getAttribute(name), made));
  }
  for (const link of page.querySelectorAll("a[href^='/']")) link.setAttribute("href", `#${link.getAttribute("href")}`);
  return `<!doctype html>${page.documentElement.outerHTML}`;
}

async function go(path, isNew = false) {
  const mine = ++asked, made = new Map();
  document.body.classList.add("working");
  const response = await request(path), file = response.headers.get("Content-Disposition")?.split("filename=")[1];
  const html = response.headers.get("Content-Type").startsWith("text/html") && await rewritten(await response.text(), made);
  document.body.classList.remove("working");
  if (mine !== asked) return;
  if (file) return Object.assign(document.createElement("a"), { href: URL.createObjectURL(await response.blob()), download: file }).click();
  if (response.status === 404 && !html && path !== "/review") return go("/review", true);
  if (!html) return shown ? alert((await response.json()).problems[0].message) : undefined;
  if (window.onbeforeunload && !confirm("Leave this page? Work that is not saved will be lost.")) return;
  if (isNew) history.pushState(null, "", `#${path}`);
  shownPath = path;
  show(html);
  blobs.forEach(URL.revokeObjectURL);
  blobs = [...made.values()];
}

function followLink(event) {
  const target = event.target.closest?.("a[href^='#']")?.getAttribute("href").slice(1);
  if (target === undefined || (target.startsWith("/") && (event.ctrlKey || event.metaKey || event.shiftKey))) return;
  event.preventDefault();
  if (target.startsWith("/")) return go(target, true);
  const node = document.getElementById(decodeURIComponent(target));
  // A step in the history, so that Back returns to where the link was.
  history.pushState(null, "");
  node?.scrollIntoView();
  node?.focus({ preventScroll: true });
}

function followForm(event) {
  const form = event.target;
  if (form.method !== "get") return;
  event.preventDefault();
  go(`${form.getAttribute("action")}?${new URLSearchParams(new FormData(form, event.submitter))}`, true);
}

// Opening the document drops every listener of the page before.
function show(html) {
  dispatchEvent(new Event("pagehide"));
  shown += 1;
  document.open();
  document.write(html);
  document.close();
  scrollTo(0, 0);
  addEventListener("click", followLink);
  addEventListener("submit", followForm);
  addEventListener("popstate", () => (pathNow() === shownPath ? asked++ : go(pathNow())));
}

isRead.then(() => go(pathNow())).catch(({ message }) => fail(message));
