"""The child process that calculates one step. It tells the app of each event in a line of JSON."""

import json
import os
import sys
import threading
import warnings
from pathlib import Path

import gridwind
from gridwind.app.folder import REPORT_FILE

STEPS = ("all", "flow", "map", "report")


def calculate(step: str, project: str, out: str) -> None:
    if step == "flow":
        gridwind.solve_flow(project, out, progress=_progress)
    elif step == "report":
        _progress("Writing the report", 0, 1)
        gridwind.write_report(out, Path(out, REPORT_FILE))
    else:
        gridwind.run(project, out, report=step == "all", progress=_progress)


def main() -> None:
    threading.Thread(target=_end_with_the_app, daemon=True).start()
    warnings.simplefilter("ignore")
    warnings.simplefilter("default", gridwind.InputWarning)
    warnings.showwarning = lambda message, *_, **__: _tell(warning=str(message))
    try:
        calculate(*sys.argv[1:])
    except (gridwind.InputError, gridwind.ConvergenceError) as error:
        _tell(error=str(error), field=getattr(error, "field", None))
        sys.exit(2)


def _progress(task: str, done: int, total: int) -> None:
    _tell(task=task, done=done, total=total)


def _tell(**event: object) -> None:
    print(json.dumps(event), flush=True)


def _end_with_the_app() -> None:
    """The app holds this process's input open for as long as it lives."""
    if os.name != "nt":  # There a waiting read stalls the loading of libraries; the next line told fails.
        os.read(0, 1)
        os._exit(1)


if __name__ == "__main__":
    main()
