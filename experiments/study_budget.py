"""One budget for twelve unlike dams, made from the bundled examples. All values are assumed."""

import shutil
import tempfile
from dataclasses import replace
from pathlib import Path

import dormant
from dormant.model.changes import find_slot, with_values
from experiments.processes import run as run_command
from experiments.results_folder import RESULTS, put_in_readme, save_picture, tables_in

TOTAL = 130_000
DAMS = {
    "Alder": ("dam", {}),
    "Birch": ("dam", {"objective.failure_cost": 2e8, "objective.max_spending": 90_000}),
    "Cedar": ("dam", {"objective.failure_cost": 2e6, "flood.threshold": 400, "built": "1995"}),
    "Dogwood": ("dam", {"flood.capacity": 180, "lift.cost": 2500, "objective.max_yearly": "today"}),
    "Elm": ("gate", {"objective.failure_cost": 5e5}),
    "Fir": ("gate", {"objective.failure_cost": 5e7, "objective.max_average": 0.05}),
    "Hazel": ("gate", {"full_lift.cost": 15_000, "full_lift.required": "10 y"}),
    "Juniper": ("spillway", {"objective.failure_cost": 5e8, "objective.max_average": 0.001}),
    "Larch": ("spillway", {"top": "with_common_cause", "objective.failure_cost": 2e7}),
    "Maple": ("tainter", {}),
    "Oak": ("valves", {"objective.failure_cost": 1e8}),
    "Pine": ("valves", {"objective.failure_cost": 2e7, "objective.max_average": 5e-5}),
}
"""For each dam, the example that it is made from and what is changed."""


def run() -> None:
    with tempfile.TemporaryDirectory() as folder:
        dams, out = write_dams(Path(folder, "dams")), Path(folder, "out")
        run_command("budget", dams, "--total", TOTAL, "--out", out)
        for name in ("budget.csv", "budget.md"):
            shutil.copy(out / name, RESULTS / name)
            text = (RESULTS / name).read_text("utf-8")
            (RESULTS / name).write_text(text.replace(f"{dams}/", ""), "utf-8")
        save_picture("budget-risk", (out / "budget-risk.png").read_bytes())
    page = (RESULTS / "budget.md").read_text("utf-8")
    put_in_readme("budget", "\n\n".join([page.split("\n\n")[1], *tables_in(page)[1:3]]))


def write_dams(folder: Path) -> Path:
    for name, (example, changes) in DAMS.items():
        model = replace(dormant.load(f"example:{example}"), name=name, description="")
        values = [(find_slot(model, key), value) for key, value in changes.items()]
        dormant.save(with_values(model, values, name), folder / f"{name.lower()}.yaml")
    return folder
