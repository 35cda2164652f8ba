"""A lesson reduced to slides: its question, figures, equations, predictions and key points."""

import re

from coursekit.classroom.export.markup import Cell, is_demo, pictures, prose, source_of


def slides_of(cells: list[Cell]) -> list[str]:
    title, question, *rest = source_of(cells[0]).split("\n\n")
    goals = next((block for block in rest if block.startswith("- ")), "")
    slides = [prose(f"{title}\n\n{question}\n\n{goals}")]
    heading, prediction, statements = "", "", list[str]()

    def close() -> None:
        if statements:
            slides.append(prose("\n\n".join([heading, *statements])))
            statements.clear()

    for cell in cells[1:]:
        if found := pictures(cell, heading.lstrip("# ")):
            close()
            above = prose(f"{heading}\n\n{prediction if is_demo(cell) else ''}")
            slides.extend(above + f"<figure>{picture}</figure>" for picture in found)
        if cell["cell_type"] != "markdown":
            continue
        blocks = re.sub(r"<details>.*?</details>", "", source_of(cell), flags=re.S).split("\n\n")
        for before, block in zip(["", *blocks], blocks, strict=False):
            if block.startswith("## "):
                close()
                heading = block
            elif block.startswith("**Predict.**"):
                prediction = block
            elif block.startswith("$$"):
                statements += [_lead_in(before), block]
                if len(statements) >= 4:
                    close()
            elif block.startswith(("> **Key point.**", "|")) or (
                heading == "## Summary" and block.startswith("- ")
            ):
                statements.append(block)
                close()
    close()
    return slides


def _lead_in(paragraph: str) -> str:
    """The sentence before an equation says what it is; a bare "Then" needs the one before it."""
    sentences = re.split(r"(?<=[.?]) (?=[A-Z*])", paragraph)
    return " ".join(sentences[-1 if " " in sentences[-1] else -2 :])
