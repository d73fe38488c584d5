"""A model with its plan: the law of each element, and the structure above them.

With repair, the laws are availabilities. `first_failure` then has the other reading.
"""

from __future__ import annotations

from contextlib import suppress
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from rbd.errors import ModelError, RbdError, UnsupportedError, listed
from rbd.laws.chance import Array, Chance, as_times
from rbd.laws.law import Law
from rbd.laws.parameters import is_symbolic
from rbd.model.chain import MarkovChain
from rbd.model.component import Component
from rbd.model.model import Model
from rbd.model.part import Part
from rbd.model.repair import is_repaired, stated_title
from rbd.reduction.plan import Element, Plan
from rbd.reduction.reducer import reduce
from rbd.solvers.diagram import Diagram
from rbd.solvers.leaves import Leaves
from rbd.solvers.structure import Structure

if TYPE_CHECKING:
    from rbd.solvers.zdd.family import Family


class Solution:
    def __init__(self, model: Model, plan: Plan) -> None:
        self.model = model
        self.plan = plan
        self.structure = Structure(plan)
        self._families: dict[bool, Family] = {}

    @cached_property
    def has_data(self) -> bool:
        """Whether every component has a law, and every law numbers."""
        components = self.model.components
        laws = {each._life for each in components} | {e.repair for e in components if e.repair}
        rates = (rate for chain in self._chains for *_, rate in chain.transitions)
        has_laws = all(law is not None and not law._symbols() for law in laws)
        return has_laws and not any(map(is_symbolic, rates))

    @cached_property
    def _chains(self) -> list[MarkovChain]:
        return [part for part in self.model.parts if isinstance(part, MarkovChain)]

    @cached_property
    def timed(self) -> bool:
        """Whether anything depends on time."""
        ageing = (each.law and each.law._timed for each in self.model.components)
        return self.repairable or any(ageing) or bool(self._chains)

    @cached_property
    def repairable(self) -> bool:
        return any(map(is_repaired, self.model.parts))

    @cached_property
    def _restored(self) -> str | None:
        """The title of a component whose law is an unavailability that can fall again, if any."""
        restored = (c for c in self.model.components if c.law and not c.law._monotone)
        return next((stated_title(each, self.model) for each in restored), None)

    @cached_property
    def stays_down(self) -> bool:
        """Whether a failed system never works again, which makes availability its reliability."""
        return not (self.repairable or self._restored or (self.timed and not self.plan.coherent))

    @cached_property
    def independent(self) -> Solution:
        """The same model, with what crews or a stop tie together as one element."""
        model = self.model
        if not self.repairable:
            if model.stop_when_down and not self.stays_down:
                raise UnsupportedError(
                    "stop_when_down cannot stop the clock of a law with its own tests or repair, "
                    "or of a model with negations; leave it out"
                )
            return self
        from rbd.reduction.repair import name_of, sharing_crews

        if model.stop_when_down:
            plan = Plan([Element(name_of(model.top), model.top)], [], 2, {}, [])
        elif queueing := sharing_crews(model):
            plan = reduce(model, ties=[queueing])
        else:
            return self
        merged = Solution(model, plan)
        merged.independent = merged
        return merged

    @cached_property
    def first_failure(self) -> Solution:
        """A solution without repair that fails when this one first does."""
        if not self.repairable:
            return self
        from rbd.solvers.repair.elements import first_failure_model

        self.require_plain_failures()
        self._require_data()
        model = first_failure_model(self.model)
        return Solution(model, reduce(model))

    @cached_property
    def whole_life(self) -> Solution:
        """The same with one smooth curve for each fitted law, as integrals over all time need."""
        laws = [law._whole_life() for law in self.laws]
        if laws == self.laws:
            return self
        twin = Solution(self.model, self.plan)
        twin.structure, twin.laws = self.structure, laws
        return twin

    @cached_property
    def laws(self) -> list[Law]:
        """The law of each element of the plan."""
        self._require_data()
        if self.independent is not self:
            tie = "stop_when_down ties" if self.model.stop_when_down else "shared crews tie"
            raise UnsupportedError(
                f"{tie} the components together, so the system's chance is not made from theirs; "
                "ask with unlimited crews and no stop, or use without_repair()"
            )
        repaired: dict[Part, Law] = {}
        if self.repairable:
            from rbd.solvers.repair.elements import availability_laws

            repaired = availability_laws(self.plan.elements, self.model)
        laws = []
        for _, part in self.plan.elements:
            law = repaired.get(part) or (part._life if isinstance(part, Component) else None)
            if law is None:
                from rbd.solvers.groups import solve_group

                law = solve_group(part, self.model)
            laws.append(law)
        return laws

    @cached_property
    def leaves(self) -> Leaves:
        return Leaves(self.laws)

    def error_so_far(self) -> float:
        """The estimated relative error of the laws that questions have needed up to now."""
        readings = {self, *(vars(self).get(key, self) for key in ("independent", "first_failure"))}
        errors = [0.0]
        for reading in readings:
            # A law that is out of reach has given no number.
            with suppress(RbdError):
                errors.append(sum(law._error for law in vars(reading).get("laws", ())))
        return max(errors)

    def _require_data(self) -> None:
        if lacking := [each.name for each in self.model.components if each.law is None]:
            raise ModelError(
                f"a number needs failure data for {listed(lacking)}; "
                "give each a rate, a law or a probability"
            )

    def require_numbers(self) -> None:
        if symbols := {str(symbol) for law in set(self.laws) for symbol in law._symbols()}:
            raise ModelError(
                f"a number needs values for the symbols {listed(sorted(symbols))}; "
                "give them values, or ask for a formula"
            )

    def require_plain_failures(self, subject: str = "the time to its first failure") -> None:
        """Refuse where the system can go down other than by the end of a part's life."""
        if self._restored:
            raise UnsupportedError(
                f"{self._restored} has tests or repair in its law, so for this system {subject} "
                "is not known; ask for the unavailability"
            )
        if self.timed and not self.plan.coherent:
            raise UnsupportedError(
                f"with negations, a failed system can work again as time passes, so {subject} "
                "is not defined here; ask for the unavailability"
            )

    def require_first_failure(self) -> None:
        """Refuse where being down at t is not the same as having failed by t."""
        self.require_plain_failures()
        if self.repairable:
            raise UnsupportedError(
                "this is not offered while parts are being repaired; without_repair() gives the "
                "system with no repair"
            )

    def require_bounds_hold(self) -> None:
        """Refuse where bounds from the cuts and paths would not bound the reliability."""
        if self.repairable:
            raise UnsupportedError(
                "bounds from cuts and paths do not hold for a system that is being repaired; "
                "without_repair() gives the system that they hold for"
            )
        if self._restored:
            raise UnsupportedError(
                f"bounds from cuts and paths do not hold for the reliability, since "
                f"{self._restored} can work again; ask for the unavailability"
            )
        if not self.plan.coherent:
            raise UnsupportedError(
                "bounds from cuts and paths do not hold for a model with negations; "
                "ask for the exact value"
            )

    def chance(self, times: Array) -> Chance:
        """The chance that the top is up and that it is down, given the laws of the elements."""
        if self.independent is not self:
            return self.independent.chance(times)
        result = np.empty((2, len(times)))
        for rows in self.structure.batches(len(times)):
            result[:, rows] = self.structure.chance(self.leaves.pairs(times[rows]))
        return Chance(*result)

    def diagram(self, index: int) -> Diagram:
        """The decision diagram of a step that is no plain vote."""
        return self.structure.solver(index).diagram

    def element_pairs(self, t: ArrayLike | None) -> Array:
        """(down, up) by time and element, for the time or times of a user's question.

        With repair they are unavailability and availability, and no time means the long run.
        """
        self.require_numbers()
        if t is None and self.timed and not self.repairable:
            raise ModelError("the answer depends on time; give a time")
        if t is None:
            t = np.inf if self.repairable else 0
        return self.leaves.pairs(as_times(t))

    def family(self, cuts: bool) -> Family:
        """The minimal cuts, or the minimal paths."""
        from rbd.solvers.zdd.family import Family

        if cuts not in self._families:
            self._families[cuts] = Family(self.structure, cuts)
        return self._families[cuts]
