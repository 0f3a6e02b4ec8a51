"""Reading a simulation's verdict."""

from dormant.studies.simulate import Estimate


def disagreements(result):
    """The figures in which simulator and evaluator differ by more than chance explains."""
    return {key: x for key, x in vars(result).items() if isinstance(x, Estimate) and not x.agrees}
