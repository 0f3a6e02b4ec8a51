"""The process that runs one study. It reads an order, and writes progress and a result as JSON."""

import base64
import json
import os
import signal
import sys
import tempfile
import threading
from collections.abc import Callable, Iterator, Mapping
from datetime import date
from pathlib import Path
from typing import Any

import dormant
from dormant.costs.assessment import Assessment
from dormant.editor.fields import draft_of
from dormant.model.errors import InputError, Source
from dormant.model.model import Model, from_data, to_data
from dormant.model.planning.adopt import with_plan
from dormant.model.result import Result
from dormant.model.values.arguments import checked
from dormant.model.values.planning_kinds import CalendarDate
from dormant.report.views.dispatch import view
from dormant.report.writers.markup import to_html

Progress = Callable[[int, int], None]
Outcome = dict[str, Any]
SEED = 0  # the studies' own default


def optimize(model: Model, progress: Progress) -> Outcome:
    found = dormant.optimize(model, progress=progress)
    plans = {
        "the recommended plan" if found.advised.feasible else "the closest plan": found.advised,
        "the plan with any interval": found.best,
        "the plan with today's risk": found.same_risk,
        "the plan with today's spending": found.same_spending,
    }
    adopted = {
        _label(label, plan): with_plan(model, plan.plan, plan.terms.limits)
        for label, plan in plans.items()
        if plan and found.runs
    }
    return _shown(found) | {"plans": _adoptable(model, adopted)}


def schedule(model: Model, progress: Progress, plan: str = "", start: str | None = None) -> Outcome:
    from dormant.report.views.planning.schedule import describe
    from dormant.report.writers.schedule_files import write_schedule

    found = dormant.schedule(model, progress=progress, start=start)
    regular = plan == "regular"
    adopted = {
        _label("the schedule", found.schedule): found.adopted(),
        _label("the regular plan", found.regular): found.adopted(regular=True),
    }
    names = ["schedule.xlsx", "schedule.csv", *["schedule.ics"] * bool(model.start)]
    files = {n: _file(n, lambda path: write_schedule(path, found, regular)) for n in names}
    plans = _adoptable(model, dict(reversed(adopted.items())) if regular else adopted)
    return _shown(found) | {
        "html": to_html(describe(found, regular)),
        "plans": plans,
        "files": files,
    }


def classes(model: Model, progress: Progress) -> Outcome:
    from dormant.report.writers.sweep_files import write_folder

    found = dormant.sweep([model], jobs=1, progress=progress)
    workbook = _file("sweep.xlsx", lambda path: write_folder(found, path.parent, {}))
    return _shown(found) | {"files": {"classes.xlsx": workbook}}


def report(
    model: Model, progress: Progress, plan: str = "", issued: str = "", **signers: str
) -> Outcome:
    from dormant.report.page.build import page
    from dormant.report.page.signing import Signing
    from dormant.report.page.summary import headline
    from dormant.studies.report.contents import Subject, report_contents

    day = checked(CalendarDate(), issued, "Date of issue") if issued else date.today()
    found: Subject
    if plan == "current":
        found = dormant.evaluate(model)
    elif plan == "schedule":
        found = dormant.schedule(model, progress=progress)
    else:
        found = dormant.optimize(model, progress=progress)
    contents = report_contents(found, SEED)
    text = page(contents, SEED, Signing(day, **signers))
    files = {"report.html": base64.b64encode(text.encode()).decode()}
    return {"html": to_html([headline(contents)]), "files": files}


def _shown(result: Result) -> Outcome:
    return {"html": to_html(view(result)), "warnings": list(getattr(result, "warnings", ()))}


def _file(name: str, write: Callable[[Path], object]) -> str:
    """What a writer puts in a file of this name, as base64."""
    with tempfile.TemporaryDirectory() as folder:
        write(path := Path(folder, name))
        return base64.b64encode(path.read_bytes()).decode()


def _label(name: str, plan: Assessment) -> str:
    return name if plan.feasible else f"{name}, which breaks a limit"


def _adoptable(model: Model, adopted: Mapping[str, Model]) -> list[dict[str, Any]]:
    """Each distinct plan, with the changes to the draft that put it in the place of today's."""
    found: list[dict[str, Any]] = []
    before = draft_of(to_data(model))
    for label, other in adopted.items():
        changes = list(_differences(before, draft_of(to_data(other)), []))
        if changes and all(changes != plan["changes"] for plan in found):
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

    def progress(done: int, total: int) -> None:
        send(progress=done / (total or 1))

    studies: dict[str, Callable[..., Outcome]] = {
        study.__name__: study for study in (optimize, schedule, classes, report)
    }
    try:
        model = from_data(order["draft"], Source(order["name"]))
        send(result=studies[order["study"]](model, progress, **order["options"]))
    except InputError as error:
        send(result={"error": str(error)})


if __name__ == "__main__":
    main()
