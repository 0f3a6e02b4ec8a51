"""The files that a sweep leaves in a folder. It writes no others, and deletes nothing."""

import hashlib
import json
import os
import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from dormant.formats.files import read_bytes, write_file
from dormant.formats.journal import Journal
from dormant.model.result import jsonable
from dormant.report.blocks import Block
from dormant.report.views.planning.sweep import describe
from dormant.report.views.portfolio.cells import source_of_classes
from dormant.report.views.portfolio.sweep_notes import record
from dormant.report.views.portfolio.sweep_rows import drawable, models_of
from dormant.report.writers.folder import models_table, page_of, write_tables
from dormant.report.writers.sweep_sheet import figures_table
from dormant.studies.optimize.workers import Progress
from dormant.studies.portfolio.parallel import in_parallel
from dormant.studies.sweep.study import Sweep, SweepRow

PLOTS = ("sweep-intervals.png", "sweep-front.png")
PLOT_FOLDER = "sweep-plots"
_PLOTS_FOR_A_PROCESS = 10  # fewer are drawn before another process has started
_Plot = tuple[str, list[SweepRow], str]
"""A plot's file, its rows and its footnote."""


def write_folder(
    result: Sweep,
    out: Path,
    head: Mapping[str, Any],
    jobs: int | None = 1,
    progress: Progress = lambda done, total: None,
) -> None:
    """Write the tables and the plots. `head` opens the JSON object."""
    blocks, figures, plots = describe(result), figures_table(result), list(_plots(result))
    blocks += (f"Warning: {text}" for text in result.warnings)
    models, shown = models_table(result.rows), [name for name, *_ in plots if name in PLOTS]
    sheets: dict[str, Sequence[Block]] = {
        "Recommendations": blocks,
        "All figures": [figures],
        "Record": [models, source_of_classes(result.classes_from), record(result)],
    }
    page = page_of([*blocks, *[models] * (len(models.rows) > 1)], shown)
    write_tables(Journal(out, "sweep"), sheets, figures, page, {**head, **result.to_dict()})
    _write_plots(plots, out, jobs, progress)


def _write_plots(plots: Sequence[_Plot], out: Path, jobs: int | None, progress: Progress) -> None:
    """Draw those that are not there already, just as an earlier run drew them."""
    journal = Journal(out, "sweep")
    keys = {plot[0]: _digest(json.dumps(_drawn_from(*plot)).encode()) for plot in plots}

    def is_drawn(name: str) -> bool:
        kept = journal.read(keys[name])
        return os.path.isfile(out / name) and kept == _digest(read_bytes(out / name))

    stale = [plot for plot in plots if not is_drawn(plot[0])]
    jobs = jobs if len(stale) > _PLOTS_FOR_A_PROCESS else 1
    for done, (name, picture) in enumerate(in_parallel(_drawn, stale, jobs), 1):
        write_file(out / name, picture)
        journal.write(keys[name], _digest(picture))
        progress(done, len(stale))


def _plots(result: Sweep) -> Iterator[_Plot]:
    by_model, several = drawable(result), len(models_of(result)) > 1
    stems = {model: _stem(rows[0]) for model, rows in by_model.items()}
    uses = Counter(stems.values())
    for model, rows in by_model.items():
        stem = stems[model]
        stem += f"-{_digest(ascii(model).encode())[:8]}" * (uses[stem] > 1)
        note = record(result, rows)
        note += " The classes' figures are assumed." * (result.classes_from == "assumed")
        for name in PLOTS[1:] if several and len(rows) == 1 else PLOTS:
            yield name.replace("sweep", f"{PLOT_FOLDER}/{stem}") if several else name, rows, note


def _stem(row: SweepRow) -> str:
    name = Path(row.file).stem if row.file else row.model
    return re.sub(r"\W+", "-", name.lower())[:50].strip("-") or "model"


def _drawn(name: str, rows: list[SweepRow], note: str) -> tuple[str, bytes]:
    from dormant.report.plots.figures import TODAY, literal, render
    from dormant.report.plots.sweep import front_figure, intervals_figure

    figure = (front_figure if name.endswith("front.png") else intervals_figure)(rows)
    figure.suptitle(literal(rows[0].model), x=0.01, ha="left", size="large")
    figure.supxlabel(note, x=0.01, ha="left", size="x-small", color=TODAY)
    return name, render(figure)


def _drawn_from(name: str, rows: list[SweepRow], note: str) -> Any:
    return jsonable([name, rows, [row.front for row in rows], note])


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:32]
