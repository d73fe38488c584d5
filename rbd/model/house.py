"""A switch in the logic of a model."""

from rbd.errors import ModelError
from rbd.model.component import Component


class HouseEvent(Component):
    """A condition that is set true (`failed`) or false. It is in no cut or path set."""

    _noun = "house event"
    failed: bool

    def __init__(self, name: str, failed: bool, *, label: str | None = None) -> None:
        super().__init__(name, unreliability=int(failed is True), label=label)
        if not isinstance(failed, bool):
            raise ModelError(f"{self._title}: failed must be true or false, not {failed!r}")
        self._set(failed=failed)
