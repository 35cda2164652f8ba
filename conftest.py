"""Tests never download: whatever needs the recordings or a browser skips without them."""

import os

import pytest

from coursekit.recordings import physionet
from tools.browser import find_chromium


def _lacking():
    reasons = {}
    if not all(physionet.local_path(*run).exists() for run in physionet.LAB_RUNS):
        reasons["recordings"] = "no recordings: run `coursekit data`, or set COURSEKIT_DATA"
    if find_chromium() is None:
        reasons["browser"] = "no browser: put chromium on PATH, or set COURSEKIT_CHROMIUM"
    return reasons


def pytest_configure(config):
    config.addinivalue_line("markers", "recordings: needs the labs' recordings")
    config.addinivalue_line("markers", "browser: needs Chromium")
    if os.environ.get("COURSEKIT_NO_SKIPS") and (lacking := _lacking()):
        raise pytest.UsageError("; ".join(lacking.values()))


def pytest_collection_modifyitems(items):
    lacking = _lacking()
    for item in items:
        if item.path.suffix == ".ipynb" and "_lab_" in item.path.name:
            item.add_marker("recordings")
        for marker, reason in lacking.items():
            if item.get_closest_marker(marker):
                item.add_marker(pytest.mark.skip(reason=reason))
