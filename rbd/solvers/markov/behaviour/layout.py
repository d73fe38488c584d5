"""Which parts of a group are shared, which scope keeps each, and where order can be seen."""

from collections import Counter
from collections.abc import Sequence

from rbd.laws.fixed import Fixed
from rbd.model.blocks import Standby, Voter
from rbd.model.component import Component
from rbd.model.dynamic import PriorityGate, Spare
from rbd.model.gates import failures_needed
from rbd.model.part import Part, walk
from rbd.model.rules import FailureSequence, FunctionalDependency, LoadRule, MutualExclusion, Rule
from rbd.reduction.dependencies import descend
from rbd.reduction.groups import Classes, modules


class Layout:
    """The facts about a group and its rules that its terms are built from."""

    def __init__(self, group: Part, rules: Sequence[Rule]) -> None:
        #: The parts of the tree, from the inside out.
        self.parts = walk([group])
        self.tree = tree = set(self.parts)
        beyond = walk((part for rule in rules for part in rule.parts), tree)
        outside = [part for part in beyond if part not in tree]
        #: The components that each load rule acts on.
        self.loaded: dict[Rule, list[Component]] = {
            rule: [part for part in walk([rule.part]) if isinstance(part, Component)]
            for rule in rules
            if isinstance(rule, LoadRule)
        }
        #: The parts whose state a rule, or a gate outside the tree, has to hear of.
        self.watched = {part for rule in rules for part in _watched(rule)}
        self.watched.update(each for part in outside for each in part.parts if each in tree)
        self.watched.update(each for rule in rules for each in rule.parts if each not in tree)

        everything = [*self.parts, *outside]
        #: The parts directly around each part.
        self.parents: dict[Part, list[Part]] = {part: [] for part in everything}
        for part in everything:
            for each in part.parts:
                self.parents[each].append(part)

        knots = self._knots(rules, outside)
        self.closed = modules(group, knots) & tree
        #: The module around each part of the tree but its top.
        self.around: dict[Part, Part] = {}
        for part in reversed(self.parts):
            for each in part.parts:
                self.around[each] = self.home(part)
        module_of = {knot: self.home(part) for part, its in knots.items() for knot in its}
        #: The parts outside the tree, and the rules, that belong to each module.
        self.guests: dict[Part, list[Part]] = {}
        for part in (*outside, *rules):
            self.around[part] = module_of[self._knot_of[self._classes[part]]]
            self.guests.setdefault(self.around[part], []).append(part)

        gates = [part for part in everything if isinstance(part, Spare)]
        self.primaries = {gate.parts[0] for gate in gates}
        wanted = Counter(each for gate in gates for each in gate.parts[1:])
        #: The spares that several gates may claim.
        self.offered = {part for part, count in wanted.items() if count > 1} - self.primaries
        self.ordered = self._ordered(everything, rules)
        self.exposed = self._exposed()

    def home(self, part: Part) -> Part:
        """The module that holds the insides of a part, and whatever watches it."""
        return part if part in self.closed else self.around[part]

    def _knots(self, rules: Sequence[Rule], outside: list[Part]) -> dict[Part, list[Part]]:
        """A made-up part for each set of rules, shared by all the parts of the tree they touch."""
        touched: dict[Part, Sequence[Part]] = {part: part.parts for part in outside}
        for gate in outside:
            if isinstance(gate, Spare):
                rivals = (each for spare in gate.parts for each in self.parents[spare])
                touched[gate] = [*gate.parts, *(each for each in rivals if isinstance(each, Spare))]
        for rule in rules:
            touched[rule] = [*rule.parts, *self.loaded.get(rule, ())]
        links = ([part, *set(its) - self.tree] for part, its in touched.items())
        self._classes = Classes(links)
        self._knot_of = {self._classes[part]: Part((), None, None) for part in touched}
        knots: dict[Part, list[Part]] = {}
        for part, its in touched.items():
            for each in self.tree.intersection(its):
                knots.setdefault(each, []).append(self._knot_of[self._classes[part]])
        return knots

    def _ordered(self, parts: list[Part], rules: Sequence[Rule]) -> set[Part]:
        """The parts for which it may matter in which order they fail at one moment."""
        triggers: dict[Part, list[Part]] = {}
        judges: list[Part] = []
        for rule in rules:
            if isinstance(rule, FunctionalDependency):
                for each in rule.dependents:
                    triggers.setdefault(each, []).append(rule.trigger)
            elif isinstance(rule, FailureSequence | MutualExclusion):
                judges.append(rule)
        if not triggers:
            return set()
        tied = _tied(parts, rules)
        sharing: set[Part] = set()
        for part in parts:
            if any(
                each in sharing or each in self.watched or len(self.parents[each]) > 1
                for each in part.parts
            ):
                sharing.add(part)
            if (
                (isinstance(part, PriorityGate) and part in tied)
                or (isinstance(part, Standby) and part.switch != 1)
                or (isinstance(part, Spare) and part in sharing)
            ):
                judges.append(part)
        return set(descend(judges, lambda part: triggers.get(part, part.parts)))

    def _exposed(self) -> set[Part]:
        """The parts with only unshared votes between them and the top of their module.

        Those carry the ghosts of a spare gate up, so such a gate needs no place in the pool.
        """
        exposed: set[Part] = set()
        for part in reversed(self.parts):
            is_vote = isinstance(part, Voter) or failures_needed(part) is not None
            if is_vote and part not in self.watched and (part in self.closed or part in exposed):
                exposed.update(each for each in part.parts if len(self.parents[each]) == 1)
        return exposed


def _tied(parts: list[Part], rules: Sequence[Rule]) -> set[Part]:
    """The parts with two components that might fail at one moment, by a rule or from the start."""
    links = [[each for each in parts if isinstance(getattr(each, "law", None), Fixed)]]
    acting = [rule for rule in rules if isinstance(rule, FunctionalDependency | FailureSequence)]
    links += [[part, *part.parts] for part in walk(acting)]
    moments, linked = Classes(links), {each for link in links for each in link}
    tied: set[Part] = set()
    #: Of each part that is not tied, its one component for each moment.
    inside: dict[Part, dict[Part, Part]] = {}
    for part in parts:
        found = {moments[part]: part} if part in linked and not part.parts else {}
        members = (member for each in part.parts for member in inside[each].items())
        if tied.isdisjoint(part.parts) and all(found.setdefault(m, x) is x for m, x in members):
            inside[part] = found
        else:
            tied.add(part)
    return tied


def _watched(rule: Rule) -> Sequence[Part]:
    if isinstance(rule, FunctionalDependency):
        return [rule.trigger]
    if isinstance(rule, LoadRule):
        return [each for each in (rule.while_failed, rule.while_working) if each is not None]
    return rule.parts
