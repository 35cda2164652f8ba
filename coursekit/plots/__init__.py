"""Drawing. Every function draws on the axes it is given, and computes no result."""

from coursekit.plots.axes import chance_line
from coursekit.plots.distance import cloud
from coursekit.plots.phasors import arrows, arrows_and_mean, complex_plane, dots
from coursekit.plots.scalp import head_in_head, head_outline, mark, name_points, scalp_map
from coursekit.plots.style import use_style

__all__ = [
    "arrows",
    "arrows_and_mean",
    "chance_line",
    "cloud",
    "complex_plane",
    "dots",
    "head_in_head",
    "head_outline",
    "mark",
    "name_points",
    "scalp_map",
    "use_style",
]
