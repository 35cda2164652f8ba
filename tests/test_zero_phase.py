"""The claims of lesson 09, over many seeds, and of lab 10, on the real recordings."""

import mne
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from coursekit.head.layouts import NAMES_64
from coursekit.simulate.movement import movement_trials
from coursekit.studies import zero_phase
from coursekit.studies.hand_movement import BETA, PAIRS, SEED_INDICES, load_subjects, run_features
from coursekit.studies.movement_results import GRADIENTS, summarise


@pytest.mark.parametrize("seed", range(100, 106))
def test_the_rival_mimics_true_coupling_except_under_the_laplacian(seed):
    laplacian_r = []
    for story in [(0.6, 0, 0), (0, 1.5, 0.5)]:
        trials = movement_trials(0.4, *story, rng=seed)
        ear, laplacian = zero_phase.features(trials), zero_phase.features(trials, laplacian=True)
        total, difference = zero_phase.gradient(trials)
        assert ear.correlations()[0] > 0.1 and ear.correlations()[1] < -0.3
        assert total[0] > total[-1] and difference[-1] > difference[0] + 0.02
        assert ear.shares().unique_plv > laplacian.shares().unique_plv + 0.05
        laplacian_r.append(laplacian.correlations()[1])
    assert laplacian_r[0] < -0.1 and laplacian_r[0] < laplacian_r[1] - 0.1


def test_rate_and_trial_length_come_from_the_file():
    sfreq, rng = 128, np.random.default_rng(0)
    data = rng.standard_normal((64, 12 * sfreq))
    data[:, 3 * sfreq : 4 * sfreq] += 30 * np.cos(2 * np.pi * 21 * np.arange(sfreq) / sfreq)
    raw = mne.io.RawArray(data, mne.create_info(NAMES_64, sfreq, "eeg"), verbose="error")
    raw.set_annotations(
        mne.Annotations([0, 3, 5, 11.9], [2.5, 1, 1.4, 0.1], ["T0", "T2", "T0", "T1"])
    )
    trials = run_features(raw)
    assert trials.task.tolist() == [1, -1, 1]  # the last is shorter than one window
    assert trials.beta_plv[1].min() > 0.95 and trials.beta_plv[[0, 2]].mean() < 0.6


@pytest.mark.recordings
def test_the_main_findings_replicate():
    shares_done = []
    results = summarise(load_subjects(progress=shares_done.append))
    assert len(shares_done) == 36 and shares_done[-1] == 1

    assert_allclose(
        results.r_amplitude[:, BETA, SEED_INDICES].mean(0), [0.32, 0.37, 0.29], atol=0.03
    )
    plv = results.r_seed_plv[:, BETA][..., SEED_INDICES].mean(0)[PAIRS]
    assert_allclose(plv, [-0.26, -0.25, -0.30], atol=0.03)
    assert_allclose(results.r_laplacian.mean(0), [0.30, 0.38, 0.33, 0.11, 0.07, -0.01], atol=0.03)
    shares = results.shares.mean(0)[:, [0, 1, 3]]
    assert_allclose(shares, [[0.22, 0.13, 0.39], [0.30, 0.03, 0.36]], atol=0.03)
    p = stats.ttest_rel(results.shares[:, 0], results.shares[:, 1]).pvalue
    assert p[1] < 0.001 and p[0] > 0.05

    angles = np.linspace(-np.pi, np.pi, 181)[1::2]
    assert np.abs(np.angle(results.phase_counts.sum((0, 1)) @ np.exp(1j * angles))).max() < 0.15
    for seed, row in GRADIENTS:
        rest, movement = results.plv_with(seed, row).mean(0)
        assert np.all(np.diff(rest + movement) < 0)
        assert (movement - rest)[-1] > (movement - rest)[0]
