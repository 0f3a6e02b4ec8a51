"""The view of risk over pool levels, and of rehabilitation alternatives."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial

from dormant.report import words
from dormant.report.blocks import Block, Column, Table
from dormant.report.views.renewing.scope import keys_not_used, planned_renewals
from dormant.studies.risk.alternatives import Alternative
from dormant.studies.risk.study import ComponentRisk, Risk

Show = Callable[[float], str]
_averse = "{:.5e}".format


def describe(result: Risk) -> list[Block]:
    money: Show = partial(words.money, currency=result.model.currency) if result.model else _money
    blocks: list[Block] = []
    options = result.alternatives or ()
    if result.model and len(options) > 1:
        life = words.duration(result.model.service_life)
        life += f" from {words.day(result.model.start)}" if result.model.start else ""
        rate = result.model.objective.discount
        title = f"Over {life}, " + (f"discounted at {100 * rate:g}%" if rate else "not discounted")
        blocks += [_verdict(options, money, life), _alternatives(options, money, title)]
    blocks.append(_summary(result, money))
    blocks[1:1] = result.unread
    blocks += [_pools(component, money) for component in result.components]
    remark = (
        "The risk-averse figure raises the damage to the power exp(failure probability). It is "
        "not money: use it only to rank cases whose damage is in the same unit."
    )
    return [*blocks, *result.warnings, *_of_the_model(result), remark]


def _of_the_model(result: Risk) -> Iterator[str]:
    model = result.model
    if not model or result.plan is None:
        return
    if planned := planned_renewals(model, result.plan):
        yield f"Every case includes the model's own renewals: {'; '.join(planned)}."
    if model.objective.discount:
        yield (
            f"Risks and costs are discounted at {100 * model.objective.discount:g}% a year, and "
            "the failure probability is averaged with the same weights. A cost that covers several "
            "dates is paid in equal parts."
        )
    yield from keys_not_used(model, is_priced=True)


def _money(amount: float) -> str:
    """An amount in the table's own unit."""
    return f"{amount:,.2f}".removesuffix(".00") if 1 <= amount < 1e12 else words.figure(amount, 6)


def _summary(result: Risk, money: Show) -> str:
    opening = "Without rehabilitation, the risk averages" if result.model else "The risk is"
    text = f"{opening} {money(result.risk)} a year (risk-averse: {_averse(result.risk_averse)})."
    if not result.risk:
        return text
    first = result.components[0]
    if len(result.components) > 1:
        return f"{text} {words.percent(first.risk / result.risk)} of it is from {first.component}."
    worst = max(first.pools, key=lambda pool: pool.risk)
    return f"{text} Pool {worst.pool} adds most: {words.percent(worst.risk / result.risk)}."


def _pools(component: ComponentRisk, money: Show) -> Table:
    columns = (
        Column("Pool"),
        Column("Probability", words.probability, right=True),
        Column("Failure probability", words.probability, right=True),
        Column("Damage", money, right=True),
        Column("Risk", money, right=True),
        Column("Risk-averse", _averse, right=True),
    )
    rows = [tuple(vars(pool).values()) for pool in component.pools]
    total = ("all", None, None, None, component.risk, component.risk_averse)
    return Table(columns, [*rows, total], component.component)


def _verdict(options: Sequence[Alternative], money: Show, life: str) -> str:
    if any(option.cost is None for option in options):
        best = max(options[1:], key=lambda option: option.benefit)
        effect = "takes {} off" if best.benefit >= 0 else "adds {} to"
        return (
            f'"{best.name}" {effect.format(money(abs(best.benefit)))} the risk over {life}. '
            "Give each alternative a cost to see which pays."
        )
    best = max(options, key=lambda option: option.net_benefit or 0)
    if best is options[0]:
        return f"No alternative takes more off the risk over {life} than it costs."
    pays = "pays best" if len(options) > 2 else "pays"
    return (
        f'"{best.name}" {pays}: it takes {money(best.benefit)} off the risk over {life}, '
        f"for {money(best.cost or 0)}."
    )


def _alternatives(options: Sequence[Alternative], money: Show, title: str) -> Table:
    columns = (
        Column("Alternative"),
        *(Column(name, money, right=True) for name in ("Risk", "Benefit", "Cost", "Net benefit")),
        Column("Benefit / cost", words.figure, right=True),
        Column("Risk-averse", _averse, right=True),
    )
    rows = [
        (o.name, o.total_risk, *(_case(o) if n else [None] * 4), o.total_risk_averse)
        for n, o in enumerate(options)
    ]
    return Table(columns, rows, title)


def _case(option: Alternative) -> tuple[float | None, ...]:
    return option.benefit, option.cost, option.net_benefit, option.benefit_cost_ratio


def yearly_table(result: Risk) -> Table:
    """Each year's risk under each alternative, not discounted. Year 0 is the first."""
    columns, series = [Column("year")], list[Sequence[object]]()
    for option in result.alternatives or ():
        columns += [Column(f"risk: {option.name}"), Column(f"risk_averse: {option.name}")]
        series += [option.yearly_risk, option.yearly_risk_averse]
    if result.dates:
        columns.append(Column("from"))
        series.append(result.dates)
    return Table(columns, [(year, *row) for year, row in enumerate(zip(*series, strict=True))])
