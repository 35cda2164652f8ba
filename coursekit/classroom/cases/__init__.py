"""Cases: simulated studies with a hidden truth, to be examined and judged."""

from coursekit.classroom.cases.cap import electrode_over
from coursekit.classroom.cases.practice import Practice
from coursekit.classroom.cases.verdict import Verdict

__all__ = ["Practice", "Verdict", "electrode_over"]
