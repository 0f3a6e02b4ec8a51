"""The probability of a vote over copies that share some parts, by conditioning on those parts.

Once it is known which shared parts have failed, the copies are independent. Each such case is
solved, and weighted by its probability.
"""

from collections import Counter
from collections.abc import Callable, Sequence
from typing import Any, Protocol

from dormant.availability.fault_tree.expansion import Tree
from dormant.availability.fault_tree.graph import FALSE, TRUE, Graph

_MOST_CASES = 4000
_MOST_SHARED = 100
_FEW_SHARED = 9  # up to here, the cases of all shared variables together are cheap

_Case = tuple[int, ...]
"""What some formulas become when some variables are known."""
_Level = tuple[int, dict[_Case, list[_Case]]]
"""A variable, and what each case becomes if it has failed and if not."""


class Algebra(Protocol):
    """Arithmetic on probabilities of independent things. The floats 0.0 and 1.0 are values."""

    def ite(self, condition: Any, then: Any, otherwise: Any) -> Any: ...
    def any_of(self, values: Sequence[Any]) -> Any: ...
    def settled(self, value: Any) -> Any: ...


class CaseSolver(Protocol):
    """What gives the probability of each case, and knows those of the variables."""

    tree: Tree
    graph: Graph
    algebra: Algebra
    values: dict[int, Any]

    def solve(self, node: int) -> Any: ...
    def solve_tree(self, root: int) -> Any: ...


class Conditioner:
    def __init__(self, solver: CaseSolver) -> None:
        self.solver, self.graph, self.ite = solver, solver.graph, solver.algebra.ite
        self._restricted: dict[tuple[int, int], dict[int, int]] = {}

    def value(self, gates: list[int], variables: list[int]) -> Any:
        """A module's probability; None if its copies share nothing, or the cases are too many."""
        depths = [self.solver.tree.first_part(variable).depth for variable in variables]
        least, root = min(depths), gates[-1]
        shared = [v for v, depth in zip(variables, depths, strict=True) if depth == least]
        if len(shared) == len(variables):
            return None
        is_tree = self._is_tree_without(shared, gates)
        if is_tree and len(shared) > _FEW_SHARED:
            value = self._by_subsystem(root, shared, variables)
            if value is not None:
                return value
        levels, cases = self._cases((root,), shared, variables)
        solve: Callable[[int], Any] = self.solver.solve_tree if is_tree else self.solver.solve
        return self._weighed(levels, {c: [solve(c[0])] for c in cases})[0] if cases else None

    def _by_subsystem(self, root: int, shared: list[int], variables: list[int]) -> Any:
        """For a vote over like copies, each a series of subsystems, one subsystem at a time.

        Only the number of failed copies is carried from one to the next, so that the cases of the
        subsystems add up and do not multiply. None if the copies are not of that form.
        """
        subsystems, vote = self._subsystems(root, shared, variables), self.graph.nodes[root]
        fails: list[Any] = [0.0] * vote.k + [1.0]  # for each number of copies already failed
        for own_shared, formulas in subsystems.items():
            levels, cases = self._cases(formulas, sorted(own_shared), variables)
            chances = {case: self._common_chance(case) for case in cases}
            if not cases or None in chances.values():
                return None
            copies = len(formulas)
            fails = self._weighed(
                levels, {case: self._vote_before(fails, p, copies) for case, p in chances.items()}
            )
        return fails[0] if subsystems else None

    def _common_chance(self, case: _Case) -> Any:
        """The value that all these formulas have; None if they differ."""
        first, *rest = (self.solver.algebra.settled(self.solver.solve_tree(f)) for f in case)
        return first if all(type(x) is type(first) and x == first for x in rest) else None

    def _subsystems(
        self, root: int, shared: list[int], variables: list[int]
    ) -> dict[frozenset[int], _Case]:
        """Each copy's formula in each subsystem, by its shared variables; empty if they overlap."""
        copies, stops = self.graph.nodes[root].inputs, set(variables)
        inputs: dict[frozenset[int], list[list[int]]] = {}
        for j, copy in enumerate(copies):
            is_series = self.graph.nodes[copy].is_or and copy not in stops
            for node in self.graph.nodes[copy].inputs if is_series else [copy]:
                key = frozenset(self.graph.under(node, stop=stops)).intersection(shared)
                inputs.setdefault(key, [[] for _ in copies])[j].append(node)
        if sum(map(len, inputs)) > len(shared):
            return {}
        return {key: tuple(self.graph.vote(1, x) for x in each) for key, each in inputs.items()}

    def _vote_before(self, fails: list[Any], chance: Any, copies: int) -> list[Any]:
        """The vote's chances before each copy that still works has this chance of failing."""
        needed, row, before = len(fails) - 1, fails, list(fails)
        for working in range(1, copies + 1):
            kept = min(needed, copies - working + 1)
            row = [self.ite(chance, row[i + 1], row[i]) for i in range(kept)] + [1.0]
            if copies - working < needed:
                before[copies - working] = row[copies - working]
        return before

    def _cases(
        self, formulas: _Case, shared: Sequence[int], variables: list[int]
    ) -> tuple[list[_Level], list[_Case]]:
        """How each variable in turn splits the cases, and the last cases; none if too many."""
        levels: list[_Level] = []
        cases = [formulas] if len(shared) <= _MOST_SHARED else []
        for variable in shared:
            level = {
                case: [self._given(case, variable, state, variables) for state in (TRUE, FALSE)]
                for case in cases
            }
            levels.append((variable, level))
            cases = list(dict.fromkeys(case for pair in level.values() for case in pair))
            if len(cases) > _MOST_CASES:
                return [], []
        return levels, cases

    def _weighed(self, levels: list[_Level], values: dict[_Case, list[Any]]) -> list[Any]:
        for variable, level in reversed(levels):
            chance = self.solver.values[variable]
            values = {
                case: [self.ite(chance, *pair) for pair in zip(values[a], values[b], strict=True)]
                for case, (a, b) in level.items()
            }
        return next(iter(values.values()))

    def _given(self, case: _Case, variable: int, state: int, variables: list[int]) -> _Case:
        key = (variable, state)
        if key not in self._restricted:
            self._restricted[key] = {v: v for v in (FALSE, TRUE, *variables)} | {variable: state}
        known = self._restricted[key]
        for formula in case:
            for number in self.graph.under(formula, stop=known):
                if number not in known:
                    inputs = self.graph.nodes[number].inputs
                    new = [known[below] for below in inputs]
                    same = tuple(new) == inputs
                    known[number] = number if same else self.graph.with_inputs(number, new)
        return tuple(known[formula] for formula in case)

    def _is_tree_without(self, shared: list[int], gates: list[int]) -> bool:
        """Whether nothing is used twice once these variables are known."""
        settled, uses = set(shared), Counter[int]()
        for gate in gates:
            inputs = self.graph.nodes[gate].inputs
            uses.update(inputs)
            if settled.issuperset(inputs):
                settled.add(gate)
        return all(count == 1 or node in settled for node, count in uses.items())
