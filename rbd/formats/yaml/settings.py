"""The keys at the top of a file that hold for the whole system."""

from rbd.errors import ModelError, quoted
from rbd.formats.yaml.fields import Field
from rbd.formats.yaml.values import COUNT, TEXT, TIME, TRUTH

FORMAT = "1"
#: Arguments and attributes of `Model`.
SETTINGS = (
    Field("name", TEXT),
    Field("time_unit", TEXT),
    Field("mission_time", TIME),
    Field("crews", COUNT),
    Field("stop_when_down", TRUTH, default=False),
)
SECTIONS = ("parameters", "components", "blocks", "system", "rules")


def check_parameter_name(name: str, is_symbol: bool) -> None:
    if is_symbol and name == "t":
        raise ModelError('a symbol cannot be named "t", which is the time in formulas')
    if not name.strip() or "`" in name:
        raise ModelError(
            f"a parameter's name needs some text and no backtick, unlike {quoted(name)}"
        )
