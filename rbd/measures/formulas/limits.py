"""How large a formula may be. Beyond these, sympy stalls on it or runs out of stack."""

from rbd.errors import LimitError

#: Symbols and numbers in the printed formula.
MOST_SIZE = 30_000
#: Or so many for each element of a structure formula; no series-parallel system needs more.
SIZE_PER_ELEMENT = 4
#: Sums and products inside each other; sympy spends several Python frames on each.
MOST_DEPTH = 80
#: Visits that sympy's `evalf` pays to the leaves. It evaluates each factor of a product twice.
MOST_EFFORT = 1_000_000
#: Bits in one integer; Python refuses to print more than 4,300 digits.
MOST_BITS = 13_000
#: Inputs of one core. Its decision diagram is not even built for more.
MOST_CORE_INPUTS = 100


def too_large(cause: str) -> LimitError:
    return LimitError(
        f"the formula is too large: {cause}; ask for numbers instead, which need no formula, "
        "or for the formula of one block"
    )


class Budget:
    """A count of operations, so that a hopeless formula is given up early and on every machine."""

    def __init__(self, operations: int, cause: str) -> None:
        self._left = operations
        self._cause = cause

    def spend(self, operations: int) -> None:
        self._left -= operations
        if self._left < 0:
            raise too_large(self._cause)
