"""The sampling rate and the gaps of a table, from rounded or jittery time stamps and counters."""

import numpy as np

_NEARBY = 25  # samples on each side that decide whether a late stamp was only late


def gaps_in_time(stamps: np.ndarray) -> np.ndarray:
    """The rows after which the clock jumps and stays shifted."""
    steps = np.diff(stamps)
    if not np.any(steps > 0):
        return np.empty(0, int)
    suspect = np.abs(steps) > 1.7 * np.percentile(steps[steps > 0], 95)
    step = steps[~suspect].mean()
    lateness, gaps = stamps - step * np.arange(len(stamps)), []
    for row in np.flatnonzero(suspect):
        before, after = (
            lateness[max(0, row - _NEARBY) : row + 1],
            lateness[row + 1 : row + 1 + _NEARBY],
        )
        shift = after.min() - before.min() if steps[row] > 0 else before.min() - after.max()
        if shift > 0.6 * abs(steps[row] - step):
            gaps.append(row)
    return np.array(gaps, dtype=int)


def gaps_in_counter(counter: np.ndarray) -> np.ndarray | None:
    """The rows after which a counter skips, or None if it does not count steadily."""
    steps = np.diff(counter)
    step = np.median(steps)
    if step <= 0 or np.mean(steps == step) < 0.9:
        return None
    wraps = steps[steps < 0]
    usual_wrap = np.median(wraps) if len(wraps) else step
    return np.flatnonzero((steps != step) & (steps != usual_wrap))


def rate_of(stamps: np.ndarray, gaps: np.ndarray) -> float | None:
    """Samples per unit of time, from a line through all the stamps of each unbroken stretch."""
    pieces = [piece for piece in np.split(stamps, gaps + 1) if len(piece) > 1]
    rows = [np.arange(len(piece)) - (len(piece) - 1) / 2 for piece in pieces]
    rise = sum(row @ (piece - piece[0]) for row, piece in zip(rows, pieces, strict=True))
    return float(sum(row @ row for row in rows) / rise) if rise > 0 else None


def rounded_rate(rate: float, n_samples: int) -> float:
    """A whole number of hertz, if the stamps are too coarse to say that it is not."""
    return (
        float(round(rate))
        if abs(rate - round(rate)) < rate * max(2e-4, min(5e-3, 1 / n_samples))
        else rate
    )


def seconds_per_unit(stamps: np.ndarray) -> float | None:
    """The unit of stamps that count from 1970, which their size gives away."""
    return next((unit for unit in (1, 1e-3, 1e-6, 1e-9) if 6e8 < stamps[0] * unit < 4e9), None)
