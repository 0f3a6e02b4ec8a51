"""Small pictures in results/, and tables between the marks in its README."""

import io
import re
from collections.abc import Iterable, Sequence
from pathlib import Path

from matplotlib.figure import Figure
from PIL import Image

RESULTS = Path(__file__).parents[1] / "results"
COLOURS = ("#0b6e99", "#d1701c", "#3b8a5a", "#8256a8", "#8a6d3b")
LIMIT = "#b3261e"


def panels(count: int, width: float, height: float = 3.4, **shared: bool) -> tuple[Figure, list]:
    figure = Figure(figsize=(width, height), layout="constrained")
    axes = list(figure.subplots(1, count, squeeze=False, **shared)[0])
    for ax in axes:
        ax.set_prop_cycle(color=COLOURS)
        ax.spines[["top", "right"]].set_visible(False)
        ax.grid(color="#e4e7ea", linewidth=0.7)
        ax.set_axisbelow(True)
    return figure, axes


def save_figure(name: str, figure: Figure) -> None:
    picture = io.BytesIO()
    figure.savefig(picture, format="png", dpi=110)
    save_picture(name, picture.getvalue())


def save_picture(name: str, picture: bytes) -> None:
    """With a palette, in a third of the bytes."""
    with Image.open(io.BytesIO(picture)) as image:
        image.convert("RGB").quantize(255).save(RESULTS / f"{name}.png", optimize=True)


def markdown(headers: Sequence[str], rows: Iterable[Sequence[str]], words: int = 1) -> str:
    """A table whose first columns hold `words`, and the others figures."""
    rule = ["---"] * words + ["--:"] * (len(headers) - words)
    return "\n".join(f"| {' | '.join(row)} |" for row in (headers, rule, *rows))


def tables_in(page: str) -> list[str]:
    return [table.strip() for table in re.findall(r"(?:^\|.*\n)+", page, re.MULTILINE)]


def put_in_readme(name: str, text: str, path: Path = RESULTS / "README.md") -> None:
    marks = re.compile(f"(<!-- {name} -->).*?(<!-- end -->)", re.DOTALL)
    filled, count = marks.subn(lambda m: f"{m[1]}\n{text}\n{m[2]}", path.read_text("utf-8"))
    if count != 1:
        raise ValueError(f"{path} needs one pair of marks for {name}.")
    path.write_text(filled, "utf-8")
