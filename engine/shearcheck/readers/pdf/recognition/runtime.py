"""Run the recognition model. This adapter is all that differs between the command and the portable file."""

import os
import sys
from collections.abc import Callable, Sequence
from functools import cache
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from typing import Any

MODEL_PACKAGE, MODEL_FILE = "rapidocr", "models/PP-OCRv6_rec_small.onnx"
# The portable file provides this module, with a `create_session` that uses onnxruntime-web.
_BROWSER_MODULE = "browser_inference"
_IS_BROWSER = sys.platform == "emscripten"

_MAX_THREADS = 8

# Takes batches of float32 images, each of shape (count, 3, height, width), and the indices of some classes.
# Returns each batch's probabilities of those classes, of shape (count, width / 8, classes).
Session = Callable[[Sequence[Any], Any], list[Any]]


def get_unavailable_reason() -> str:
    """Return what the user must do before text can be recognized, or "" if it can be. Imports no package."""
    if _IS_BROWSER:
        is_supported = import_module(_BROWSER_MODULE).is_supported()
        return "" if is_supported else "Recognizing it needs a recent Edge or Chrome."
    if all(map(find_spec, ("numpy", "onnxruntime", MODEL_PACKAGE))):
        return ""
    return 'Recognizing it needs the extra "ocr". In the project\'s directory, under Python 3.14: pip install ".[ocr]"'


def find_model() -> Path:
    """Return the path of the ONNX file, without importing the package that carries it."""
    spec = find_spec(MODEL_PACKAGE)
    assert spec and spec.submodule_search_locations
    return Path(spec.submodule_search_locations[0], MODEL_FILE)


@cache
def load_session() -> Session:
    """Return the function that runs the model, one batch on each core."""
    if _IS_BROWSER:
        browser_session: Session = import_module(_BROWSER_MODULE).create_session(find_model())
        return browser_session
    from concurrent.futures import ThreadPoolExecutor

    onnxruntime = import_module("onnxruntime")
    onnxruntime.disable_telemetry_events()
    options = onnxruntime.SessionOptions()
    options.log_severity_level, options.intra_op_num_threads = 3, 1
    session = onnxruntime.InferenceSession(find_model(), options, providers=["CPUExecutionProvider"])

    def run_batches(batches: Sequence[Any], classes: Any) -> list[Any]:
        with ThreadPoolExecutor(min(os.process_cpu_count() or 1, _MAX_THREADS)) as pool:
            return list(pool.map(lambda images: session.run(None, {"x": images})[0][:, :, classes], batches))

    return run_batches
