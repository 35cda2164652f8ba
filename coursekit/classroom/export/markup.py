"""Notebook cells as HTML. Equations become drawings, so they need no script and no font."""

import base64
import re
from functools import cache
from html import escape
from typing import Any

import ziamath
from markdown_it import MarkdownIt
from mdit_py_plugins.dollarmath import dollarmath_plugin
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer

Cell = dict[str, Any]
_EM = 24  # ziamath's units per em
CODE_STYLE = HtmlFormatter().get_style_defs(".highlight")


def source_of(cell: Cell) -> str:
    return "".join(cell["source"])


def prose(markdown: str) -> str:
    """Links to other notebooks lead to their pages, which all lie in one folder."""
    return re.sub(
        r'href="(?:[\w./]*/)?(\w+)\.ipynb"', r'href="\1.html"', _parser().render(markdown)
    )


def code(cell: Cell) -> str:
    return highlight(source_of(cell), PythonLexer(), HtmlFormatter())


def pictures(cell: Cell, description: str) -> list[str]:
    stored = [
        output["data"]["image/png"]
        for output in cell.get("outputs", [])
        if "image/png" in output.get("data", {})
    ]
    return [
        f'<img alt="{escape(description)}" src="data:image/png;base64,{"".join(png).strip()}">'
        for png in stored
    ]


def printed(cell: Cell) -> str:
    text = "".join("".join(output.get("text", "")) for output in cell.get("outputs", []))
    return f'<pre class="printed">{escape(text)}</pre>' if text else ""


def is_demo(cell: Cell) -> bool:
    return cell["cell_type"] == "code" and source_of(cell).startswith("demos.")


@cache
def equation(latex: str, inline: bool) -> str:
    ziamath.config.precision = 2
    # TeX leaves a thin space after an operator's name, and ziamath does not.
    spaced = re.sub(r"(\\operatorname\{\w+\})(?!\s*[(_^])", r"\1\\,", latex)
    svg = ziamath.Latex(spaced, size=_EM, inline=inline).svg()
    _, top, width, height = map(float, re.findall(r'viewBox="([^"]*)"', svg)[0].split())
    style = f"width:{width / _EM:.2f}em; vertical-align:{-(top + height) / _EM:.2f}em"
    data = base64.b64encode(svg.encode()).decode("ascii")
    return f'<img class="math" alt="{escape(latex)}" style="{style}" src="data:image/svg+xml;base64,{data}">'


@cache
def _parser() -> MarkdownIt:
    def render(latex: str, options: dict[str, Any]) -> str:
        return equation(latex.strip(), not options["display_mode"])

    return MarkdownIt("commonmark").enable("table").use(dollarmath_plugin, renderer=render)
