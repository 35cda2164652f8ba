"""Pairs of sine waves (lessons 01 to 03).

Each kind of randomness has a stream of its own, filled epoch by epoch. So with the same seed,
more epochs extend the earlier ones, and changing one setting leaves every other draw as it was.
"""

import numpy as np

from coursekit.problems import Rng


def sine_pair(
    n_epochs: int,
    *,
    freq: float = 6.0,
    seconds: float = 1.0,
    sfreq: float = 100.0,
    phase: float | np.ndarray = 0.0,
    jitter: float = 0.0,
    amplitudes: tuple[float, float] = (1.0, 1.0),
    amplitude_spread: float = 0.0,
    noise: float = 0.0,
    random_start: bool = True,
    rng: Rng = None,
) -> np.ndarray:
    """Two sine waves of one frequency, as epochs (epochs, 2, times).

    The first leads the second by ``phase`` radians (one value, or one per epoch), plus an angle
    drawn for each epoch from ±``jitter``. Each epoch and channel draws its amplitude from
    ``amplitudes`` times 1 ± ``amplitude_spread``. White noise is added whose variance is ``noise``
    times the mean variance of that channel's sine wave.
    """
    if not 0 < freq < sfreq / 2:
        raise ValueError(f"A {freq:g} Hz wave needs a sampling rate above {2 * freq:g} Hz.")
    if noise < 0:
        raise ValueError(f"noise is a ratio of variances and cannot be negative ({noise}).")
    starts, jitters, sizes, noises = np.random.default_rng(rng).spawn(4)
    times = np.arange(round(seconds * sfreq)) / sfreq
    start = starts.uniform(0, 2 * np.pi, n_epochs) * random_start
    lead = phase + jitter * jitters.uniform(-1, 1, n_epochs)
    angles = np.column_stack([start, start - lead])
    size = 1 + amplitude_spread * sizes.uniform(-1, 1, (n_epochs, 2))
    waves = size[..., None] * np.cos(2 * np.pi * freq * times + angles[..., None])
    wave_variance = (1 + amplitude_spread**2 / 3) / 2
    waves += np.sqrt(noise * wave_variance) * noises.standard_normal(waves.shape)
    return np.array(amplitudes)[:, None] * waves


def expected_squared_coherence(
    jitter: float = 0.0, noise: float = 0.0, n_times: int = 100, amplitude_spread: float = 0.0
) -> float:
    """What squared coherence of ``sine_pair`` tends to with many epochs and no taper."""
    phase_factor = np.sinc(jitter / np.pi)  # sin(J) / J, the mean of exp(iθ) over ±J
    amplitude_factor = 1 / (1 + amplitude_spread**2 / 3)  # mean(a)² / mean(a²)
    signal_share = 1 / (1 + 2 * noise / n_times)  # s / (1 + s), with s = N / (2 noise)
    return float((phase_factor * amplitude_factor * signal_share) ** 2)


def wandering_phase(
    n_epochs: int, n_times: int, sfreq: float, wander: float, rng: Rng = None
) -> np.ndarray:
    """A random walk of phase that strays by ``wander`` radians (SD) in 1 s: (epochs, times)."""
    steps = np.random.default_rng(rng).standard_normal((n_epochs, n_times))
    return wander / np.sqrt(sfreq) * steps.cumsum(axis=1)


def complex_noise(shape: tuple[int, ...], rng: Rng = None) -> np.ndarray:
    """The Fourier coefficients of Gaussian noise: complex, of random phase, with mean power 1."""
    parts = np.random.default_rng(rng).standard_normal((*shape, 2))
    return (parts[..., 0] + 1j * parts[..., 1]) / np.sqrt(2)
