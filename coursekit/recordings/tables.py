"""Recordings in text tables: plain CSV or TSV, and the exports of OpenBCI, Muse and Emotiv."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from coursekit.problems import RecordingWarning, listed, warn
from coursekit.recordings import clock
from coursekit.recordings.labels import Channel
from coursekit.recordings.limits import ask_for, require_manageable, volts_per
from coursekit.recordings.table_columns import Columns, columns_of
from coursekit.recordings.table_shape import TableShape, table_shape
from coursekit.textfiles import split_line, to_number

_SLOWEST = 20  # Hz; a slower table holds summaries, or its times are not in seconds
_SIGNALS = ("eeg", "eog", "ecg", "emg")
_EMPTY = ["", "NA", "N/A", "n/a", "NaN", "nan", "null", "NULL", "None", "#N/A", "-"]


def read_table(path: Path, sfreq: float | None, unit: str | None) -> tuple[Any, list[Channel]]:
    """A Raw of the table's signals, and what every column was taken for."""
    import mne

    shape = table_shape(path)
    columns = columns_of(shape)
    kept = [i for i, channel in enumerate(columns.channels) if channel.kind in _SIGNALS]
    if not any(columns.channels[i].kind == "eeg" for i in kept):
        raise ValueError(f"{path.name} has no EEG samples. {_why_not(columns)}")
    require_manageable(len(kept), shape.n_rows)
    data, extra = _read_rows(path, shape, columns, kept)
    rate, gaps = _timing(path, columns, extra, sfreq, data.shape[1])
    stated = [volts_per(unit) if unit else columns.volts[i] for i in kept]
    brain = [
        volts for volts, i in zip(stated, kept, strict=True) if columns.channels[i].kind == "eeg"
    ]
    ask_for(path.name, rate, None if None in brain else brain)
    data *= np.array([volts or brain[0] for volts in stated])[:, None]

    channels = [columns.channels[i] for i in kept]
    info = mne.create_info([c.name for c in channels], rate, [c.kind for c in channels])
    raw = mne.io.RawArray(data, info, verbose="error")
    if len(gaps):
        raw.annotations.append(gaps / rate, 1.5 / raw.info["sfreq"], "BAD_gap")
        warn(
            f"{path.name} has {len(gaps)} gaps where samples were lost, the first at "
            f"{gaps[0] / rate:.2f} s. Epochs that span one will be left out.",
            RecordingWarning,
        )
    return raw, columns.channels


def _why_not(columns: Columns) -> str:
    if powers := [c.name for c in columns.channels if c.kind == "band power"]:
        return (
            f"It holds band powers ({listed(powers, 3)}), which have no phase. "
            "Export the raw signal, at its full rate."
        )
    return f"Its columns are {listed(c.name for c in columns.channels)}. Name them after their electrodes."


def _read_rows(
    path: Path, shape: TableShape, columns: Columns, kept: list[int]
) -> tuple[np.ndarray, pd.DataFrame]:
    """The signals (channels, times), and the time and counter columns."""
    helpers = [index for index in (columns.time, columns.counter) if index is not None]
    signals, extra = [], []
    with path.open(encoding=shape.encoding, errors="replace") as file:  # any kind of line end
        for _ in range(shape.first_row):
            file.readline()
        lines = _WholeLines(file, shape, path.name)
        for chunk in pd.read_csv(
            lines,
            sep=r"\s+" if shape.delimiter == " " else shape.delimiter,
            decimal=shape.decimal,
            header=None,
            names=range(lines.width),
            usecols=kept + helpers,
            skipinitialspace=True,
            skip_blank_lines=False,  # so that a row's index is its line
            keep_default_na=False,
            na_values=_EMPTY,
            chunksize=1 + 2_000_000 // lines.width,
            low_memory=False,
        ):
            values = np.array(
                [_numbers(chunk[i], columns.channels[i].name, path, shape) for i in kept]
            )
            filled = ~np.isnan(values).all(
                axis=0
            )  # not an empty row, or one that only notes an event
            _refuse_summary_rows(chunk.loc[filled, helpers], path, shape)
            signals.append(values[:, filled])
            extra.append(chunk.loc[filled, helpers])
    return np.concatenate(signals, axis=1), pd.concat(extra)


class _WholeLines:
    """The file for pandas: rows of one width, no comments, and no last line that was cut off."""

    def __init__(self, file: Any, shape: TableShape, name: str) -> None:
        self._file, self._shape, self._name = file, shape, name
        self.width = max(shape.sample.shape[1], len(shape.labels or ()))
        self._line = shape.first_row

    def __iter__(self) -> Any:
        return iter(self._file)

    def read(self, size: int = -1) -> str:
        lines, delimiter = self._file.readlines(size), self._shape.delimiter
        if (
            lines
            and not lines[-1].endswith("\n")
            and 0
            < len(split_line(lines[-1].strip("\x1a"), delimiter))
            < self._shape.sample.shape[1] - 1 + self._ends_filled()
        ):
            warn(f"{self._name} is cut off in its last line, which was left out.", RecordingWarning)
            lines.pop()
        for index, line in enumerate(lines):
            if line[0] in "%#\x1a":
                lines[index] = "\n"
            elif (
                delimiter != " "
                and line.count(delimiter) >= self.width
                and any(split_line(line, delimiter)[self.width :])
            ):
                raise ValueError(
                    f"{self._name}, line {self._line + index + 1}, has more than the {self.width} cells of "
                    "the others. If it has decimal commas, save it with semicolons between the cells."
                )
        self._line += len(lines)
        return "".join(lines)

    def _ends_filled(self) -> bool:
        """Whether rows normally have a last cell; some programs leave an empty one out."""
        last = self._shape.sample.shape[1] - 1
        return last in self._shape.clock_columns or bool(
            np.isfinite(self._shape.sample[:, last]).all()
        )


def _refuse_summary_rows(helpers: pd.DataFrame, path: Path, shape: TableShape) -> None:
    """A row of totals has numbers too, but a word where its time or its counter should be."""
    for _, column in helpers.select_dtypes(exclude="number").items():
        words = column[column.astype(str).str.fullmatch(r"\D*[^\W\d]\D*") & column.notna()]
        if len(words):
            raise ValueError(
                f"{path.name}, line {shape.first_row + words.index[0] + 1}, has {words.iloc[0]!r} "
                "instead of a time, so it is not a sample. Delete that line."
            )


def _numbers(column: pd.Series, name: str, path: Path, shape: TableShape) -> np.ndarray:
    if column.dtype.kind in "fiu":
        return column.to_numpy(float)
    cells = column.fillna("").astype(str).str.strip()
    values = np.array(
        [np.nan if cell in _EMPTY else to_number(cell, shape.decimal) for cell in cells],
        dtype=object,
    )
    if (wrong := np.flatnonzero(values == None)).size:  # noqa: E711 - element by element
        raise ValueError(
            f"{path.name}, line {shape.first_row + cells.index[wrong[0]] + 1}: {name} holds "
            f"{cells.iloc[wrong[0]]!r}, which is not a number with a decimal '{shape.decimal}'. "
            "Correct or delete that line."
        )
    return values.astype(float)


def _timing(
    path: Path, columns: Columns, extra: pd.DataFrame, sfreq: float | None, n_samples: int
) -> tuple[Any, np.ndarray]:
    """The rate in Hz, or None if it cannot be known, and the rows that a gap follows."""
    if sfreq and columns.sfreq and not np.isclose(sfreq, columns.sfreq, rtol=0.01):
        raise ValueError(
            f"sfreq={sfreq:g}, but {path.name} states {columns.sfreq:g} Hz. Leave sfreq out."
        )
    stated, measured, gaps = sfreq or columns.sfreq, None, np.empty(0, int)
    counted = (
        None
        if columns.counter is None
        else clock.gaps_in_counter(
            pd.to_numeric(extra[columns.counter], errors="coerce").to_numpy(float)
        )
    )
    stamps, seconds = (
        (None, None) if columns.time is None else _stamps(extra[columns.time], columns.seconds)
    )
    if stamps is not None:
        gaps = clock.gaps_in_time(stamps)
        if counted is not None:  # the counter is exact; the clock only adds whole turns of it
            gaps = gaps[np.diff(stamps)[gaps] > 100 * np.ptp(stamps) / len(stamps)]
    gaps = gaps if counted is None else np.union1d(gaps, counted)
    if stamps is not None and (per_unit := clock.rate_of(stamps, gaps)):
        measured = clock.rounded_rate(per_unit / (seconds or 1), n_samples)
    if measured is None or (measured < _SLOWEST and seconds is None):
        return stated, gaps
    if measured < _SLOWEST and not stated:
        cause = (
            _why_not(columns)
            if any(c.kind == "band power" for c in columns.channels)
            else "Export the raw signal, or pass sfreq=."
        )
        raise ValueError(
            f"{path.name} has only {measured:.2g} rows a second, too few for EEG. {cause}"
        )
    if stated and abs(measured / stated - 1) > 0.03:
        warn(
            f"The times in {path.name} give {measured:.4g} Hz, not the {stated:g} Hz that is used.",
            RecordingWarning,
        )
    return stated or measured, gaps


def _stamps(column: pd.Series, seconds: float | None) -> tuple[np.ndarray | None, float | None]:
    """The time column as numbers, and the seconds in its unit if that is known."""
    if column.dtype.kind not in "fiu":
        text = column.astype(str).str.strip().str.replace(",", ".")
        # Only the time of day matters, which spares us guessing how the date is written.
        parts = text.str.extract(r"(?:(\d+):)?(\d+):(\d\d(?:\.\d+)?)").astype(float).fillna({0: 0})
        if parts[2].notna().mean() > 0.5:
            column, seconds = parts @ [3600, 60, 1], 1.0
            column += 86_400 * (column.diff() < -80_000).cumsum()  # past midnight
        else:
            column = pd.to_numeric(text, errors="coerce")
    if column.notna().mean() < 0.5:
        return None, None
    stamps = column.reset_index(drop=True).interpolate(limit_direction="both").to_numpy(float)
    return stamps, clock.seconds_per_unit(stamps) or seconds
