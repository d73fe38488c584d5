"""The numbers of a report: the answer, the bounds, the cut sets and the importance."""

import math
from collections.abc import Callable
from functools import partial
from itertools import islice
from typing import NamedTuple

from rbd.measures import availability as states
from rbd.measures.bounds import bounds
from rbd.measures.importance import Importance, importance
from rbd.measures.safety import mean_unavailability
from rbd.measures.sets import minimal_sets
from rbd.model.lowering import common_causes
from rbd.render.numbers import count, lower_bound, number, probability, upper_bound
from rbd.render.report.study import Study

_MOST_CUTS = 25
_MOST_ROWS = 2000
_DIGITS = 4
_BOUNDS = {"esary-proschan": "Esary–Proschan", "min-max": "Min–max", "disjoint": "Disjoint sets"}
_MEASURES = {
    "birnbaum": "Birnbaum",
    "criticality": "Criticality",
    "fussell_vesely": "Fussell–Vesely",
    "diagnostic": "Diagnostic",
    "raw": "RAW",
    "rrw": "RRW",
}


class Fact(NamedTuple):
    name: str
    value: str


class Cell(NamedTuple):
    text: str
    #: What a column is sorted by.
    value: float | None


class Cut(NamedTuple):
    members: list[str]
    probability: Cell | None


class Cuts(NamedTuple):
    total: str
    by_order: list[tuple[int, str]]
    top: list[Cut]
    #: Whether `top` holds the most probable, and not merely the smallest.
    is_ranked: bool
    is_whole: bool
    notes: list[str]


class Ranking(NamedTuple):
    headings: list[str]
    rows: list[tuple[str, list[Cell]]]


def answer(study: Study) -> list[Fact]:
    """The headline figures. They are what the report is for, so they get all the time they need."""
    solution = study.solution
    questions: dict[str, Callable[[], list[Fact]]] = {"the reliability": partial(_life, study)}
    if not solution.stays_down and study.t is not None:
        questions["the availability"] = partial(_state, study, study.t, study.when)
        if study.t and not solution.repairable:
            questions["the mean unavailability"] = partial(_mean_unavailability, study, study.t)
    if solution.timed:
        questions["the mean time to failure"] = lambda: [
            _mean("Mean time to failure", study.lifetime.mttf(), study)
        ]
    if solution.repairable:
        questions["the long-run availability"] = partial(_state, study, None, " in the long run")
        questions["the mean up and down times"] = lambda: [
            _mean("Mean up time (MTBF)", states.mtbf(solution), study),
            _mean("Mean down time (MTTR)", states.mttr(solution), study),
        ]
    answers = (study.attempt("answer", what, ask, math.inf) for what, ask in questions.items())
    return [fact for facts in answers for fact in facts or ()]


def _life(study: Study) -> list[Fact]:
    law = study.lifetime
    study.require_time()
    return _pair("reliability", study.when, law.reliability(study.t), law.unreliability(study.t))


def _state(study: Study, t: float | None, when: str) -> list[Fact]:
    up, down = states.availability(study.solution, t), states.unavailability(study.solution, t)
    return _pair("availability", when, up, down)


def _mean_unavailability(study: Study, t: float) -> list[Fact]:
    """Between proof tests the unavailability climbs and falls, so one moment says little."""
    name = f"Mean unavailability up to {number(t, 12)} {study.model.time_unit}"
    return [Fact(name, probability(mean_unavailability(study.solution, t)))]


def _pair(measure: str, when: str, works: float, fails: float) -> list[Fact]:
    return [
        Fact(f"{measure.capitalize()}{when}", probability(works, fails)),
        Fact(f"Un{measure}{when}", probability(fails, works)),
    ]


def _mean(name: str, value: float, study: Study) -> Fact:
    return Fact(
        name, f"{number(value)} {study.model.time_unit}" if value < math.inf else "infinite"
    )


def bound_rows(study: Study) -> list[list[str]]:
    """For each method: its name, the bounds of the reliability, and those of the unreliability."""

    def row(method: str) -> list[str]:
        works = bounds(study.solution, study.t, method, "reliability")
        fails = bounds(study.solution, study.t, method, "unreliability")
        cells = [_BOUNDS[method]]
        for one, other in ((works, fails), (fails, works)):
            cells += [lower_bound(one.lower, other.upper), upper_bound(one.upper, other.lower)]
        return cells

    study.solution.require_bounds_hold()
    study.require_time()
    first, *others = _BOUNDS
    # What stops the first method stops them all.
    rows = [row(first)]
    more = (study.attempt("bounds", _BOUNDS[each], partial(row, each), 5) for each in others)
    return rows + [each for each in more if each]


def cuts(study: Study) -> Cuts:
    family = minimal_sets(study.solution, cuts=True, max_order=None, expand=False)
    total = family.count()
    ranked = study.attempt(
        "cuts", "the probabilities", lambda: family.most_probable(_MOST_CUTS, study.t)
    )
    if ranked is None:
        top = [Cut(sorted(each), None) for each in islice(family, _MOST_CUTS)]
    else:
        top = [Cut(sorted(each), _chance(q)) for each, q in ranked]
    by_order = [(order, count(n)) for order, n in family.by_order().items()]
    notes = family.notes
    if common_causes(study.model):
        notes.append("an event such as [a b] fails just those members of a common-cause group")
    return Cuts(count(total), by_order, top, ranked is not None, total == len(top), notes)


def ranking(study: Study) -> Ranking:
    found = importance(study.solution, study.t)
    shown = dict(islice(found.items(), _MOST_ROWS))
    if len(found) > len(shown):
        rest = f"{count(len(found) - len(shown))} less critical components"
        study.omit("importance", rest, "`rbd importance` lists them all")
    columns = {"Probability": [_chance(each.probability) for each in shown.values()]}
    for measure, heading in _MEASURES.items():
        column = study.attempt("importance", heading, partial(_column, shown, measure), 8)
        if column and all(cell.value is None for cell in column):
            study.omit("importance", heading, "it is not defined for this system")
        elif column:
            columns[heading] = column
    rows = zip(shown, map(list, zip(*columns.values(), strict=True)), strict=True)
    return Ranking(list(columns), list(rows))


def _column(entries: dict[str, Importance], measure: str) -> list[Cell]:
    values = (getattr(each, measure) for each in entries.values())
    return [Cell(_measure(value), value) for value in values]


def _measure(value: float | None) -> str:
    if value is None or math.isinf(value):
        return "–" if value is None else "∞"
    return probability(value, digits=_DIGITS) if 0 <= value <= 1 - 1e-12 else number(value, _DIGITS)


def _chance(value: float) -> Cell:
    return Cell(probability(value, digits=_DIGITS), value)
