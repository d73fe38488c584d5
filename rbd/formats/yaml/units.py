"""Units of time and of rate."""

from fractions import Fraction

from rbd.errors import ModelError, quoted, suggestion

_HOURS = {
    word: hours
    for words, hours in {
        "ms millisecond milliseconds": Fraction(1, 3_600_000),
        "s sec secs second seconds с сек": Fraction(1, 3600),
        "min mins minute minutes мин": Fraction(1, 60),
        "h hr hrs hour hours ч час часа часов": Fraction(1),
        "d day days сут суток": Fraction(24),
        "wk week weeks": Fraction(168),
        "month months": Fraction(730),
        "y yr yrs year years год года лет": Fraction(8760),
    }.items()
    for word in words.split()
}
#: Each word's size in hours to a power, and that power.
_UNITS = {word: (hours, 1) for word, hours in _HOURS.items()} | {
    "fit": (Fraction(1, 10**9), -1),
    "fits": (Fraction(1, 10**9), -1),
    "fpmh": (Fraction(1, 10**6), -1),
}


def is_unit(word: str, time_unit: str) -> bool:
    return word.lower() in _UNITS or word == time_unit


def unit(word: str, time_unit: str) -> tuple[Fraction, int]:
    """One `word` in the model's unit, and its power of time."""
    if not is_unit(word, time_unit):
        hint = (
            suggestion(word.lower(), _UNITS) or "; use s, min, h, days, weeks, months, years or FIT"
        )
        raise ModelError(f"unknown unit {quoted(word)}{hint}")
    if word.lower() not in _UNITS:
        return Fraction(1), 1
    if time_unit.lower() not in _HOURS:
        raise ModelError(f"{quoted(word)} cannot be converted to the time_unit {quoted(time_unit)}")
    size, power = _UNITS[word.lower()]
    return size / _HOURS[time_unit.lower()] ** power, power
