"""The process that runs one study. It reads an order, and writes progress and a result as JSON."""

import base64
import json
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator, Mapping
from typing import Any

import dormant
from dormant.costs.assessment import Assessment
from dormant.editor.fields import draft_of
from dormant.model.adopt import with_plan
from dormant.model.errors import InputError, Source
from dormant.model.model import Model, from_data, to_data
from dormant.model.result import Result
from dormant.report.views.dispatch import view
from dormant.report.writers.markup import to_html

Progress = Callable[[int, int], None]
Outcome = dict[str, Any]


def optimize(model: Model, progress: Progress) -> Outcome:
    found = dormant.optimize(model, progress=progress)
    plans = {"the calendar plan": found.calendar, "the best plan": found.best}
    return _shown(found) | {"plans": _adoptable(model, plans if found.runs else {})}


def classes(model: Model, progress: Progress) -> Outcome:
    return _shown(dormant.sweep([model], jobs=1, progress=progress))


def report(model: Model, progress: Progress, plan: str = "optimize") -> Outcome:
    from dormant.report.page.build import page
    from dormant.report.page.summary import headline
    from dormant.studies.report.contents import report_contents

    if plan == "current":
        contents, seed = report_contents(dormant.evaluate(model)), None
    else:
        contents, seed = report_contents(dormant.optimize(model, progress=progress)), 0
    files = {"report.html": base64.b64encode(page(contents, seed).encode()).decode()}
    return {"html": to_html([headline(contents)]), "files": files}


def _shown(result: Result) -> Outcome:
    return {"html": to_html(view(result)), "warnings": list(getattr(result, "warnings", ()))}


def _adoptable(model: Model, plans: Mapping[str, Assessment]) -> list[dict[str, Any]]:
    """Each distinct plan, with the changes to the draft that put it in the place of today's."""
    found: list[dict[str, Any]] = []
    before = draft_of(to_data(model))
    for label, plan in plans.items():
        adopted = with_plan(model, plan.plan, plan.terms.limits)
        changes = list(_differences(before, draft_of(to_data(adopted)), []))
        if changes and all(changes != other["changes"] for other in found):
            label += "" if plan.feasible else ", which breaks a limit"
            found.append({"label": label, "changes": changes})
    return found


def _differences(old: Any, new: Any, path: list[str]) -> Iterator[tuple[list[str], Any]]:
    if isinstance(old, dict) and isinstance(new, dict):
        for key in old | new:
            yield from _differences(old.get(key), new.get(key), [*path, key])
    elif old != new:
        yield path, new


def _end_with_editor() -> None:
    os.read(sys.stdin.fileno(), 1)
    os._exit(0)


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C ends the editor, and so this process
    order, out, sys.stdout = json.loads(sys.stdin.readline()), sys.stdout, sys.stderr
    threading.Thread(target=_end_with_editor, daemon=True).start()

    def send(**message: Any) -> None:
        out.write(json.dumps(message) + "\n")
        out.flush()

    studies: dict[str, Callable[..., Outcome]] = {
        study.__name__: study for study in (optimize, classes, report)
    }
    try:
        model = from_data(order["draft"], Source(order["name"]))
        progress: Progress = lambda done, total: send(progress=done / (total or 1))  # noqa: E731
        send(result=studies[order["study"]](model, progress, **order["options"]))
    except InputError as error:
        send(result={"error": str(error)})


if __name__ == "__main__":
    main()
