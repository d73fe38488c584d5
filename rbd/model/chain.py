"""A block whose behaviour is written out as states and rates."""

from collections.abc import Iterable
from typing import TypeAlias

from rbd.errors import ModelError, about, quoted, suggestion
from rbd.laws.parameters import Value, non_negative
from rbd.model.part import Part

Transition: TypeAlias = tuple[str, str, Value]


class MarkovChain(Part):
    """Works while its continuous-time Markov chain is in one of the states `up`.

    Each transition is `(from, to, rate)`; states are text, and a rate may be a sympy symbol. The
    chain starts in `initial`, by default the first state named. A way back from a down state is
    its repair, which takes no crew.
    """

    _noun = "chain"
    _dynamic = True
    transitions: tuple[Transition, ...]
    #: In the order in which the transitions name them.
    states: tuple[str, ...]
    up: tuple[str, ...]
    initial: str

    def __init__(
        self,
        transitions: Iterable[Transition],
        *,
        up: str | Iterable[str],
        initial: str | None = None,
        name: str | None = None,
        label: str | None = None,
    ) -> None:
        super().__init__((), name, label)
        with about(self._title):
            moves = _checked_transitions(transitions)
            states = tuple(dict.fromkeys(state for move in moves for state in move[:2]))
            working = [up] if isinstance(up, str) or not isinstance(up, Iterable) else list(up)
            if not working:
                raise ModelError("up must name at least one state")
            start = states[0] if initial is None else initial
            for role, state in [*(("up", each) for each in working), ("initial", start)]:
                if state not in states:
                    raise ModelError(
                        f"the {role} state {quoted(state)} is in no transition"
                        + suggestion(state, states)
                    )
        ordered = tuple(state for state in states if state in working)
        self._set(transitions=moves, states=states, up=ordered, initial=start)

    @property
    def _repaired(self) -> bool:
        """Whether some transition leads from a down state to an up state."""
        up = set(self.up)
        return any(old not in up and new in up and rate != 0 for old, new, rate in self.transitions)


def _checked_transitions(transitions: Iterable[Transition]) -> tuple[Transition, ...]:
    if isinstance(transitions, str) or not isinstance(transitions, Iterable):
        raise ModelError(f"transitions must be a list of (from, to, rate), not {transitions!r}")
    rates: dict[tuple[str, str], Value] = {}
    for move in transitions:
        if not (isinstance(move, tuple | list) and len(move) == 3):
            raise ModelError(f"a transition must be (from, to, rate), not {move!r}")
        old, new, rate = move
        for state in (old, new):
            if not (isinstance(state, str) and state.strip()):
                raise ModelError(f"a state must be text that is not empty, not {state!r}")
        way = f"from {quoted(old)} to {quoted(new)}"
        if old == new:
            raise ModelError(f"the transition {way} changes nothing; leave it out")
        if (old, new) in rates:
            raise ModelError(f"two transitions lead {way}; give one, with the sum of their rates")
        non_negative(rate, f"the rate {way}")
        # As given, so that a saved file says what its author said.
        rates[old, new] = rate
    if not rates:
        raise ModelError("it needs at least one transition")
    return tuple((old, new, rate) for (old, new), rate in rates.items())
