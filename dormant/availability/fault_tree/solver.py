"""The exact probability of a node of the tree, as arithmetic on its parts' probabilities.

Independent inputs are combined directly. Copies are conditioned on what they share. Whatever
else shares inputs goes through a decision diagram.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from typing import Any

from dormant.availability.fault_tree.bdd import at_least, diagram_table
from dormant.availability.fault_tree.bdd_table import BddTable
from dormant.availability.fault_tree.conditioning import Algebra, Conditioner
from dormant.availability.fault_tree.expansion import Tree
from dormant.availability.fault_tree.graph import FALSE, TRUE
from dormant.availability.fault_tree.modules import body_of, find_modules, simplified
from dormant.availability.fault_tree.variable_order import copies_side_by_side


class TakesDiagrams(ABC):
    """An algebra with values of its own for constants, which takes a diagram of those whole."""

    @abstractmethod
    def are_constant(self, values: Sequence[Any]) -> bool: ...

    @abstractmethod
    def diagram(self, table: BddTable, chances: Sequence[Any]) -> Any: ...


class Solver:
    def __init__(self, tree: Tree, algebra: Algebra, value_of: Callable[[int], Any]) -> None:
        """`value_of` gives the probability of the part with an index."""
        self.tree, self.graph = tree, tree.graph
        self.algebra, self.value_of = algebra, value_of
        self.values: dict[int, Any] = {FALSE: 0.0, TRUE: 1.0}
        self._conditioner = Conditioner(self)
        self._has_copies = any(part.depth for part in tree.parts)

    def solve(self, node: int) -> Any:
        if node not in self.values:
            root = simplified(self.graph, node)
            modules = find_modules(self.graph, root)
            for module in sorted(modules):
                if module not in self.values:
                    self.values[module] = self._module(module, modules)
            self.values[node] = self.values[root]
        return self.values[node]

    def solve_all(self, root: int, nodes: Iterable[int]) -> list[Any]:
        """Many nodes under one root, each built on those below it where they are independent."""
        wanted, modules = list(nodes), find_modules(self.graph, root)
        for node in sorted(wanted):
            if self._has_independent_inputs(node, modules) and node not in self.values:
                for below in self.graph.nodes[node].inputs:
                    self.solve(below)
                self.values[node] = self._direct(node)
            self.values[node] = self.algebra.settled(self.solve(node))
        return [self.values[node] for node in wanted]

    def solve_tree(self, root: int) -> Any:
        """A node under which nothing is used twice, down to nodes that are solved already."""
        for node in self.graph.under(root, stop=self.values):
            if node not in self.values:
                self.values[node] = self._direct(node)
        return self.values[root]

    def _has_independent_inputs(self, node: int, modules: set[int]) -> bool:
        inputs = self.graph.nodes[node].inputs
        return modules.issuperset(inputs) and len(set(inputs)) == len(inputs)

    def _module(self, module: int, modules: set[int]) -> Any:
        if self._has_independent_inputs(module, modules):
            return self._direct(module)
        gates, variables = body_of(self.graph, module, modules)
        for variable in variables:
            self.values[variable] = self.algebra.settled(self.values[variable])
        side_by_side = copies_side_by_side(self.tree, variables) if self._has_copies else None
        if side_by_side and (value := self._conditioner.value(gates, variables)) is not None:
            return value
        table = diagram_table(self.graph, gates, side_by_side)
        chances = [self.values[variable] for variable in table.order]
        if all(type(chance) is float for chance in chances):
            return table.probability(chances)
        if isinstance(self.algebra, TakesDiagrams) and self.algebra.are_constant(chances):
            return self.algebra.diagram(table, chances)
        values, ite = [0.0, 1.0], self.algebra.ite
        for level, high, low in zip(*table.rows[2:].T.tolist(), strict=True):
            values.append(ite(chances[level], values[high], values[low]))
        return values[table.root]

    def _direct(self, number: int) -> Any:
        node = self.graph.nodes[number]
        inputs = [self.values[below] for below in node.inputs]
        if not inputs:
            return self.value_of(node.part)
        if node.is_not:
            return self.algebra.ite(inputs[0], 0.0, 1.0)
        if node.is_or:
            return self.algebra.any_of(inputs)
        return at_least(node.k, inputs, self.algebra.ite, 0.0, 1.0)
