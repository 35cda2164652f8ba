"""Measurements of speed. docs/performance.md holds the results."""
