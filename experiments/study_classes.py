"""The class tables of the dam, the gate and the spillway, with and without limits."""

import shutil
import tempfile
from pathlib import Path

import dormant
from dormant.report import plan_words, words
from experiments.processes import run as run_command
from experiments.results_folder import RESULTS, markdown, put_in_readme, save_picture, tables_in


def run() -> None:
    _sweep("dam", "dam")
    _front_page()
    for example in ("gate", "spillway"):
        _sweep(example, example)
        _sweep(f"{example}-no-limits", example, "--no-limits")


def _sweep(name: str, example: str, *options: str) -> None:
    with tempfile.TemporaryDirectory() as folder:
        run_command("sweep", f"example:{example}", *options, "--out", folder)
        out = Path(folder)
        shutil.copy(out / "sweep.csv", RESULTS / f"{name}.csv")
        for plot in ("intervals", "front"):
            save_picture(f"{name}-{plot}", (out / f"sweep-{plot}.png").read_bytes())
        page = (out / "sweep.md").read_text("utf-8")
    (RESULTS / f"{name}.md").write_text(page.replace("](sweep-", f"]({name}-"), "utf-8")
    *plans, _classes = tables_in(page)
    put_in_readme(name, "\n\n".join(plans))


def _front_page() -> None:
    """The README's table: the dam's plans where cost decides within its rules, in fewer columns."""
    dam = dormant.load("example:dam")
    rows = dormant.sweep(dam, limits=False).rows
    plans = {"(today)": rows[0].current} | {row.class_: row.advised for row in rows}
    lines = [
        (
            label,
            *(plan_words.how_often(dam, plan.plan, test) for test in dam.searched),
            "\\" + words.money(plan.spending, dam.currency),
            f"1 in {words.figure(1 / plan.yearly)} years",
        )
        for label, plan in plans.items()
    ]
    tests = ("Lift a little", "Open fully", "Renew the generator", "Renew the ropes")
    headers = ("Class", *tests, "Spending a year", "Flood not passed")
    put_in_readme("classes", markdown(headers, lines, words=5), RESULTS.parent / "README.md")
