"""The leaf of every model."""

from typing import Any

from rbd.errors import ModelError, RbdError
from rbd.laws.exponential import Exponential
from rbd.laws.fixed import Fixed
from rbd.laws.law import Law
from rbd.laws.parameters import Value, checked, positive, probability, reciprocal
from rbd.laws.scaled import scaled
from rbd.model.part import Part


class Component(Part):
    """One physical thing that can fail; in a fault tree, a basic event.

    Give at most one of `law`, `rate`, `mttf`, `reliability` and `unreliability`. With none, the
    component serves for formulas and cut sets only. Any number may be a sympy symbol.

    `repair` is the law of the repair time, and `mttr` is short for an exponential one. `duty` is
    the share of time in operation. `dormancy` is its speed of ageing while it waits as a spare,
    and wins over that of its group.
    """

    _noun = "component"
    name: str
    law: Law | None
    repair: Law | None
    dormancy: Value | None
    duty: Value
    #: The data arguments as they were given, so that a saved file says what its author said.
    _given: dict[str, Any]

    def __init__(
        self,
        name: str,
        law: Law | Any = None,
        *,
        rate: Value = None,
        mttf: Value = None,
        reliability: Value = None,
        unreliability: Value = None,
        repair: Law | Any = None,
        mttr: Value = None,
        dormancy: Value = None,
        duty: Value = 1,
        label: str | None = None,
    ) -> None:
        if name is None:
            raise ModelError("a component needs a name")
        super().__init__((), name, label)
        failure = _stated(
            law=law, rate=rate, mttf=mttf, reliability=reliability, unreliability=unreliability
        )
        restoring = _stated(repair=repair, mttr=mttr)
        try:
            if law is not None:
                failure["law"] = _as_law(law)
            if repair is not None:
                restoring["repair"] = _as_law(repair)
            self._set(
                law=_law_from(failure),
                repair=(law := _law_from(restoring)) and law._owned_by(f"repair of {self._title}"),
                dormancy=None if dormancy is None else probability(dormancy, "dormancy"),
                duty=checked(duty, "duty", "above 0 and at most 1", lambda x: 0 < x <= 1),
                _given=failure | restoring,
            )
            self._check_unavailability_laws()
        except RbdError as error:
            raise type(error)(f"{self._title}: {error}") from None

    def _check_unavailability_laws(self) -> None:
        if self.repair is not None and not self.repair._monotone:
            raise ModelError(f"repair must be the law of a time, not {self.repair!r}")
        if self.law is None or self.law._monotone:
            return
        if self.repair is not None or self.duty != 1:
            raise ModelError(
                f"{type(self.law).__name__} is the whole unavailability in calendar time, "
                f"so it takes no {'duty' if self.repair is None else 'repair or mttr'}"
            )

    @property
    def _life(self) -> Law | None:
        """The law in calendar time, that is, with the duty applied."""
        return self.law and scaled(self.law._owned_by(self._title), self.duty)


def _stated(**arguments: Any) -> dict[str, Any]:
    return {key: value for key, value in arguments.items() if value is not None}


def _as_law(value: Any) -> Any:
    """A scipy distribution as a law; anything else as it is."""
    if type(value).__module__.startswith("scipy.stats") or hasattr(value, "dist"):
        from rbd.laws.frozen import Frozen

        return Frozen(value)
    return value


def _law_from(stated: dict[str, Any]) -> Law | None:
    if not stated:
        return None
    if len(stated) > 1:
        raise ModelError(f"give only one of {' and '.join(stated)}")
    ((key, value),) = stated.items()
    if key == "rate":
        return Exponential(value)
    if key in ("mttf", "mttr"):
        positive(value, key)
        return Exponential(reciprocal(value))
    if key in ("reliability", "unreliability"):
        return Fixed(**stated)
    if isinstance(value, Law):
        return value
    if isinstance(getattr(value, "law", None), Law):
        raise ModelError(f"{key} must be a law, not a {type(value).__name__}; give its .law")
    named = "rate=, mttf= or reliability=" if key == "law" else "mttr="
    raise ModelError(
        f"{key} must be a law such as Exponential(1e-4), not {value!r}; "
        f"give a plain number by name, as in {named}"
    )
