import json
import subprocess
import sys

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import dormant
from dormant.model.laws import hazards, weibull_of
from dormant.model.model import from_data
from dormant.model.published.catalog import citation, entries, search

# Rows, then sums of scale, shape and sample size, each weighted by its row's number. They were
# taken from the bulletin's text by a second program, which shares nothing with the first.
CHECKSUMS = {
    "A-1": (94, 208403.00, 0.000, 0),
    "A-2": (22, 14184.00, 0.000, 0),
    "A-3": (95, 1056461.36, 17900.538, 3243089),
    "A-4": (52, 127996.38, 5889.778, 765981),
    "A-5": (26, 7872.50, 1069.500, 0),
    "A-6": (35, 30139.00, 2571.800, 0),
    "A-7": (37, 33819.00, 2463.400, 0),
    "A-8": (15, 4695.00, 451.500, 0),
}


def part(catalog, **options):
    components = {"part": {"catalog": catalog, **options}}
    data = {"service_life": "50 y", "top": "part", "components": components}
    return from_data(data).components["part"]


@pytest.mark.parametrize("table", CHECKSUMS)
def test_the_transcription_matches_a_second_pass(table):
    rows = [entry for entry in entries().values() if entry.table == table]
    sums = [
        sum(n * (getattr(entry, key) or 0) for n, entry in enumerate(rows, 1))
        for key in ("scale", "shape", "sample_size")
    ]
    assert (len(rows), *sums) == pytest.approx(CHECKSUMS[table], rel=1e-12)


def test_the_thesis_table_matches_the_example_that_was_written_from_it():
    example = dormant.load("example:tainter").components
    ours = {e.name: e.rate for e in entries().values() if e.table == "3-2"}
    assert ours == {f"tainter.{name}": component.rate for name, component in example.items()}
    (law,) = hazards(part("tainter.brake"))
    assert (law.pace, law.shape, law.ages) == (pytest.approx(0.0249), 1, False)


def test_the_default_is_the_bayesian_estimate():
    default, plotted = (weibull_of(part(f"field.electric_motors{x}")) for x in ("", ".plotted"))
    assert (default.scale, default.shape) == (93.46, 3.88)
    assert (plotted.scale, plotted.shape) == (91.43, 4.047)


def test_factors_apply_as_to_any_weibull_law():
    (law,) = hazards(part({"name": "NAV.Shaft", "shape": 4}, duty=0.15, k_factors=[2]))
    assert (law.factor, law.pace, law.shape) == (2, 0.15 / 50, 4)


@pytest.mark.parametrize(
    ("catalog", "message"),
    [
        ("field.electric_motor", 'Did you mean "field.electric_motors"'),
        ("sump pump", 'Did you mean "field.sump_pumps"'),
        ("zzz", "Find names with: dormant catalog"),
        ("flood.shaft", "table A-1 gives no shape"),
        ({"name": "field.sprockets", "shape": 3}, "gives no scale or shape"),
        ({"name": "field.generators", "shape": 2}, "gives the shape"),
    ],
)
def test_nothing_is_invented_or_overridden(catalog, message):
    with pytest.raises(dormant.InputError, match=rf"components\.part\.catalog: .*{message}"):
        part(catalog)


def test_a_citation_says_what_is_published_and_what_is_not():
    assert "table A-4: Generators; field data, Bayesian estimate; 402 units" in citation(
        part("field.generators")
    )
    assert "It gives no shape" in citation(part({"name": "flood.pin", "shape": 3}))
    assert citation(dormant.Component(rate=0.1)) is None


@pytest.mark.parametrize(
    ("words", "name"),
    [
        ("ROPES wire", "flood.wire_ropes_flat"),
        ("generater", "field.generators"),
        ("gearbox", "field.right_angle_gear_box"),
        ("gearbox", "flood.gear_reducers_worm"),
        ("selsyn", "field.selsyn_indicator_motor"),
        ("trunn", "flood.trunnion_pin_bushings"),
        ("spillway brake", "curve24.brakes"),
        ("A-8", "curve28.seals"),
    ],
)
def test_the_search_is_tolerant(words, name):
    found = [entry.name for entry in search(words)]
    assert name in found
    assert len(found) < 30


@settings(max_examples=15)
@given(st.sampled_from(sorted(entries())))
def test_every_entry_is_found_by_its_name_and_by_its_component(name):
    assert entries()[name] in search(name)
    assert entries()[name] in search(entries()[name].component)


def test_the_command_shows_every_estimate_with_lines_to_paste(cli):
    text = cli("catalog", "rope", "sheaves").stdout
    assert "catalog: field.wire_rope_sheaves.plotted\n" in text
    assert "estimates for field.wire_rope_sheaves disagree" in text
    assert len(json.loads(cli("catalog", "--json").stdout)["entries"]) == 417
    assert "Nothing matches" in cli("catalog", "zzz").stdout


def test_other_commands_load_none_of_this():
    script = (
        "import sys, dormant, dormant.availability.closed_forms\n"
        "import dormant.cli.modelling.catalog, dormant.cli.modelling.condition\n"
        "import dormant.cli.modelling.fit\n"
        "dormant.load('example:gate')\n"
        "heavy = ('scipy', 'numba', 'dormant.model.published.catalog')\n"
        "print([m for m in heavy if m in sys.modules])"
    )
    done = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=True
    )
    assert done.stdout.splitlines()[-1] == "[]"
