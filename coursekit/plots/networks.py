"""A located, directed network on a slice of the brain."""

import numpy as np
from matplotlib.axes import Axes

from coursekit.plots.phasors import arrows
from coursekit.plots.slices import in_view, mark_sources
from coursekit.plots.style import BLACK, ORANGE
from coursekit.sources.routes import Network


def network(ax: Axes, found: Network, view: str = "coronal", threshold: float = 2) -> None:
    """The sources, and an arrow from leader to follower wherever z passes the threshold."""
    points = in_view(found.positions, view) @ [1, 1j]
    leaders, followers = np.nonzero(found.direction.z > threshold)
    steps = points[followers] - points[leaders]
    gap = np.exp(1j * np.angle(steps)) * np.minimum(0.6, np.abs(steps) / 4)  # clear of the markers
    arrows(ax, steps - 2 * gap, BLACK, "leads", tails=points[leaders] + gap, width=2.5)
    mark_sources(ax, found.positions, view, "found", "X", ORANGE, 11)
