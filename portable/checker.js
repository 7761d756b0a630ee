// Starts the worker while the file is still being read, and passes requests to it.
const waiting = new Map();
let worker, requests = 0, progress = "";

function report(doing) {
  const bar = document.getElementById("starting");
  if (!bar) return;
  bar.value += 1;
  document.getElementById("step").textContent = doing;
}

function fail(fault) {
  const line = document.getElementById("step");
  if (!line) return;
  document.getElementById("starting").hidden = true;
  line.textContent = `shearcheck could not start. Use a recent Edge or Chrome, or copy the file again. The browser said: ${fault}`;
}

function startWorker(source) {
  worker = new Worker(URL.createObjectURL(new Blob([Uint8Array.from(atob(source), (char) => char.charCodeAt(0))], { type: "text/javascript" })));
  worker.onerror = ({ message }) => fail(message ?? "it may not run a worker.");
  worker.onmessage = ({ data }) => {
    progress = data.progress ?? progress;
    if (data.doing) report(data.doing);
    if (data.unpacking) performance.mark(`unpacked ${data.unpacking}`);
    waiting.get(data.id)?.(data);
    waiting.delete(data.id);
  };
}

// A payload is whole once the element after it has begun.
function passPayloads() {
  for (const node of document.querySelectorAll("script[data-payload]:has(+ *)")) {
    const { payload } = node.dataset;
    if (payload === "worker.js") startWorker(node.text);
    else worker.postMessage({ payload, blob: new Blob([node.text]) });
    node.remove();
  }
}

async function request(path, options = {}) {
  // The worker is busy with the very work that this asks about.
  if (path === "/progress") return Response.json({ doing: progress });
  const sent = new Response(options.body ?? ""), type = sent.headers.get("Content-Type"), body = await sent.arrayBuffer();
  const id = ++requests;
  worker.postMessage({ id, method: options.method ?? "GET", path, type, body }, [body]);
  const { status, headers, content, fault } = await new Promise((resolve) => waiting.set(id, resolve));
  if (!fault) return new Response(content, { status, headers });
  fail(fault);
  const message = `The checker has stopped, perhaps for lack of memory. Save your work and reload the page. (${fault.slice(-200)})`;
  return Response.json({ problems: [{ place: "", message }] }, { status: 503 });
}

const reading = new MutationObserver(passPayloads);
reading.observe(document.body, { childList: true });
const isRead = new Promise((resolve) => addEventListener("DOMContentLoaded", resolve)).then(() => {
  reading.disconnect();
  if (!document.getElementById("end")) throw new Error("the file is cut short.");
  passPayloads();
});

