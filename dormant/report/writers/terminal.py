"""Blocks to standard output, and progress to standard error."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager

from rich import box
from rich.console import Console
from rich.table import Table as RichTable
from rich.text import Text

from dormant.report.blocks import Block, Code, Heading, Table


def show(blocks: Iterable[Block]) -> None:
    console = Console(highlight=False, emoji=False, markup=False)
    for index, block in enumerate(blocks):
        if index:
            console.print()
        if isinstance(block, Table):
            _show_table(console, block)
        elif isinstance(block, Heading):
            console.print(Text(block.text, style="bold"), soft_wrap=True)
        elif isinstance(block, Code):
            console.print(block.text, soft_wrap=True)
        else:
            console.print(block, soft_wrap=not console.is_terminal)


def _show_table(console: Console, table: Table) -> None:
    """Cells wrap at spaces, but a narrow terminal never cuts a figure or a name."""
    grid = RichTable(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    rows = table.texts()
    needed = 0
    for index, column in enumerate(table.columns):
        cells = [row[index] for row in rows]
        unbroken = cells if column.right else " ".join(cells).split()
        least = max(map(len, [*unbroken, *column.header.split(), " "]))
        needed += least + 3
        grid.add_column(
            Text(column.header), justify="right" if column.right else "left", min_width=least
        )
    for row in rows:
        grid.add_row(*map(Text, row))
    if table.title:
        console.print(Text(table.title, style="bold"), soft_wrap=True)
    width = max(console.width if console.is_terminal else 160, needed)
    Console(highlight=False, width=width).print(grid, crop=False)


@contextmanager
def progress(label: str) -> Iterator[Callable[[int, int], None]]:
    """A bar on a terminal. Yields the function that a study calls with (done, total)."""
    from rich.progress import Progress

    console = Console(stderr=True)
    with Progress(console=console, transient=True, disable=not console.is_terminal) as bar:
        task = bar.add_task(label, total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)
