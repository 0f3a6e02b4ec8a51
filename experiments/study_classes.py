"""The class tables of the gate and the spillway, with and without limits."""

import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from experiments.results_folder import RESULTS, put_in_readme, save_picture


def run() -> None:
    for example in ("gate", "spillway"):
        _sweep(example, example)
        _sweep(f"{example}-no-limits", example, "--no-limits")


def _sweep(name: str, example: str, *options: str) -> None:
    with tempfile.TemporaryDirectory() as folder:
        command = ["dormant", "sweep", f"example:{example}", *options, "--out", folder]
        subprocess.run([sys.executable, "-m", *command], check=True, stdout=subprocess.DEVNULL)
        out = Path(folder)
        shutil.copy(out / "sweep.csv", RESULTS / f"{name}.csv")
        for plot in ("intervals", "front"):
            save_picture(f"{name}-{plot}", (out / f"sweep-{plot}.png").read_bytes())
        page = (out / "sweep.md").read_text("utf-8")
    (RESULTS / f"{name}.md").write_text(page.replace("](sweep-", f"]({name}-"), "utf-8")
    table = re.findall(r"(?:^\|.*\n)+", page, re.MULTILINE)[0].strip()
    put_in_readme(name, table)
    if name == "gate":
        put_in_readme(name, table, RESULTS.parent / "README.md")
