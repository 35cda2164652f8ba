"""Cutting a recording into epochs (lessons 02 and 08)."""

from typing import Any

import numpy as np

from coursekit.problems import TransposedDataWarning, listed, require_positive, warn

_MOST_COPIED = 30_000_000  # values; longer recordings are read epoch by epoch, to save memory


def is_mne(data: object) -> bool:
    """Whether this is an MNE recording, found out without importing MNE."""
    return hasattr(data, "info") and hasattr(data, "get_data")


def good_brain_channels(info: Any) -> list[str]:
    """Names of the channels that measure the brain and are not marked bad."""
    import mne

    picks = mne.pick_types(
        info, meg=True, eeg=True, csd=True, seeg=True, ecog=True, dbs=True, ref_meg=False
    )
    if len(picks) == 0:
        raise ValueError(
            f"None of the channels ({listed(info['ch_names'])}) is a good EEG or MEG channel. "
            "Check recording.info['bads'], or type them with recording.set_channel_types()."
        )
    return [info["ch_names"][pick] for pick in picks]


def cut_epochs(recording: Any, seconds: float = 2.0, *, sfreq: float | None = None) -> Any:
    """Cut a recording into equal epochs that do not overlap; a shorter rest is left out.

    An MNE recording gives MNE Epochs of its good brain channels, without the stretches that are
    annotated as bad. An array (channels, times) needs ``sfreq`` in Hz, and gives an array
    (epochs, channels, times). The recording itself is not changed.
    """
    require_positive(seconds, "seconds", "seconds")
    if is_mne(recording):
        return _cut_mne(recording, seconds, sampling_rate(recording, sfreq))
    data = np.asarray(recording)
    if data.ndim != 2:
        raise ValueError(f"A recording has shape (channels, times), not {data.shape}.")
    if data.shape[0] > data.shape[1]:
        warn(
            f"The array has {data.shape[0]} channels of {data.shape[1]} samples. "
            "If it is (times, channels), pass data.T.",
            TransposedDataWarning,
        )
    return _cut_array(data, _epoch_length(seconds, sampling_rate(data, sfreq), data.shape[1]))


def sampling_rate(data: Any, sfreq: float | None) -> float:
    """The rate in Hz: an MNE recording knows its own, and an array must be told."""
    if is_mne(data):
        own = float(data.info["sfreq"])
        if sfreq is not None and not np.isclose(sfreq, own):
            raise ValueError(f"sfreq={sfreq:g}, but the recording has {own:g} Hz. Leave sfreq out.")
        return own
    if sfreq is None:
        raise ValueError("An array does not know its sampling rate: pass sfreq= in Hz.")
    require_positive(sfreq, "sfreq", "Hz")
    return float(sfreq)


def _epoch_length(seconds: float, sfreq: float, available: int) -> int:
    length = round(seconds * sfreq)
    if length > available:
        raise ValueError(
            f"An epoch of {seconds:g} s ({length} samples) is longer than the recording's "
            f"{available / sfreq:g} s ({available} samples). Choose shorter epochs."
        )
    if length < 3:
        raise ValueError(
            f"An epoch of {seconds:g} s has {length} samples at {sfreq:g} Hz; "
            "a spectrum needs at least 3. Choose longer epochs."
        )
    return length


def _cut_array(data: np.ndarray, length: int) -> np.ndarray:
    count = data.shape[1] // length
    return data[:, : count * length].reshape(len(data), count, length).swapaxes(0, 1).copy()


def _cut_mne(recording: Any, seconds: float, sfreq: float) -> Any:
    import mne

    names = good_brain_channels(recording.info)
    length = _epoch_length(seconds, sfreq, len(recording.times))
    if isinstance(recording, mne.BaseEpochs):
        kept = recording.copy().load_data().pick(names)
        pieces = np.concatenate([_cut_array(epoch, length) for epoch in kept.get_data(copy=False)])
        return mne.EpochsArray(pieces, kept.info, proj=False, verbose="error")
    starts = recording.first_samp + length * np.arange(recording.n_times // length)
    events = np.column_stack([starts, np.zeros_like(starts), np.ones_like(starts)])
    epochs = mne.Epochs(
        recording,
        events,
        tmin=0,
        tmax=(length - 1) / sfreq,
        baseline=None,
        picks=names,
        proj=False,
        preload=len(names) * recording.n_times < _MOST_COPIED,
        verbose="error",
    ).drop_bad(verbose="error")
    if len(epochs) == 0:
        raise ValueError(
            f"All {len(starts)} epochs of {seconds:g} s touch a stretch annotated as bad. "
            "Choose shorter epochs, or check recording.annotations."
        )
    return epochs
