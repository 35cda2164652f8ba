"""A student's findings. Any clear spelling is taken, and an unclear one is refused."""

import json
import math
import re
from collections.abc import Callable, Iterable
from dataclasses import asdict, dataclass
from typing import Any

from coursekit.classroom.cases.cap import NAMES
from coursekit.classroom.cases.kinds import (
    ARTEFACTS,
    CANNOT,
    DEEP,
    DRIVER,
    EVOKED,
    INTERACTION,
    NO,
    POWER,
    REFERENCE,
    UNEQUAL,
    YES,
)
from coursekit.problems import listed

PRINTED = "Verdict recorded: "  # followed by JSON; what a grader reads if the code holds variables
_BANDS = {"theta": (4, 8), "alpha": (8, 13), "beta": (13, 30)}
_UNDECIDED = ("cannot be told", "cannot be told from these data", "can not tell", "cant tell")
_SPELLINGS = dict.fromkeys(_UNDECIDED, CANNOT) | {
    "true": YES,
    "false": NO,
    "reference": REFERENCE,
    "one deep source": DEEP,
    "evoked": EVOKED,
    "driver": DRIVER,
    "unequal epoch counts": UNEQUAL,
    "power": POWER,
}
_OLD_NAMES = {"t3": "t7", "t4": "t8", "t5": "p7", "t6": "p8"}


@dataclass(frozen=True, repr=False)
class Verdict:
    """Fields that are left empty earn nothing, and cost nothing else."""

    answer: str = ""
    confidence: float | None = None
    cause: str = ""
    band: tuple[float, float] | None = None
    places: tuple[str, ...] = ()
    leader: str = ""
    artefacts: tuple[str, ...] = ()
    bad_channel: str = ""

    def __post_init__(self) -> None:
        for field, value in vars(self).items():
            object.__setattr__(self, field, understood(field, value))

    def said(self, field: str) -> str:
        """In words."""
        if (value := getattr(self, field)) in ("", None, ()):
            return "nothing"
        if field == "band":
            return "{:g} to {:g} Hz".format(*value)
        if field == "confidence":
            return f"{value:.0%}"
        return value if isinstance(value, str) else ", ".join(value)

    def __repr__(self) -> str:
        return PRINTED + json.dumps(asdict(self))


def understood(field: str, value: Any) -> Any:
    """One field in its standard form. Raises ValueError, with the cure."""
    value = value.tolist() if hasattr(value, "tolist") else value
    if value is None or value is ... or (isinstance(value, str | list | tuple) and not value):
        return Verdict.__dataclass_fields__[field].default
    try:
        return _READERS[field](value)
    except ValueError as error:
        raise ValueError(f"{field} cannot be {value!r:.200}. {error}") from None


def _one_of(value: Any, options: Iterable[str]) -> str:
    (value,) = value if isinstance(value, list | tuple) and len(value) == 1 else (value,)
    words = " ".join(re.findall(r"[^\W_]+", re.sub("['’]", "", str(value)).lower()))
    words = words.removeprefix("eeg ")
    words = _SPELLINGS.get(words) or _OLD_NAMES.get(words, words)
    for option in options:
        if words == option.lower():
            return option
    raise ValueError(f"Write one of: {listed(map(repr, options), 99)}.")


def _several(value: Any, options: Iterable[str]) -> tuple[str, ...]:
    if isinstance(value, str):
        value = [part for part in re.split(r"[,;+]|\band\b", value) if part.strip()]
    if not isinstance(value, list | tuple | set):
        raise ValueError("Write a list of names, in square brackets.")
    return tuple(sorted({_one_of(each, options) for each in value}))


def _number(value: Any) -> float:
    try:
        number = math.nan if isinstance(value, bool) else float(value)
    except (TypeError, ValueError, OverflowError):
        number = math.nan
    return number if math.isfinite(number) else math.nan


def _confidence(value: Any) -> float:
    is_percent = isinstance(value, str) and value.strip().endswith("%")
    number = _number(value.replace(",", ".").strip(" %") if isinstance(value, str) else value)
    number /= 100 if is_percent or number > 10 else 1  # 7 could be out of 10, so it is refused
    if not 0 <= number <= 1:
        raise ValueError("Write the chance that your answer is right, from 0 to 1, such as 0.8.")
    return number


def _band(value: Any) -> tuple[float, float]:
    if isinstance(value, str):
        value = _BANDS.get(value.strip().lower()) or re.findall(r"\d+(?:\.\d+)?", value)
    edges = sorted(map(_number, value if isinstance(value, list | tuple) else [value]))
    if len(edges) not in (1, 2) or not all(edge >= 0 for edge in edges):
        raise ValueError("Write its two edges in Hz, such as (18, 22).")
    return edges[0], edges[-1]


def _places(value: Any) -> tuple[str, ...]:
    try:
        return _several(value, NAMES)
    except ValueError as error:
        raise ValueError(
            f"{error} For a position in the template head, electrode_over(position) gives the name."
        ) from None


_READERS: dict[str, Callable[[Any], Any]] = {
    "answer": lambda value: _one_of(value, (YES, NO, CANNOT)),
    "confidence": _confidence,
    "cause": lambda value: _one_of(value, (INTERACTION, *ARTEFACTS)),
    "band": _band,
    "places": _places,
    "leader": lambda value: _one_of(value, (*NAMES, CANNOT)),
    "artefacts": lambda value: _several(value, ARTEFACTS),
    "bad_channel": lambda value: _one_of(value, NAMES),
}
