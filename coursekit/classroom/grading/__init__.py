"""Grading a class: each submission runs in a kernel of its own, against the master's tests."""
