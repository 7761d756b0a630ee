"""Turn images of single lines of text into characters, with the recognition model."""

import hashlib
import re
from collections.abc import Sequence
from functools import cache
from itertools import batched, chain, groupby
from typing import NamedTuple

import numpy as np

from shearcheck.progress import counted
from shearcheck.readers.pdf.recognition.components import Image, Integers, Mask
from shearcheck.readers.pdf.recognition.runtime import find_model, load_session

_INPUT_HEIGHT, _STEP_WIDTH = 48, 8
_BATCH_WIDTH, _BATCHES_PER_RUN = 640, 48
# Title blocks, stamps and typical notes are the same on every sheet, so each line image is decoded once.
_DECODED: dict[tuple[bytes, tuple[int, ...], float], list[Character]] = {}
_MAX_DECODED = 20_000
# The model knows 18,000 characters. Only those of a US drawing may be chosen, each look-alike as its plain form.
_EXTRA_CHARACTERS = "°±½¼¾⅛⅜⅝⅞Ø≤≥•"
# A doubt within one of these groups is no doubt about the shape, and is left to the repairs of policy.toml.
_LOOK_ALIKES = ("1Il|", "0Oo", "cC", "sS", "uU", "vV", "wW", "xX", "zZ")
_PLAIN_FORMS = dict(zip("“”″‘’′—–−×（），：；øφΦ∅ϕ", "\"\"\"'''---x(),:;ØØØØØ", strict=True))  # noqa: RUF001
_PLAIN_FORMS |= {chr(0x2160 + index): numeral for index, numeral in enumerate(("I", "II", "III", "IV"))}


class Character(NamedTuple):
    """`x` is the character's center, in pixels of its image. `confidence` is a probability."""

    text: str
    x: float
    confidence: float


class _Alphabet(NamedTuple):
    """`classes` are the model's classes of the allowed `texts`, in order; `starts` has each text's first of them."""

    texts: list[str]
    classes: Integers
    starts: Integers
    is_alike: Mask


@cache
def _load_alphabet() -> _Alphabet:
    model = find_model().read_bytes()
    # The classes are the blank, the lines of the metadata entry "character", and the space.
    entry = re.compile(rb"\n\tcharacter\x12([\x80-\xff]*[\x00-\x7f])").match(model, model.rindex(b"\n\tcharacter\x12"))
    assert entry
    length = sum((byte & 0x7F) << 7 * index for index, byte in enumerate(entry[1]))
    classes = ["", *model[entry.end() : entry.end() + length].decode().removesuffix("\n").split("\n"), " "]
    plain = (_PLAIN_FORMS.get(text, text) for text in classes)
    allowed = sorted((text, index) for index, text in enumerate(plain) if text.isascii() or text in _EXTRA_CHARACTERS)
    texts, starts = np.unique([text for text, _ in allowed], return_index=True)
    is_alike = np.eye(len(texts), dtype=bool)
    for group in _LOOK_ALIKES:
        is_alike[np.ix_(*2 * [np.isin(texts, list(group))])] = True
    return _Alphabet(texts.tolist(), np.array([index for _, index in allowed]), starts, is_alike)


def _resample_rows(image: np.ndarray, row_count: int) -> np.ndarray:
    """Return `image` with `row_count` rows, each the mean of the rows that it covers or lies between."""
    step = len(image) / row_count
    centers, radius = (np.arange(row_count) + 0.5) * step, max(step, 1) / 2
    sums = np.concatenate([np.zeros((1, image.shape[1])), image.cumsum(0, dtype=np.float64)])
    edges = np.clip([centers - radius, centers + radius], 0, len(image))
    index = np.minimum(edges.astype(int), len(image) - 1)
    low, high = sums[index] + (edges - index)[..., None] * image[index]
    return np.asarray((high - low) / (edges[1] - edges[0])[:, None])


def _make_batch(images: Sequence[Image], widths: Sequence[int]) -> np.ndarray:
    """Return the model's input for `images`, each scaled to its item of `widths` and padded with white."""
    batch = np.ones((len(images), 3, _INPUT_HEIGHT, _pad_width(max(widths))), np.float32)
    for row, (image, width) in enumerate(zip(images, widths, strict=True)):
        batch[row, :, :, :width] = _resample_rows(_resample_rows(image, _INPUT_HEIGHT).T, width).T / 127.5 - 1
    return batch


def _pad_width(width: int) -> int:
    return -(-width // 16) * 16


def _decode_steps(probabilities: np.ndarray, step_width: float) -> list[Character]:
    """Return the characters on the most probable path (CTC) through steps that are `step_width` pixels wide."""
    alphabet = _load_alphabet()
    probabilities = np.add.reduceat(probabilities, alphabet.starts, axis=1)
    best = probabilities.argmax(1)
    firsts = np.flatnonzero(np.diff(best, prepend=-1))
    shares = (probabilities * alphabet.is_alike[best]).sum(1)
    # A bare stroke is narrower than a step, so the blank takes a part of its probability.
    is_stroke = alphabet.is_alike[best, alphabet.texts.index("I")]
    shares[is_stroke] /= 1 - probabilities[is_stroke, 0]
    confidences = np.maximum.reduceat(shares, firsts)
    return [
        Character(text, float((first + end) / 2 * step_width), float(confidence))
        for first, end, confidence in zip(firsts, [*firsts[1:], len(best)], confidences, strict=True)
        for text in alphabet.texts[best[first]]
    ]


def decode_images(images: Sequence[Image], stretches: Sequence[float]) -> list[list[Character]]:
    """Return the characters of each gray image of one line. `stretches` scale the widths that the model sees."""
    keys = [
        (hashlib.blake2b(image.tobytes(), digest_size=16).digest(), image.shape, stretch)
        for image, stretch in zip(images, stretches, strict=True)
    ]
    known = {key: characters for key in keys if (characters := _DECODED.get(key)) is not None}
    indexes = list({key: index for index, key in enumerate(keys) if key not in known}.values())
    results = _run_model([images[index] for index in indexes], [stretches[index] for index in indexes])
    known |= {keys[index]: characters for index, characters in zip(indexes, results, strict=True)}
    if len(_DECODED) > _MAX_DECODED:
        _DECODED.clear()
    _DECODED.update(known)
    return [list(known[key]) for key in keys]


def _run_model(images: Sequence[Image], stretches: Sequence[float]) -> list[list[Character]]:
    widths = [
        max(round(stretch * _INPUT_HEIGHT * image.shape[1] / len(image)), _STEP_WIDTH)
        for image, stretch in zip(images, stretches, strict=True)
    ]
    # An image is batched only with those of its own padded width, so that its result does not depend on the others.
    order = sorted(range(len(images)), key=widths.__getitem__, reverse=True)
    batches = [
        batch
        for width, indices in groupby(order, lambda index: _pad_width(widths[index]))
        for batch in batched(indices, max(_BATCH_WIDTH // width, 1), strict=False)
    ]
    results: list[list[Character]] = [[] for _ in images]
    for group in counted("Recognizing text: part", list(batched(batches, _BATCHES_PER_RUN, strict=False))):
        inputs = [_make_batch([images[i] for i in batch], [widths[i] for i in batch]) for batch in group]
        outputs = chain.from_iterable(load_session()(inputs, _load_alphabet().classes))
        for index, probabilities in zip(chain.from_iterable(group), outputs, strict=True):
            results[index] = _decode_steps(probabilities, _STEP_WIDTH * images[index].shape[1] / widths[index])
    return results
