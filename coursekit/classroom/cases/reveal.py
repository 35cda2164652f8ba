"""What a student sees once the truth is out."""

from coursekit.classroom.cases.drawing import picture
from coursekit.classroom.cases.recipes import recipe
from coursekit.classroom.cases.stories import story

__all__ = ["picture", "recipe", "story"]
