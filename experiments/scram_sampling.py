"""SCRAM's own analysis of uncertainty, on Open-PSA files."""

import math
import subprocess
from collections.abc import Sequence
from pathlib import Path
from xml.etree import ElementTree

from dormant.studies.uncertainty.samples import Spread


def scram_sampled(paths: Sequence[Path], trials: int) -> Spread:
    """The spread of the top event's probability over so many of SCRAM's trials."""
    options = f"--bdd --uncertainty true --num-trials {trials} --num-quantiles 20 --seed 1 -l 1"
    command = ["scram", *options.split(), *map(str, paths)]
    report = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    (measure,) = ElementTree.fromstring(report).iter("measure")
    mean, deviation = (
        float(next(measure.iter(key)).attrib["value"]) for key in ("mean", "standard-deviation")
    )
    edges = [float(quantile.attrib["upper-bound"]) for quantile in measure.iter("quantile")]
    return Spread(mean, edges[0], edges[9], edges[18], deviation / math.sqrt(trials))
