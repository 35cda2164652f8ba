"""Lab 17 adapts to the file that it is given."""

import matplotlib.pyplot as plt
import mne
import nbformat
import numpy as np
import pytest

import coursekit as ck
from coursekit.classroom.files import new_folder
from coursekit.classroom.folder import course_root
from coursekit.head.layouts import NAMES_19
from coursekit.recordings.physionet import data_folder
from coursekit.studies.own_recording import gim_against_chance
from coursekit.studies.screening import screen

SAMPLES = data_folder() / "formats"


@pytest.fixture
def run_lab(tmp_path, monkeypatch, capsys):
    def run(path, sfreq=None, unit=None):
        monkeypatch.chdir(tmp_path)
        plt.switch_backend("agg")
        names = {}
        with plt.rc_context():
            for cell in nbformat.read(
                course_root() / "notebooks/17_lab_your_own_recording.ipynb", 4
            ).cells:
                if cell.cell_type == "code":
                    exec(cell.source, names)
                    names |= {"PATH": path, "SFREQ": sfreq, "UNIT": unit}
        plt.close("all")
        said = capsys.readouterr().out
        assert said.count("agrees: True") == 4 and (tmp_path / "results-1" / "pairs.csv").exists()
        return said

    return run


def test_an_array_with_no_positions_and_a_flat_channel(run_lab, tmp_path):
    data = 20 * np.random.default_rng(0).standard_normal((5, 4000))
    data[2] = 7
    np.save(tmp_path / "four.npy", data)
    said = run_lab(tmp_path / "four.npy", 100, "uV")
    assert "bad channels: EEG 3" in said and "No Laplacian" in said and "No seed map" in said


def test_epochs_of_the_10_20_system(run_lab, tmp_path):
    data = 2e-5 * np.random.default_rng(0).standard_normal((40, 19, 100))
    mne.EpochsArray(data, mne.create_info(NAMES_19, 128, "eeg"), verbose="error").save(
        tmp_path / "a-epo.fif"
    )
    said = run_lab(tmp_path / "a-epo.fif")
    assert "No Laplacian" in said and "voxels pass" in said


@pytest.mark.skipif(not SAMPLES.is_dir(), reason="no formats/ folder in COURSEKIT_DATA")
@pytest.mark.parametrize(
    ("name", "says"),
    [
        ("eeg_muse_example.csv", "No average reference: 4 electrodes"),
        ("OpenBCI_GUI-v6-blinks-jawClench-alpha.txt", "No seed map"),
        ("eeglab_data.set", "Every step can be done"),
        ("chtypes_edf.edf", "trial run"),
        ("test.vhdr", "trial run"),
        ("mne_test.bdf", "trial run"),
        ("test_ctf_comp_raw.fif", "scalp EEG only"),
    ],
)
@pytest.mark.filterwarnings("ignore::coursekit.problems.OverfittingWarning")  # seconds-long files
def test_real_files(run_lab, name, says):
    assert says in run_lab(SAMPLES / name)


def test_screening_finds_what_was_planted_and_ignores_drift():
    epochs = np.random.default_rng(0).standard_normal((30, 8, 100)) + np.linspace(0, 500, 100)
    epochs[:, 1] = 3
    epochs[:, 5, ::2] += 30
    epochs[7, 3, 40:60] += 25
    found = screen(epochs)
    assert np.flatnonzero(found.bad_channels).tolist() == [1, 5]
    assert np.flatnonzero(found.bad_epochs).tolist() == [7]


def test_the_chance_level_of_gim_holds_for_a_whole_spectrum():
    rng = np.random.default_rng(1)
    mixing = rng.standard_normal((8, 8))
    spectra = [ck.fourier(mixing @ rng.standard_normal((25, 8, 42)), 42) for _ in range(400)]
    level = gim_against_chance(spectra[0])
    alarms = [ck.gim(ck.cross_spectrum(each), level.rank).max() > level.chance for each in spectra]
    assert 0.02 < np.mean(alarms) < 0.08


def test_earlier_results_are_kept(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert [new_folder("results").name for _ in range(2)] == ["results-1", "results-2"]
