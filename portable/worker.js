// Runs Python off the page's thread. It is given each payload as a Blob of base64, and then requests.
const payloads = {};
const SITE = "/site";
const MAX_INFERENCE_WORKERS = 6;
let started, previousAnswer = Promise.resolve();

function bytesOf(name) {
  const text = new FileReaderSync().readAsText(payloads[name]);
  delete payloads[name];
  if (Uint8Array.fromBase64) return Uint8Array.fromBase64(text);
  const binary = atob(text), bytes = new Uint8Array(binary.length);
  for (let at = 0; at < bytes.length; at++) bytes[at] = binary.charCodeAt(at);
  return bytes;
}

const unzipped = (name, type) =>
  new Response(new Blob([bytesOf(name)]).stream().pipeThrough(new DecompressionStream("gzip")), { headers: { "Content-Type": type } });
const imported = async (name) => import(URL.createObjectURL(await unzipped(name, "text/javascript").blob()));

// The module `inference_pool` of browser_inference.py: workers that each run inference.js. Tensors pass through a file.
function createInferencePool(FS) {
  let workers;
  const runBatch = (worker, batch) => new Promise((resolve, reject) => {
    worker.onmessage = ({ data }) => (data.error ? reject(new Error(data.error)) : resolve(data.selected));
    worker.onerror = ({ message }) => reject(new Error(message));
    worker.postMessage(batch, [batch.images.buffer]);
  });
  return {
    async start(modelPath) {
      const source = URL.createObjectURL(await unzipped("inference.js", "text/javascript").blob());
      const files = {
        runtime: await unzipped("ort.wasm.bundle.min.mjs", "text/javascript").blob(),
        wasm: await unzipped("ort-wasm-simd-threaded.wasm", "application/wasm").blob(),
        model: new Blob([FS.readFile(modelPath)]),
      };
      workers = Array.from({ length: Math.min(navigator.hardwareConcurrency, MAX_INFERENCE_WORKERS) }, () => new Worker(source));
      for (const worker of workers) worker.postMessage(files);
    },
    async run(request) {
      const { shapes, classes } = JSON.parse(request), inputs = new Float32Array(FS.readFile("/tensors").buffer), outputs = [];
      let offset = 0;
      const queue = shapes.map((shape) => ({ shape, classes, images: inputs.slice(offset, offset += shape.reduce((a, b) => a * b)) })).entries();
      await Promise.all(workers.map(async (worker) => {
        for (const [index, batch] of queue) outputs[index] = await runBatch(worker, batch);
      }));
      FS.writeFile("/tensors", new Uint8Array(await new Blob(outputs).arrayBuffer()), { canOwn: true });
      return JSON.stringify(outputs.map(({ length }) => length));
    },
  };
}

async function start() {
  // A page on a disk may start only a classic worker. Pyodide tells one by this function, though it runs well in it.
  self.importScripts = undefined;
  // Pyodide fetches its runtime and its standard library, and nothing else.
  self.fetch = async (url) =>
    (`${url}`.endsWith(".wasm") ? unzipped("pyodide.asm.wasm", "application/wasm") : new Response(bytesOf("stdlib")));
  postMessage({ doing: "Starting Python" });
  const pyodide = await (await imported("pyodide.mjs")).loadPyodide({
    indexURL: "file:///runtime/",
    createPyodideModule: (await imported("pyodide.asm.mjs")).default,
    lockFileContents: await unzipped("pyodide-lock.json", "application/json").json(),
    env: { PYTHONPATH: SITE },
  });
  postMessage({ doing: "Loading the checker" });
  // Bytes pass through files in memory. Pyodide's own conversions give garbage once its heap is past 2 GB.
  const { FS } = pyodide;
  const unzip = pyodide.runPython(`import importlib, zipfile\nlambda: zipfile.ZipFile("/part").extractall("${SITE}")`);
  function extract(part) {
    FS.writeFile("/part", bytesOf(part), { canOwn: true });
    unzip();
    FS.unlink("/part");
  }
  extract("core");
  pyodide.registerJsModule("inference_pool", createInferencePool(FS));
  pyodide.runPython("importlib.invalidate_caches()");
  const respond = pyodide.pyimport("host").start((part) => {
    postMessage({ unpacking: part });
    extract(part);
  }, (progress) => postMessage({ progress }));
  return async (head, body) => {
    FS.writeFile("/head", JSON.stringify(head));
    FS.writeFile("/body", new Uint8Array(body), { canOwn: true });
    // Recognition waits for promises, which Python can do only in a call that may be suspended.
    await (WebAssembly.Suspending ? respond.callPromising() : respond());
    const content = FS.readFile("/body");
    FS.unlink("/body");
    return { ...JSON.parse(FS.readFile("/head", { encoding: "utf8" })), content };
  };
}

async function answer({ id, body, ...head }) {
  try {
    const found = await (await started)(head, body);
    postMessage({ id, ...found }, [found.content.buffer]);
  } catch (error) {
    postMessage({ id, fault: `${error}` });
  }
}

onmessage = ({ data }) => {
  if (data.payload) payloads[data.payload] = data.blob;
  if (data.payload === "core") started = start();
  // One request at a time, even while one is suspended.
  if (data.id) previousAnswer = previousAnswer.then(() => answer(data));
};
