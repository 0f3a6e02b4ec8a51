"""Boolean formulas over parts, each stored once."""

from collections.abc import Container, Iterable
from typing import NamedTuple

FALSE, TRUE = 0, 1


class Node(NamedTuple):
    """A part (`part` is its index), a part's negation (`k` is 0), or `k` or more of `inputs`."""

    k: int = 0
    inputs: tuple[int, ...] = ()
    part: int = -1

    @property
    def is_or(self) -> bool:
        return self.k == 1

    @property
    def is_and(self) -> bool:
        return self.k == len(self.inputs) > 1

    @property
    def is_not(self) -> bool:
        return self.k == 0 and bool(self.inputs)


class Graph:
    """Nodes by number, in negation normal form. A node's inputs have lower numbers than it."""

    def __init__(self) -> None:
        self.nodes = [Node(), Node()]
        self._numbers: dict[Node, int] = {}
        self._negations = {FALSE: TRUE, TRUE: FALSE}

    def part(self, index: int) -> int:
        return self._number(Node(part=index))

    def vote(self, k: int, inputs: Iterable[int]) -> int:
        """`k` or more of the inputs, with constants folded away."""
        given = list(inputs)
        k -= given.count(TRUE)
        given = [node for node in given if node > TRUE]
        if k <= 0 or k > len(given):
            return TRUE if k <= 0 else FALSE
        if k in (1, len(given)):
            given = list(dict.fromkeys(given))
            k = min(k, len(given))
        return given[0] if len(given) == 1 else self._number(Node(k, tuple(given)))

    def negation(self, root: int) -> int:
        """The opposite of a node, with negation pushed down to the parts.

        One minus a probability near 1 has lost its digits, so no gate is ever complemented.
        """
        known = self._negations
        for number in self.under(root, stop=known):
            if number not in known:
                k, inputs, _ = self.nodes[number]
                opposite = (
                    self.vote(len(inputs) - k + 1, (known[node] for node in inputs))
                    if inputs
                    else self._number(Node(0, (number,)))
                )
                known[number] = opposite
                known.setdefault(opposite, number)
        return known[root]

    def with_inputs(self, number: int, inputs: list[int]) -> int:
        """A node's gate over other inputs."""
        node = self.nodes[number]
        return self.negation(inputs[0]) if node.is_not else self.vote(node.k, inputs)

    def under(self, root: int, stop: Container[int] = ()) -> list[int]:
        """The root and all under it, inputs first. Nodes in `stop` are listed but not entered."""
        seen, stack = {root}, [root]
        while stack:
            number = stack.pop()
            if number not in stop:
                fresh = [node for node in self.nodes[number].inputs if node not in seen]
                seen.update(fresh)
                stack += fresh
        return sorted(seen)

    def _number(self, node: Node) -> int:
        number = self._numbers.setdefault(node, len(self.nodes))
        if number == len(self.nodes):
            self.nodes.append(node)
        return number
