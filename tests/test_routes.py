"""Both routes from end to end, and the Monte Carlo study."""

import joblib
import numpy as np
import pytest
from distributed import Client
from numpy.testing import assert_allclose

from coursekit.head.template import template_head
from coursekit.simulate.brain import brain_noise
from coursekit.sources.routes import moca_route, music_route, source_filters
from coursekit.studies.ewald import CHAIN, PAIR, SFREQ, TILTED, match_sources, simulate_chain
from coursekit.studies.monte_carlo import judge, monte_carlo, percent


@pytest.mark.parametrize("seed", range(30, 35))
def test_both_routes_find_the_pair_and_its_direction(seed):
    epochs = simulate_chain(PAIR, orientations=TILTED, rng=seed).epochs
    for route in (moca_route, music_route):
        z, error = judge(route(epochs, template_head(), SFREQ), PAIR)
        assert z > 2 and error < 0.02


def test_the_chain_comes_out_in_order_for_most_random_systems():
    in_order = 0
    for seed in range(30, 42):
        found = music_route(
            simulate_chain(CHAIN, rng=seed).epochs, template_head(), SFREQ, n_sources=4
        )
        order = match_sources(CHAIN, found.positions)[0]
        in_order += found.direction.z[np.ix_(order, order)][np.triu_indices(4, 1)].min() > 2
    assert in_order >= 7  # the rate is about 82%, so 99 of 100 sets of seeds reach this


def test_only_the_pseudo_inverse_cancels_the_other_source():
    patterns = np.array([[1, 1], [0, 1], [0, 0.0]])
    assert_allclose(source_filters(patterns, "pinv") @ patterns, np.eye(2), atol=1e-12)
    assert_allclose(source_filters(patterns, "plain") @ patterns, [[1, 1], [0.5, 1]])


def test_brain_noise_has_the_covariance_of_every_voxel():
    gains = template_head().leadfield.reshape(59, -1)
    expected = gains @ gains.T / np.mean(np.sum(gains**2, axis=1))
    assert_allclose(np.cov(brain_noise(template_head(), 100_000, 0)), expected, atol=0.04)


def test_data_with_another_reference_are_refused():
    epochs = np.random.default_rng(0).standard_normal((30, 59, 64))
    with pytest.raises(ValueError, match="average reference"):
        moca_route(epochs, template_head(), 64)


def test_a_small_study_is_mostly_right_and_rarely_alarmed():
    outcomes = monte_carlo(40, delays=(4, 0), rng=11, n_jobs=1)
    delayed, instant = outcomes["RAP-MUSIC", 4, 1], outcomes["RAP-MUSIC", 0, 1]
    assert delayed.counts()["right"] >= 37 and instant.counts()["undecided"] >= 35
    assert delayed.error.min() > 0  # the true dipoles are off the grid
    assert percent(5, 10) == "50.0% (23.7-76.3)"


def test_any_number_of_workers_and_a_dask_cluster_give_the_same():
    def z(n_runs, n_jobs):
        return monte_carlo(n_runs, n_jobs=n_jobs)["RAP-MUSIC", 4, 1].z

    alone = z(4, 1)
    assert_allclose(z(3, 2), alone[:3], rtol=1e-4)
    cluster = dict(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None)
    with Client(**cluster), joblib.parallel_config("dask"):
        assert_allclose(z(4, 2), alone, rtol=1e-4)
