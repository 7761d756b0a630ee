"""CPU seconds for requests of the building page, in a process that has already served some."""

import gc
import json
import statistics
import time

from shearcheck.cli.serve import GC_THRESHOLDS
from shearcheck.web.app import create_app

_WALL = "1C"


def measure():
    client = create_app().test_client()
    state = client.post("/building/start/example").json
    row = [wall["id"] for wall in json.loads(state["data"])["wall"]].index(_WALL)

    def timed(route, **more):
        start = time.process_time()
        answer = client.post(f"/building/{route}", json=state | more).json
        return time.process_time() - start, answer

    def resize(feet):
        seconds, answer = timed(
            "check", edit={"table": "wall", "row": row, "columns": ["segments"], "cells": [[f"{feet}"]]}
        )
        assert not answer["problems"]
        state["data"] = answer["data"]
        return seconds

    # The mean, so that the edits which collect garbage count.
    edit = statistics.mean([resize(8 + step / 8) for step in range(12)][2:])
    resize(3)
    remedies, found = timed("remedies", selected=_WALL)
    assert found
    return {"edit": edit, "remedies": remedies}


if __name__ == "__main__":
    gc.set_threshold(*GC_THRESHOLDS)
    print(json.dumps(measure()))
