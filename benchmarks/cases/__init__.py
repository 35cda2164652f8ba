"""How fair the cases are. The careful analysis lives here, so that no student's wheel holds it."""
