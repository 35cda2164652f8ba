"""Opening a recording (lesson 08)."""

from pathlib import Path
from typing import Any


def read_recording(path: str | Path, sfreq: float | None = None, unit: str | None = None) -> Any:
    """Read an EDF file as an MNE Raw, with standard channel names and positions."""
    import mne

    path = Path(path).expanduser()
    if not path.is_file():
        raise FileNotFoundError(f"There is no file {path}. Check the path.")
    if sfreq is not None or unit is not None:
        raise ValueError(f"{path.name} states its own rate and unit. Leave out sfreq and unit.")
    recording = mne.io.read_raw(path, preload=True, verbose="error")
    montage = mne.channels.make_standard_montage("fsaverage_1005")
    standard = {name.lower(): name for name in montage.ch_names}
    recording.rename_channels(lambda label: standard.get(label.strip(". ").lower(), label))
    return recording.set_montage(montage, on_missing="ignore")
