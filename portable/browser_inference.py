"""Runs inside the worker: the adapter through which shearcheck runs its recognition model with onnxruntime-web."""

import json
from collections.abc import Callable, Sequence
from importlib import import_module
from pathlib import Path
from typing import Any

# A file in memory, which worker.js shares. It holds the inputs of a run, and then its outputs.
TENSORS = Path("/tensors")


def is_supported() -> bool:
    """Return whether Python can wait for a promise, which needs JavaScript Promise Integration."""
    return bool(import_module("pyodide.ffi").can_run_sync())


def create_session(model_path: Path) -> Callable[[Sequence[Any], Any], list[Any]]:
    """Return a `shearcheck.readers.pdf.recognition.runtime.Session` for the ONNX file at `model_path`."""
    import numpy as np

    run_sync, pool = import_module("pyodide.ffi").run_sync, import_module("inference_pool")
    run_sync(pool.start(str(model_path)))

    def run_batches(batches: Sequence[Any], classes: Any) -> list[Any]:
        TENSORS.write_bytes(b"".join(batch.tobytes() for batch in batches))
        request = {"shapes": [batch.shape for batch in batches], "classes": classes.tolist()}
        lengths = json.loads(run_sync(pool.run(json.dumps(request))))
        outputs = np.split(np.frombuffer(TENSORS.read_bytes(), np.float32), np.cumsum(lengths)[:-1])
        return [output.reshape(len(batch), -1, len(classes)) for batch, output in zip(batches, outputs, strict=True)]

    return run_batches
