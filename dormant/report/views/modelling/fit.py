"""The view of fitted failure laws."""

from collections.abc import Callable, Iterator

from dormant.report import words
from dormant.report.blocks import Block, Column, Heading, Table
from dormant.report.views.modelling.paste import components_block, weibull_line
from dormant.studies.fit.likelihood import Bounds
from dormant.studies.fit.study import ENOUGH_FAILURES, ComponentFit, Fit

METHODS = {
    "mle": "maximum likelihood",
    "regression": "median-rank regression",
    "weibayes": "Weibayes",
    "constant": "constant rate",
}


def describe(result: Fit) -> list[Block]:
    blocks: list[Block] = []
    if lines := {f.component: _lines(f) for f in result.components if f.suggested}:
        blocks += ["The laws that the records suggest, to paste into a model:"]
        blocks += [components_block(lines)]
    level = f"{100 * result.confidence:g}% bounds"
    if result.components[0].periods:
        blocks += _counts(result, level)
    else:
        for found in result.components:
            blocks += _lives(found, level)
    return [*blocks, *result.warnings]


def _lines(found: ComponentFit) -> list[str]:
    """The suggested law, then the others as comments."""
    lines: list[str] = []
    doubt = "; few failures" if found.failures < ENOUGH_FAILURES else ""
    for method in sorted(METHODS, key=lambda method: method != found.suggested):
        if law := getattr(found, method):
            is_rate = method == "constant"
            line = f"rate: {law.rate:.6g} /y" if is_rate else weibull_line(law.scale, law.shape)
            line += f"  # {METHODS[method]}"
            lines.append(f"# {line}" if lines else line + doubt)
    return lines


def _span(show: Callable[[float], str]) -> Callable[[Bounds], str]:
    def span(bounds: Bounds) -> str:
        low, high = bounds
        if high == float("inf"):
            return f"above {show(low)}" if low else "none"
        return f"{show(low)} to {show(high)}" if low else f"below {show(high)}"

    return span


def _rate(per_year: float) -> str:
    return f"{words.figure(per_year)} /y"


def _mtbf(years: float) -> str:
    return "no failure" if years == float("inf") else f"{words.figure(years)} y"


def _reliability(share: float) -> str:
    return f"{100 * share:.{1 if share < 0.999 or share == 1 else 4}f}%"


def _lives(found: ComponentFit, level: str) -> Iterator[Block]:
    failures, units = words.count(found.failures, "failure"), words.count(found.units, "unit")
    yield Heading(f"{found.component}: {failures} among {units}")
    yield from found.warnings
    columns = (
        Column("Weibull fit"),
        Column("Scale", words.duration, right=True),
        Column(level, _span(words.duration), right=True),
        Column("Shape", words.figure, right=True),
        Column(level, _span(words.figure), right=True),
    )
    rows: list[tuple[object, ...]] = []
    if mle := found.mle:
        rows.append((METHODS["mle"], mle.scale, mle.scale_bounds, mle.shape, mle.shape_bounds))
    if line := found.regression:
        label = f"{METHODS['regression']}, R-squared {line.r_squared:.3f}"
        rows.append((label, line.scale, None, line.shape, None))
    if given := found.weibayes:
        rows.append((METHODS["weibayes"], given.scale, given.scale_bounds, given.shape, "given"))
    if rows:
        yield Table(columns, rows)
    if rate := found.constant:
        text = (
            f"As a constant rate: {_rate(rate.rate)} ({level}: {_span(_rate)(rate.rate_bounds)})."
        )
        if found.failures:
            text += (
                f" The mean time between failures is {_mtbf(rate.mtbf)}, and the one-year "
                f"reliability {_reliability(rate.one_year_reliability)}."
            )
        yield text


def _counts(result: Fit, level: str) -> Iterator[Block]:
    observed = (
        Column("Failures", "{:,}".format, right=True),
        Column("MTBF", _mtbf, right=True),
        Column("One-year reliability", _reliability, right=True),
    )
    rates = (Column("Rate", _rate, right=True), Column(level, _span(_rate), right=True))
    yield Table(
        (Column("Component"), *observed, *rates),
        [
            (f.component, f.failures, c.mtbf, c.one_year_reliability, c.rate, c.rate_bounds)
            for f in result.components
            if (c := f.constant)
        ],
    )
    rows = [
        (f.component, p.count, p.period, p.failures, p.mtbf, p.one_year_reliability)
        for f in result.components
        for p in f.periods or ()
    ]
    if len(rows) > len(result.components):
        watched = (Column("Units", right=True), Column("Period", words.duration, right=True))
        yield Table((Column("Component"), *watched, *observed), rows, "Each row on its own")
    yield from (f"{f.component}: {text}" for f in result.components for text in f.warnings)
