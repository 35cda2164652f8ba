"""The ``coursekit`` command."""

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path

from coursekit.classroom.folder import copy_course
from coursekit.classroom.lab import open_lab
from coursekit.recordings import physionet


def main(arguments: Sequence[str] | None = None) -> int:
    options = _parser().parse_args(arguments)
    try:
        options.run(options)
    except (OSError, ValueError) as error:
        print(f"coursekit: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("coursekit: interrupted. Run the same command to go on.", file=sys.stderr)
        return 130
    return 0


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser("coursekit", description="A course on EEG/MEG connectivity.")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    lab = commands.add_parser("lab", help="copy the course to a folder and open JupyterLab there")
    lab.add_argument("folder", nargs="?", type=Path, default="my-course", help="default: my-course")
    lab.add_argument("--copy-only", action="store_true", help="do not open JupyterLab")
    lab.set_defaults(run=_lab)

    data = commands.add_parser("data", help="download the labs' recordings (about 100 MB)")
    data.set_defaults(run=_data)
    return parser


def _lab(options: argparse.Namespace) -> None:
    folder = options.folder.expanduser()
    report = copy_course(folder)
    print(f"Your course is in {folder.resolve()} ({len(report.copied)} new files).", flush=True)
    for name in report.updated:
        print(f"Updated {name}, which you had not changed.", flush=True)
    for name, newer in report.beside.items():
        print(f"Kept your {name}. A newer version is beside it: {newer}", flush=True)
    if not options.copy_only:
        open_lab(folder)


def _data(options: argparse.Namespace) -> None:
    paths = physionet.fetch(physionet.LAB_RUNS)
    print(f"{len(paths)} recordings are in {physionet.data_folder()}, and their checksums match.")
