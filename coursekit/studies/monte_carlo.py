"""Random pairs of dipoles, one a delayed copy of the other: how often is a route right? (lesson 16)"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np
from joblib import Parallel, delayed
from scipy.stats import binomtest

from coursekit.head.template import template_head
from coursekit.problems import Progress, Rng
from coursekit.simulate.brain import brain_noise
from coursekit.simulate.systems import delayed_pair, random_system, run_system
from coursekit.sources import routes
from coursekit.spectral.epochs import cut_epochs
from coursekit.spectral.fourier import Spectra, fourier
from coursekit.studies.ewald import EPOCH, N_TIMES, SFREQ, match_sources

# name -> the inverse for MOCA (None for RAP-MUSIC), and the projection
ROUTES = {
    "MOCA, as in the paper": ("wmne", "plain"),
    "MOCA, pseudo-inverse": ("wmne", "pinv"),
    "MOCA, sLORETA": ("sloreta", "pinv"),
    "MOCA, eLORETA": ("eloreta", "pinv"),
    "RAP-MUSIC": (None, "pinv"),
}


@dataclass(frozen=True)
class Outcomes:
    z: np.ndarray  # (runs,): positive if the true driver was found to lead
    error: np.ndarray  # (runs,): mean distance from the true dipoles, m
    separation: np.ndarray  # (runs,): between the true dipoles, m

    def counts(self) -> dict[str, int]:
        right, wrong = int(np.sum(self.z > 2)), int(np.sum(self.z < -2))
        return {"right": right, "wrong": wrong, "undecided": len(self.z) - right - wrong}


def percent(count: int, total: int) -> str:
    """A share with its 95% Wilson interval."""
    low, high = binomtest(count, total).proportion_ci(method="wilson")
    return f"{count / total:.1%} ({100 * low:.1f}-{100 * high:.1f})"


def monte_carlo(
    n_runs: int = 1300,
    route_names: Sequence[str] = ("RAP-MUSIC",),
    delays: Sequence[int] = (4,),
    noises: Sequence[float] = (1,),
    *,
    near: np.ndarray | None = None,
    rng: Rng = 0,
    n_jobs: int = 2,
    progress: Progress | None = None,
) -> dict[tuple[str, int, float], Outcomes]:
    """The outcomes for each (route, delay in samples, noise power relative to the signal).

    Every run has a seed of its own, so any number of workers and any joblib backend give the same
    result, and a longer study extends a shorter one. The dipoles lie off the scan grid, anywhere
    in the brain, or at the two points nearest to ``near``.
    """
    if n_runs < 1 or not set(route_names) <= ROUTES.keys():
        raise ValueError(f"Ask for at least 1 run, and routes among {list(ROUTES)}.")
    template_head()  # build the cache here, and not in every worker at once
    jobs = (
        delayed(_one_run)(seed, route_names, delays, noises, near)
        for seed in np.random.default_rng(rng).spawn(n_runs)
    )
    runs = []
    for run in Parallel(n_jobs, return_as="generator")(jobs):
        runs.append(run)
        if progress:
            progress(len(runs) / n_runs)
    keys = product(route_names, delays, noises)
    return {key: Outcomes(*np.array([run[key] for run in runs]).T) for key in keys}


def spectra_of(data: np.ndarray) -> Spectra:
    return fourier(cut_epochs(data, EPOCH, sfreq=SFREQ), SFREQ)


def random_rhythm(rng: Rng) -> np.ndarray:
    """One source with at least 30% of its power in one band."""
    system, drive = np.random.default_rng(rng).spawn(2)
    return run_system(random_system(np.zeros((1, 1)), rng=system), N_TIMES, drive)[0]


def at_the_sensors(patterns: np.ndarray, sources: np.ndarray) -> Spectra:
    """Spectra of the sources' field, scaled to a mean power of 1."""
    power = np.sum((patterns @ np.cov(sources)) * patterns) / len(patterns)
    return routes.apply_filters(patterns / np.sqrt(power), spectra_of(sources))


def run_route(name: str, spectra: Spectra, peak: routes.Interaction) -> routes.Network:
    inverse, projection = ROUTES[name]
    head = template_head()
    located = (
        routes.locate_by_moca(peak, head, inverse)
        if inverse
        else routes.locate_by_music(peak, head)
    )
    return routes.directed(spectra, peak, located, projection)


def judge(network: routes.Network, true: np.ndarray) -> tuple[float, float]:
    """z from the driver to the receiver, and the mean localisation error."""
    order, distances = match_sources(true, network.positions)
    return float(network.direction.z[order[0], order[1]]), float(distances.mean())


def _one_run(
    rng: np.random.Generator,
    route_names: Sequence[str],
    delays: Sequence[int],
    noises: Sequence[float],
    near: np.ndarray | None,
) -> dict[tuple[str, int, float], tuple[float, float, float]]:
    pool, outcomes = template_head(off_grid=True), {}
    voxels = (
        rng.choice(len(pool.positions), 2, replace=False)
        if near is None
        else [pool.nearest(p) for p in near]
    )
    true = pool.positions[voxels]
    patterns = np.column_stack([pool.pattern(voxel, rng.standard_normal(3)) for voxel in voxels])
    rhythm, background = random_rhythm(rng), spectra_of(brain_noise(template_head(), N_TIMES, rng))
    for delay in delays:
        signal = at_the_sensors(patterns, delayed_pair(rhythm, delay))
        for noise in noises:
            mixed = np.sqrt(noise) * background.coefficients
            mixed += signal.coefficients
            spectra = Spectra(mixed, signal.freqs, signal.names)
            peak = routes.strongest_interaction(spectra)
            for name in route_names:
                verdict = judge(run_route(name, spectra, peak), true)
                outcomes[name, delay, noise] = (*verdict, float(np.linalg.norm(true[0] - true[1])))
    return outcomes
