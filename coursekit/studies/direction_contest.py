"""The PSI against Granger causality, PDC and DTF as mixed noise grows (lesson 15)."""

from collections.abc import Sequence

import numpy as np

from coursekit.problems import Rng
from coursekit.simulate.brain import unit_power
from coursekit.simulate.systems import chain, random_system, run_system
from coursekit.spectral import granger
from coursekit.spectral.epochs import cut_epochs
from coursekit.spectral.fourier import fourier
from coursekit.spectral.slope import jackknife_std, phase_slope_index

SFREQ, N_TIMES, ORDER = 100, 12_000, 10
FREQS = np.arange(1.0, 50, 2)
MODEL_MEASURES = {"Granger": granger.granger, "PDC": granger.pdc, "DTF": granger.dtf}
METHODS = ("PSI", *MODEL_MEASURES)


def signal_and_noise(rng: Rng = None) -> tuple[np.ndarray, np.ndarray]:
    """A pair in which channel 0 drives 1, and two unrelated rhythms mixed into both channels."""
    generator = np.random.default_rng(rng)
    signal, unrelated = (
        run_system(random_system(flow, 5, 0, generator), N_TIMES, generator)
        for flow in (chain(2), np.zeros((2, 2)))
    )
    return signal, unit_power(generator.standard_normal((2, 2)) @ unrelated)


def mixture(signal: np.ndarray, noise: np.ndarray, share: float) -> np.ndarray:
    """Data in which the noise has this share of the power."""
    return np.sqrt(1 - share) * signal + np.sqrt(share) * noise


def z_scores(data: np.ndarray) -> np.ndarray:
    """Each method's net flow from channel 0 to 1, over its jackknife standard deviation."""
    scores = [phase_slope_index(fourier(cut_epochs(data, 1, sfreq=SFREQ), SFREQ)).z[0, 1]]
    products = granger.lagged_products(cut_epochs(data, 6, sfreq=SFREQ), ORDER)
    total = products.sum(axis=0, keepdims=True)
    models = granger.model_from_products(np.concatenate([total, total - products]), ORDER)
    for measure in MODEL_MEASURES.values():
        flow = measure(models, FREQS, SFREQ).mean(axis=1)
        net = flow[:, 0, 1] - flow[:, 1, 0]
        scores.append(net[0] / jackknife_std(net[1:]))
    return np.array(scores)


def contest(shares: Sequence[float], n_systems: int = 100, rng: Rng = 0) -> np.ndarray:
    """z of (systems, noise shares, METHODS); the true direction is positive."""
    pairs = map(signal_and_noise, np.random.default_rng(rng).spawn(n_systems))
    return np.array([[z_scores(mixture(*pair, share)) for share in shares] for pair in pairs])
