"""What each column of a table is, from its label, its values, and the habits of known devices."""

import re
from dataclasses import dataclass

import numpy as np

from coursekit.recordings.labels import Channel, interpret
from coursekit.recordings.limits import volts_per
from coursekit.recordings.table_shape import TableShape
from coursekit.textfiles import to_number

_WITH_UNIT = re.compile(r"(.+?)(?:\s*[(\[]|[ _/])([uµμmn]?V|[muµ]?s|sec(?:onds)?)[)\]]?", re.I)
_TIME = re.compile(
    r"t|sec(onds)?|s|ms|(unix|elapsed|date)?[ _]?times?([ _]?stamps?)?( \(\w+\))?|zeit|temps", re.I
)
_COUNTER = re.compile(
    r"(eeg\.)?counter|sample[ _]?(index|number|no|id)?|index|pack(et|age).*", re.I
)
_RATE = re.compile(
    r"\b(?:sampl(?:e|ing)[ _]?(?:rate|freq\w*)?|sfreq|srate|fs)\s*(?:[(\[]hz[)\]])?"
    r"[\s\"]*[:=,;\s][\s\"]*(?:eeg_)?(\d+(?:[.,]\d+)?)\s*(khz)?",
    re.I,
)
_BRAINFLOW_CHANNELS = {15: 4, 24: 8, 32: 16}  # columns -> channels: Ganglion, Cyton, with Daisy


@dataclass(frozen=True)
class Columns:
    channels: list[Channel]
    volts: list[float | None]  # per unit of each column, where the file says
    time: int | None
    seconds: float | None  # per unit of the time column, where the file says
    counter: int | None
    sfreq: float | None


def columns_of(shape: TableShape) -> Columns:
    labels = shape.labels or _labels_without_header(shape)
    labels = [
        label or f"Unnamed {i}"
        for i, label in enumerate([*labels, *[""] * (shape.sample.shape[1] - len(labels))])
    ]
    split = [
        (m[1], m[2]) if (m := _WITH_UNIT.fullmatch(label)) else (label, "") for label in labels
    ]
    names = [name for name, _ in split]
    times = [i for i, name in enumerate(names) if _TIME.fullmatch(name)] + shape.clock_columns
    counters = [i for i, name in enumerate(names) if _COUNTER.fullmatch(name)]
    channels = interpret(names)
    for index, values in enumerate(shape.sample.T):
        if index in times or (not channels[index].placed and _is_bookkeeping(values)):
            channels[index] = (
                Channel(channels[index].name, "misc")
                if channels[index].kind in ("eeg", "unknown")
                else channels[index]
            )
    general, rate = _general_unit(shape, labels), _RATE.search(shape.preamble)
    time = times[0] if times else None
    return Columns(
        channels,
        [volts_per(unit) if unit.lower().endswith("v") else general for _, unit in split],
        time,
        None if time is None else _seconds_per(split[time][1] or names[time]),
        counters[0] if counters else None,
        (to_number(rate[1]) or 0) * (1000 if rate[2] else 1) or None if rate else None,
    )


def _labels_without_header(shape: TableShape) -> list[str]:
    if listed := re.search(r"labels:\s*([^,;\t\n]+)", shape.preamble):  # Emotiv's older exports
        return listed[1].split()
    columns = shape.sample.T
    labels = [f"EEG {number}" for number in range(1, len(columns) + 1)]
    if count := _openbci_channels(shape):
        labels = ["Sample Index", *(f"EXG Channel {n}" for n in range(count))]
        labels += [f"Other {n}" for n in range(len(columns) - len(labels))]
    elif _counts_up(columns[0]):
        labels[0] = "Index"
    elif np.all(np.diff(columns[0]) >= 0) and np.ptp(columns[0]) > 0:
        labels[0] = "Time"
    return [
        "Timestamp" if values[0] > 1e9 and np.all(np.diff(values) > -1e3) else label
        for label, values in zip(labels, columns, strict=True)
    ]


def _openbci_channels(shape: TableShape) -> int:
    """How many EEG columns follow the counter, if this is one of OpenBCI's headerless tables."""
    columns = shape.sample.T
    if stated := re.search(r"Number of channels\s*=\s*(\d+)", shape.preamble):
        return int(stated[1]) if "OpenBCI" in shape.preamble else 0
    if _is_brainflow(shape):
        return _BRAINFLOW_CHANNELS[len(columns)]
    if "OpenBCI" in shape.preamble:
        return max((count for count in (4, 8, 16) if count < len(columns)), default=0)
    for count in (4, 8, 16):  # a counter, the channels, then an accelerometer in g
        small = np.abs(columns[1 : count + 4]).max(axis=1, initial=0) <= 8
        if _counts_up(columns[0]) and small.tolist() == [False] * count + [True] * 3:
            return count
    return 0


def _is_brainflow(shape: TableShape) -> bool:
    columns = shape.sample.T
    return (
        not shape.labels
        and len(columns) in _BRAINFLOW_CHANNELS
        and _counts_up(columns[0])
        and columns[-2, 0] > 1e9
    )


def _counts_up(values: np.ndarray) -> bool:
    steps = np.diff(values)
    return bool(max(np.mean(steps == 1), np.mean(steps == 2)) > 0.9)


def _is_bookkeeping(values: np.ndarray) -> bool:
    """Text, a counter or a few whole-number codes, but no signal. A constant may be a flat one."""
    known = values[np.isfinite(values)]
    codes = np.all(known % 1 == 0) and 1 < len(np.unique(known)) <= 4 and len(known) > 50
    return len(known) == 0 or bool(codes) or _counts_up(values)


def _general_unit(shape: TableShape, labels: list[str]) -> float | None:
    if stated := re.search(r"\bunits?\s*[:=]\s*([uµμmn]?V)\b", shape.preamble, re.I):
        return volts_per(stated[1])
    heading = " ".join(labels).lower()
    devices = (
        {"timestamps", "TP9", "AF7", "AF8", "TP10"} <= set(labels),
        re.search("openbci|microvolt|emotiv|headset type", shape.preamble, re.I),
        re.search(
            r"exg channel 0|raw_tp9|eeg\.counter|counter interpolated",
            heading,
        )
        and (shape.labels or _is_brainflow(shape) or "labels:" in shape.preamble),
    )
    return 1e-6 if any(devices) else None  # OpenBCI, Muse and Emotiv all export microvolts


def _seconds_per(unit: str) -> float | None:
    return {"s": 1.0, "sec": 1.0, "seconds": 1.0, "ms": 1e-3, "us": 1e-6, "µs": 1e-6}.get(
        unit.lower()
    )
