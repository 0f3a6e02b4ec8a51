"""The view of fitted failure laws."""

from collections.abc import Callable, Iterator, Sequence
from operator import attrgetter

from dormant.model.checks.cautions import listed
from dormant.report import words
from dormant.report.blocks import Block, Column, Heading, Table
from dormant.report.views.modelling.paste import components_block, weibull_line
from dormant.studies.fit.components import ENOUGH_FAILURES, ComponentFit
from dormant.studies.fit.likelihood import Bounds
from dormant.studies.fit.posterior import Posterior
from dormant.studies.fit.study import Fit

METHODS = {
    "mle": "maximum likelihood",
    "regression": "median-rank regression",
    "weibayes": "Weibayes",
    "constant": "constant rate",
}


def describe(result: Fit) -> list[Block]:
    if result.posterior:
        return [*_updated(result, result.posterior), *result.warnings]
    blocks: list[Block] = []
    if lines := {f.component: _lines(f) for f in result.components if f.suggested}:
        blocks += ["The laws that the records suggest, to paste into a model:"]
        blocks += [components_block(lines)]
    blocks += result.unread
    level = f"{100 * result.confidence:g}% bounds"
    if result.components[0].periods:
        blocks += _counts(result, level)
    else:
        for found in result.components:
            blocks += _lives(found, level)
        if not any(found.late_entries for found in result.components):
            blocks.append(
                "Every unit is taken as watched from new. If your log began later, these laws are "
                'too hopeful: give the age or date at which it began in a column "entry".'
            )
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


def _updated(result: Fit, posterior: Sequence[Posterior]) -> Iterator[Block]:
    worst = max((p for p in posterior if p.failures is not None), key=lambda p: p.factor)
    lead = (
        f"With your records, {worst.component} fails {words.figure(worst.factor)} times as often "
        f"as the model says, and its error factor goes from {worst.prior_error_factor:g} to "
        f"{words.figure(worst.error_factor)}."
    )
    yield lead
    yield from (f"{p.component}: {text}" for p in posterior if p.contradicts for text in p.warnings)
    yield from result.unread
    yield "Paste these lines under each component, in place of any with the same keys:"
    yield components_block({p.component: _updated_lines(p) for p in posterior})
    columns = (
        Column("Component"),
        Column("Failures", "{:,}".format, right=True),
        Column("Model expects", words.figure, right=True),
        Column("Factor", words.figure, right=True),
        Column(f"{100 * result.confidence:g}% range", _span(words.figure), right=True),
        Column("Error factor was", words.figure, right=True),
        Column("Now", words.figure, right=True),
    )
    keys = "component failures expected factor factor_bounds prior_error_factor error_factor"
    yield Table(columns, [attrgetter(*keys.split())(p) for p in posterior])
    for family in dict.fromkeys(p.family for p in posterior):
        if len(names := [p.component for p in posterior if p.family == family]) > 1:
            yield f"{listed(names)} are one family ({family}), so they share their records."
    for p in posterior:
        yield from (f"{p.component}: {text}" for text in p.warnings if not p.contradicts)
    yield "Use each record once. After pasting, update only by records that are newer than these."


def _updated_lines(found: Posterior) -> list[str]:
    if found.k_factors is None:
        lines = [f"probability: {found.probability:.4g}"]
    else:
        factors = [*(f"{k:.12g}" for k in found.k_factors[:-1]), f"{found.factor:.4g}"]
        lines = [f"k_factors: [{', '.join(factors)}]"]
    if law := found.weibull:
        lines.insert(0, f"{weibull_line(law.scale, law.shape)}  # in place of condition")
    return [*lines, f"error_factor: {found.error_factor:.4g}"]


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
    if found.late_entries:
        yield (
            f"{found.late_entries:,} of them entered the log in mid-life. The fits count only the "
            "years in which each was watched."
        )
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
