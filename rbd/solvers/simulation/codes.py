"""The numbers by which the tables of a simulation speak to its kernel."""

from enum import IntEnum, auto
from typing import NamedTuple


class Grid(NamedTuple):
    first: float
    width: float
    cells: int


#: Cells in the log of the cumulative hazard, by which the knots of a law's table are found.
INDEX = Grid(-10.0, 1 / 128, 1664)


class Form(IntEnum):
    """How a law is stored."""

    EXPONENTIAL = auto()
    WEIBULL = auto()
    FIXED = auto()
    TABLE = auto()


class Kind(IntEnum):
    """What a node is. Those after NETWORK have a memory, and those after PRIORITY_OR are rules."""

    COMPONENT = auto()
    CHAIN = auto()
    VOTE = auto()
    NOT = auto()
    XOR = auto()
    NETWORK = auto()
    STANDBY = auto()
    SPARE = auto()
    PRIORITY_AND = auto()
    PRIORITY_OR = auto()
    DEPENDENCY = auto()
    SEQUENCE = auto()
    EXCLUSION = auto()


class Coins(IntEnum):
    """How the coins of switches and dependencies fall."""

    FAIR = auto()
    BIASED = auto()
    LUCKY = auto()
    UNLUCKY = auto()


class Score(IntEnum):
    """What a history scores."""

    #: For each time, whether the system has failed by then.
    FAILURE = auto()
    #: The same for one time, also by the leaves that were down.
    CAUSES = auto()
    #: For each time, whether the system is down.
    STATE = auto()
    #: Between two times: the down time, and the number of failures.
    AVERAGE = auto()
    #: Whether the system fails, and when the history ends.
    LIFE = auto()
    #: The same, where a history also ends once everything is again as it began.
    CYCLE = auto()
