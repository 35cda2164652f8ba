"""All pairs of channels as a table of colours, for when there is no map to draw."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from coursekit.plots.axes import Limits
from coursekit.plots.scalp import colour_bar, colour_map


def matrix(ax: Axes, names: Sequence[str], values: np.ndarray, limits: Limits, label: str) -> None:
    """Row i, column j shows values[i, j]. Of many channels, only some are named."""
    ax.imshow(values, colour_map(limits), vmin=limits[0], vmax=limits[1])
    ticks = range(0, len(names), 1 + len(names) // 13)
    ax.set_xticks(ticks, [names[i] for i in ticks], rotation=90)
    ax.set_yticks(ticks, [names[i] for i in ticks])
    colour_bar(ax, limits, label)
