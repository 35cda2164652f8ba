"""Drawing. Every function draws on the axes it is given, and computes no result."""

from coursekit.plots.axes import chance_line
from coursekit.plots.phasors import arrows, arrows_and_mean, complex_plane, dots
from coursekit.plots.style import use_style

__all__ = ["arrows", "arrows_and_mean", "chance_line", "complex_plane", "dots", "use_style"]
