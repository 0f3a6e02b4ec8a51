"""Time the sampling of doubt on one core, beside RePyability's and SCRAM's.

    python -m experiments.benchmark_uncertainty [TREE.xml [DATA.xml]]

Given a tree of constant probabilities, it only compares our spread with SCRAM's, at an error
factor of 3.
"""

import math
import shutil
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path

from scipy.stats import lognorm

import dormant
from dormant.model.error_factors import sigma_of
from dormant.studies.uncertainty.samples import Spread
from experiments import peer
from experiments.benchmark_evaluator import Row
from experiments.benchmark_trees import cpu_timed
from experiments.processes import run
from experiments.scram_sampling import scram_sampled

SAMPLES = 10_000
PEER_SAMPLES = 6  # of the tested hoist, each of which takes the peer about P


def rows() -> Iterator[Row]:
    gate, hoist = (replace(dormant.load(f"example:{n}"), error_factor=3) for n in ("gate", "hoist"))
    unit = peer.unit()
    _ours(gate, 64)  # loads the kernel
    seconds = cpu_timed(partial(_ours, gate, SAMPLES), 1)[0]
    yield (
        f"{SAMPLES:,} samples of one gate plan",
        f"{seconds / unit:.1f} P ({seconds:.1f} s of CPU)",
        "20 P",
    )
    whole = run("uncertainty", "example:dam", "--jobs", 1)
    figure = f"{whole.seconds / unit:.0f} P ({whole.seconds:.0f} s)"
    yield "uncertainty example:dam, whole process on one core", figure, "150 P"
    yield "its peak memory", f"{whole.megabytes:.0f} MB", "500 MB"
    yield from _tested_rows(hoist)
    yield from _constant_rows(hoist)


def beside_scram(model: dormant.Model, label: str) -> Iterator[Row]:
    """Our spread and SCRAM's, for a model of constant probabilities."""
    yield _row(f"{label}: ours", *cpu_timed(partial(_ours, model, SAMPLES), 1))
    if shutil.which("scram"):
        with tempfile.TemporaryDirectory() as folder:
            dormant.save(model, path := Path(folder, "tree.xml"))
            yield _row(f"{label}: SCRAM", *cpu_timed(partial(scram_sampled, [path], SAMPLES), 1))


def _tested_rows(hoist: dormant.Model) -> Iterator[Row]:
    """A factor on a Weibull hazard is a lognormal scale, which is how the peer takes it."""
    scales = {}
    for name, part in hoist.components.items():
        sigma, law = sigma_of(hoist, name), part.weibull
        median = law.scale * math.exp(sigma**2 / 2 / law.shape)
        scales[name] = {"alpha": lognorm(sigma / law.shape, scale=median)}
    sample = peer.hoist_diagram(hoist).mission_availability_uncertainty
    theirs = cpu_timed(
        partial(sample, hoist.service_life, scales, n_draws=PEER_SAMPLES, seed=1), 1
    )[0]
    ours = cpu_timed(partial(_ours, hoist, 2048), 1)[0]
    yield "a sample of the hoist, with its tests: ours", f"{1e3 * ours / 2048:.2f} ms", ""
    each = theirs / (PEER_SAMPLES + 1)  # it also evaluates the values as written
    yield "a sample of the hoist, with its tests: RePyability", f"{1e3 * each:.0f} ms", ""


def _constant_rows(hoist: dormant.Model) -> Iterator[Row]:
    """The hoist's tree with a constant probability for each part, which all three can take."""
    parts = dict.fromkeys(hoist.components, dormant.Component(probability=0.002))
    model, label = replace(hoist, components=parts), f"{SAMPLES:,} samples of its tree, untested"
    yield from beside_scram(model, label)
    sigma = sigma_of(model, next(iter(parts)))
    laws = {name: {"p": lognorm(sigma, scale=0.002 * math.exp(-(sigma**2) / 2))} for name in parts}
    sample = partial(
        peer.constant_diagram(model).sf_uncertainty, None, laws, n_draws=SAMPLES, seed=1
    )
    seconds, found = cpu_timed(sample, 1)
    yield _row(f"{label}: RePyability", seconds, Spread.of(1 - found.samples.ravel()))


def _ours(model: dormant.Model, samples: int) -> Spread:
    return dormant.uncertainty(model, samples=samples, optimize=False, jobs=1).current.average


def _row(label: str, seconds: float, found: Spread) -> Row:
    spread = (
        f"mean {found.mean:.4g} ± {found.error:.1g}, 90% from {found.p5:.3g} to {found.p95:.3g}"
    )
    return label, f"{seconds:.2f} s; {spread}", ""


if __name__ == "__main__":
    paths = [Path(name) for name in sys.argv[1:]]
    tree = replace(dormant.load(*paths), error_factor=3) if paths else None
    for row in beside_scram(tree, paths[0].stem) if tree else rows():
        print(*row, sep=" | ", flush=True)
