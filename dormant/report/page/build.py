"""The report's page: each section's text, tables and pictures, put into the template."""

import re
from collections.abc import Callable, Iterable
from datetime import timedelta
from functools import partial
from pathlib import Path

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from dormant.costs.assessment import Assessment
from dormant.formats.files import write_file
from dormant.model.fingerprint import fingerprint
from dormant.model.model import Model
from dormant.model.roots import roots
from dormant.model.tree import under
from dormant.report import words
from dormant.report.blocks import Block, Table
from dormant.report.page import doubt, inputs, reasons, record, sections, summary
from dormant.report.page.assumptions import assumptions
from dormant.report.page.labels import Wording
from dormant.report.page.pictures import Pictures
from dormant.report.page.script import script
from dormant.report.page.signing import Signing
from dormant.report.page.tree_data import tree_data
from dormant.report.plots.plan import plot_unavailability
from dormant.report.views.assessing.assessment import rules_table
from dormant.report.writers.markup import to_html
from dormant.studies.report.contents import ReportContents, Subject, report_contents
from dormant.version import __version__


def write_report(
    path: Path,
    result: Subject,
    seed: int = 0,
    *,
    jobs: int | None = None,
    regular: bool = False,
    signing: Signing | None = None,
) -> ReportContents:
    """Write the report on a result that `seed` gave. `regular` picks a schedule's regular plan."""
    contents = report_contents(result, seed, jobs, regular)
    write_file(path, page(contents, seed, signing))
    return contents


def page(contents: ReportContents, seed: int | None = None, signing: Signing | None = None) -> str:
    """The whole report. The same model, seed and signing give the same bytes."""
    plan, model, signing = contents.plan, contents.plan.model, signing or Signing()
    wording = Wording(plan, list(contents.plans)[-1])
    pictures, used = Pictures(wording.text), set(under(model.events, *roots(model)))
    issue = f"Revision {words.shortened(signing.revision, 20)}, {words.day(signing.issued)}"
    return (
        _templates(wording)
        .get_template("page.html")
        .render(
            model=model,
            period=_period(model),
            signing=signing,
            issued=words.day(signing.issued),
            footer=_css_string(f"{words.shortened(model.title, 60)} · {issue}"),
            version=__version__,
            fingerprint=fingerprint(model),
            plan_name=wording.plan_name,
            is_compared=contents.today is not None,
            is_searched=contents.today and not isinstance(contents.subject, Assessment),
            feasible=plan.feasible,
            decision=summary.decision(contents),
            less_safe=summary.less_safe(contents),
            late_issue=summary.late_issue(plan, signing.issued),
            cards=summary.cards(contents),
            basis=summary.basis(contents),
            plan_table=summary.plan_table(contents),
            rules=rules_table(plan),
            limits=summary.limits_table(contents),
            sureness=doubt.in_brief(contents),
            evidence=reasons.evidence(contents),
            calendar=sections.dates(contents, pictures),
            years=sections.years(contents, pictures),
            doubt=doubt.section(contents, pictures),
            curve=pictures.both(partial(plot_unavailability, contents), 3.0, "Unavailability"),
            costs=sections.costs(contents, pictures),
            intervals=sections.intervals(contents, pictures),
            floods=sections.floods(contents, pictures),
            tree=tree_data(contents),
            script=script("tree.js"),
            importance=sections.importance(contents, pictures),
            warnings=contents.warnings,
            assumptions=assumptions(plan),
            inputs=inputs.input_blocks(plan),
            unused=[name for name in (*model.events, *model.components) if name not in used],
            search=record.search(contents, pictures),
            record=record.record(contents, seed),
        )
    )


def _templates(wording: Wording) -> Environment:
    templates = Environment(
        loader=PackageLoader("dormant.report.page", "assets"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.filters["reworded"] = wording.text
    templates.filters["blocks"] = partial(_html, wording.block)
    templates.filters["verbatim"] = partial(_html, lambda block: block)
    templates.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "ensure_ascii": False}
    return templates


def _html(reword: Callable[[Block], Block], blocks: Iterable[Block | None]) -> Markup:
    """A table gets a frame of its own, in which it scrolls on a narrow screen."""
    framed = (
        f'<div class="table">{text}</div>' if isinstance(block, Table) else text
        for block in filter(None, blocks)
        for text in [to_html([reword(block)])]
    )
    return Markup("\n".join(framed))


def _period(model: Model) -> str:
    life, end = words.duration(model.service_life), model.date_of(model.service_life)
    if not model.start or not end:
        return life
    last = max(end - timedelta(days=1), model.start)
    return f"{words.day(model.start)} to {words.day(last)} ({life})"


def _css_string(text: str) -> Markup:
    """Anything but letters, digits and spaces is escaped, so that a user's text stays text."""
    escaped = re.sub(r"[^A-Za-z0-9 ]", lambda found: f"\\{ord(found[0]):06x} ", text)
    return Markup(f'"{escaped}"')
