"""One fair cycle out of a core."""

from __future__ import annotations

from collections.abc import Sequence

from logicfifo.methods.saturation.cycles import Duty
from logicfifo.methods.saturation.product import Node, Product, Sets
from logicfifo.system.steps import Step


def lasso(
    product: Product, node: Node, core: Sets, duties: Sequence[Duty]
) -> tuple[list[Step], list[Step]]:
    """From this member of the core. Where a duty leaves no way back, it starts afresh there."""
    stem: list[Step] = []
    while True:
        walk = _Walk(product, node, duties)
        returning = product.reaching(core, product.only(node))
        if walk.goes_round(core, returning):
            return stem, walk.steps
        stem, node, core = stem + walk.steps, walk.node, product.less(core, returning)


class _Walk:
    def __init__(self, product: Product, start: Node, duties: Sequence[Duty]) -> None:
        self._product = product
        self._start = self.node = start
        self.steps: list[Step] = []
        self._owed = dict.fromkeys(duty for duty in duties if duty.fairness != "strong")
        self._dormant = dict.fromkeys(duty for duty in duties if duty.fairness == "strong")
        self._note(None)

    def goes_round(self, core: Sets, returning: Sets) -> bool:
        """Otherwise it ends outside `returning`."""
        product = self._product
        while self._owed or self.node != self._start:
            if not self._owed:
                self._follow(returning, product.only(self._start))
            elif not any(self._take_one(duty, returning) for duty in list(self._owed)):
                duty = next(iter(self._owed))
                within = returning
                if not product.has(product.reaching(within, self._met(duty, within)), self.node):
                    within = core
                self._follow(within, self._met(duty, within))
                if duty in self._owed:
                    self._take_one(duty, within)
                if within is core and not product.has(returning, self.node):
                    return False
        return True

    def _met(self, duty: Duty, within: Sets) -> Sets:
        product = self._product
        return product.union(duty.waived(product, within), duty.taken(product, within))

    def _take_one(self, duty: Duty, within: Sets) -> bool:
        for step, node in self._product.ways(self.node, {step.process for step in duty.steps}):
            if step in duty.steps and self._product.has(within, node):
                self._arrive(step, node)
                return True
        return False

    def _follow(self, within: Sets, target: Sets) -> None:
        for step, node in self._product.path(self.node, within, target):
            self._arrive(step, node)

    def _arrive(self, step: Step, node: Node) -> None:
        self.steps.append(step)
        self.node = node
        self._note(step)

    def _note(self, step: Step | None) -> None:
        state, at = self.node
        for duty in [d for d in self._dormant if d.possible.holds(at)]:
            self._owed[duty] = self._dormant.pop(duty)
        for duty in list(self._owed):
            is_waived = duty.fairness == "weak" and not duty.possible.holds(at)
            if is_waived or step in duty.steps or state in duty.states:
                del self._owed[duty]
