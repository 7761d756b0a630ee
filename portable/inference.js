// Runs the recognition model with onnxruntime-web. A page on a disk has no shared memory, so each core gets a worker.
let session, Tensor;

async function createSession({ runtime, wasm, model }) {
  const ort = await import(URL.createObjectURL(runtime));
  Object.assign(ort.env.wasm, { wasmBinary: await wasm.arrayBuffer(), numThreads: 1 });
  ({ Tensor } = ort);
  return ort.InferenceSession.create(await model.arrayBuffer(), { logSeverityLevel: 3 });
}

// Returns the probabilities of only `classes`, for each step of each image.
async function runModel({ images, shape, classes }) {
  const ready = await session;
  const [{ data, dims }] = Object.values(await ready.run({ x: new Tensor("float32", images, shape) }));
  const stepCount = dims[0] * dims[1], selected = new Float32Array(stepCount * classes.length);
  for (let step = 0; step < stepCount; step++) {
    for (let index = 0; index < classes.length; index++) selected[step * classes.length + index] = data[step * dims[2] + classes[index]];
  }
  return selected;
}

onmessage = ({ data }) => {
  if (data.model) session = createSession(data);
  else runModel(data).then((selected) => postMessage({ selected }, [selected.buffer]), (error) => postMessage({ error: `${error}` }));
};
