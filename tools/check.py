"""Every check, in the order of how quickly it fails. Arguments go on to pytest."""

import os
import subprocess
import sys

# One thread each: the test workers already fill the cores.
ONE_THREAD = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}


def main(pytest_arguments: list[str]) -> int:
    checks = [
        ["ruff", "check", "."],
        ["ruff", "format", "--check", "."],
        ["mypy"],
        [
            *("pytest", "--nbval", "--nbval-current-env"),
            *("--numprocesses=auto", "--maxprocesses=4", "--dist=loadscope"),
            *pytest_arguments,
        ],
    ]
    for check in checks:
        print("$", *check, flush=True)
        status = subprocess.call([sys.executable, "-m", *check], env=os.environ | ONE_THREAD)
        if status != 0:
            return status
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
