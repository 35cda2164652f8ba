"""The formats that MNE reads: EDF, BDF, BrainVision, EEGLAB and FIF."""

import re
import warnings
from pathlib import Path
from typing import Any

import numpy as np

from coursekit.problems import RecordingWarning, warn
from coursekit.recordings.limits import require_manageable
from coursekit.textfiles import encoding_of

SUFFIXES = (".edf", ".bdf", ".vhdr", ".vmrk", ".eeg", ".set", ".fdt", ".fif", ".fif.gz")
_HEADERS = {".eeg": ".vhdr", ".vmrk": ".vhdr", ".fdt": ".set"}
_SIGNS_OF_A_CUT = re.compile(
    "does not match the file size|Invalid tag|outside (the )?data range|DataPoints"
)


def read_with_mne(path: Path) -> Any:
    """A loaded Raw or Epochs. MNE's complaints become ours, in words that name the cause."""
    import mne

    path = _with_companions(path)
    with warnings.catch_warnings(record=True) as caught, mne.use_log_level("warning"):
        warnings.simplefilter("always")
        recording = _attempt(path, lambda: _open(path))
        n_epochs = len(recording.events) if isinstance(recording, mne.BaseEpochs) else 1
        require_manageable(len(recording.ch_names), n_epochs * _n_times(recording))
        _attempt(path, recording.load_data)
    if any(_SIGNS_OF_A_CUT.search(str(w.message)) for w in caught) or _ends_mid_sample(
        path, recording
    ):
        warn(
            f"{path.name} looks cut off: it is shorter than its header or markers say. What is "
            "there has been read. Copy the file again if you can.",
            RecordingWarning,
        )
    if isinstance(recording, mne.io.BaseRaw):
        _mark_joins(path, recording)
    return recording


def _attempt(path: Path, step: Any) -> Any:
    try:
        return step()
    except FileNotFoundError as error:
        companion = "its .fdt file" if path.suffix.lower() == ".set" else "a companion file"
        raise FileNotFoundError(
            f"{path.name} needs {companion} in the same folder. ({error})"
        ) from None
    except (MemoryError, PermissionError):
        raise
    except Exception as error:  # a damaged file can trip a reader in any way
        raise ValueError(
            f"{path.name} cannot be read: it is cut off, damaged, or not what its ending says. "
            f"Copy or export it again. (MNE: {type(error).__name__}: {error})"
        ) from error


def _open(path: Path) -> Any:
    import mne

    if path.suffix.lower() == ".set":
        try:
            return mne.io.read_raw_eeglab(path)
        except TypeError:  # how MNE says that the file has several trials
            return mne.read_epochs_eeglab(path)
    if ".fif" in path.name.lower() and mne.what(path) == "epochs":
        return mne.read_epochs(path, preload=False, proj=False)
    return mne.io.read_raw(path)


def _n_times(recording: Any) -> int:
    return int(recording.n_times) if hasattr(recording, "n_times") else len(recording.times)


def _with_companions(path: Path) -> Path:
    """The header of a recording that comes in several files, once all of them are there."""
    header = path.with_suffix(_HEADERS.get(path.suffix.lower(), path.suffix))
    needed = [header]
    if header.suffix.lower() == ".vhdr" and header.exists():
        content = header.read_bytes()
        text = content.decode(encoding_of(content), errors="replace")
        needed += [
            header.parent / name.strip()
            for name in re.findall(r"^(?:Data|Marker)File=(.+)", text, re.M)
        ]
    for file in needed:
        if not file.exists():
            raise FileNotFoundError(
                f"{path.name} needs its companion file {file.name} in the same folder. "
                "Copy all the files of the recording, under their original names."
            )
    return header


def _ends_mid_sample(path: Path, recording: Any) -> bool:
    if path.suffix.lower() != ".vhdr" or b"ASCII" in path.read_bytes():
        return False
    return Path(recording.filenames[0]).stat().st_size % (2 * len(recording.ch_names)) != 0


def _mark_joins(path: Path, raw: Any) -> None:
    notes = raw.annotations
    joins = np.isin(notes.description, ["boundary", "New Segment/"]) & (
        notes.onset > raw.first_time
    )
    if joins.any():
        notes.append(notes.onset[joins], 0, "BAD_gap")
        warn(
            f"{path.name} has {joins.sum()} gaps. Epochs that span one will be left out.",
            RecordingWarning,
        )
    if path.suffix.lower() in (".edf", ".bdf"):
        with path.open("rb") as file:
            if file.read(197)[193:] == b"DF+D":
                warn(
                    f"{path.name} may have gaps (EDF+D), which are not marked. If it was paused, "
                    "export each continuous part on its own.",
                    RecordingWarning,
                )
