import shutil
import subprocess
import sys
from itertools import pairwise
from pathlib import Path

import espeakng_loader
import numpy as np
import pytest

from melos_live.errors import MelosError
from melos_live.text.phonetics import espeak_data
from melos_live.text.phonetics.espeak_data import DataFolder
from melos_live.text.phonetics.phones import CLASSES, VOWELS
from melos_live.text.phonetics.voicing import render_phones
from melos_live.text.reading import LANGUAGES
from tests.text.spoken import words


@pytest.mark.parametrize("language", LANGUAGES)
def test_every_phone_is_spoken_in_every_language(language):
    for phone in CLASSES:
        syllable = ("s", phone, "s") if phone in VOWELS else ("a", phone, "a")
        times = render_phones([[(syllable, 2)]], language).times
        assert len(times) == 3
        assert times[1][1] - times[1][0] > 0.01, phone


@pytest.mark.parametrize(("text", "language"), [("ça passe ici", "fr"), ("see us pass", "en")])
def test_times_tell_vowels_from_hisses_however_long_the_text(text, language):
    spoken = [
        [(one.phones, one.stress) for one in word.syllables] for word in words(f"{text} " * 30, language)
    ]
    rendering = render_phones(spoken, language)
    phones = [phone for word in spoken for phones, _ in word for phone in phones]
    assert all(earlier[1] <= later[0] for earlier, later in pairwise(rendering.times))
    for phone, (start, end) in zip(phones, rendering.times, strict=True):
        sound = rendering.samples[round(start * rendering.rate) : round(end * rendering.rate)]
        crossings = np.mean(np.diff(np.signbit(sound)))
        assert phone != "s" or crossings > 0.25
        assert phone not in VOWELS or crossings < 0.25


@pytest.mark.parametrize("name", ["mes données é", "long" * 50])
@pytest.mark.slow
def test_espeak_works_from_an_awkward_folder(name, tmp_path):
    folder = tmp_path / name
    folder.symlink_to(espeakng_loader.get_data_path())
    program = (
        "import sys, espeakng_loader; espeakng_loader.get_data_path = lambda: sys.argv[1]\n"
        "from melos_live.text.phonetics.espeak import transcribe; print(transcribe('pif', 'roa/fr')[0])"
    )
    root = Path(__file__).parents[2]
    done = subprocess.run([sys.executable, "-c", program, folder], capture_output=True, text=True, cwd=root)
    assert (done.stdout, done.stderr) == ("p\n", "")


def test_a_stand_in_that_was_cleared_away_is_made_again(tmp_path, monkeypatch):
    installed = tmp_path / ("l" * max(160 - len(str(tmp_path)), 1))  # Too long, but not for Windows.
    installed.mkdir()
    for name in ("phontab", "phonindex", "phondata", "intonations", "fr_dict"):
        (installed / name).touch()
    monkeypatch.setattr(espeak_data, "_short_name", str)
    folder = DataFolder(str(installed))
    stand_in = Path(folder.encoded.decode())
    assert stand_in != installed
    shutil.rmtree(stand_in.parent)
    folder.restore()
    assert (stand_in / "fr_dict").is_file()


def test_missing_data_is_one_clear_error(tmp_path):
    with pytest.raises(MelosError, match="Reinstall"):
        DataFolder(str(tmp_path))
