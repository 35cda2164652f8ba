"""The front page."""

from collections.abc import Mapping
from html import escape

from coursekit.classroom.export.frames.rendering import Reels
from coursekit.classroom.export.markup import Cell, title_of


def front_page(notebooks: Mapping[str, list[Cell]], reels: Mapping[str, Reels]) -> str:
    """Both are by the notebook's stem; only the lessons are in ``reels``."""
    return "".join(
        f'<p><a href="{name}.html">{escape(title_of(cells))}</a></p>'
        + f'<a href="{name}_slides.html">slides</a>' * (name in reels)
        for name, cells in notebooks.items()
    )
