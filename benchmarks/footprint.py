"""Time and peak memory of a piece of work, counting every process that it starts."""

import contextlib
import subprocess
import sys
import time

import psutil


def measure(*arguments: str) -> str:
    """Run Python with these arguments."""
    start, peak = time.perf_counter(), 0
    process = psutil.Popen(
        [sys.executable, *arguments], stdout=subprocess.DEVNULL, stderr=subprocess.PIPE
    )
    while True:
        with contextlib.suppress(psutil.Error):
            peak = max(
                peak, sum(p.memory_info().rss for p in [process, *process.children(recursive=True)])
            )
        with contextlib.suppress(subprocess.TimeoutExpired):
            errors = process.communicate(timeout=0.1)[1]
            break
    if process.returncode:
        raise RuntimeError(errors.decode())
    return f"{time.perf_counter() - start:6.1f} s, {peak / 1e9:.2f} GB"
