import pytest

from melos_live.errors import InputError
from melos_live.formats.models.shipped import shipped_styles
from melos_live.prosody.styles.style import blend, transform_of
from melos_live.prosody.styles.transform import EVENT_FIELDS
from melos_live.text.written.moods import MOODS

FRENCH = "sermon political journal sport lecture advert radio conversation".split()  # noqa: SIM905
ENGLISH = ["slt", "bdl", "kathleen", "ljspeech"]


def test_the_shipped_styles_are_those_of_the_corpora():
    assert set(shipped_styles()) >= {"neutral", *FRENCH, *ENGLISH, *MOODS}


@pytest.mark.parametrize(("voices", "running_speech"), [(FRENCH, FRENCH), (ENGLISH, ["ljspeech"])])
def test_neutral_is_the_average_of_a_language_s_styles(voices, running_speech):
    for name, values in transform_of(shipped_styles()["neutral"]).numbers().items():
        names = running_speech if name in EVENT_FIELDS else voices
        mean = transform_of(blend((shipped_styles()[style], 1) for style in names))
        assert mean.numbers()[name] == pytest.approx(values, abs=1e-4)


def test_weights_are_relative():
    sermon, sport = shipped_styles()["sermon"], shipped_styles()["sport"]
    assert blend({sermon: 1, sport: 3}).key == pytest.approx(0.25 * sermon.key + 0.75 * sport.key)


@pytest.mark.parametrize("weight", [0, -1, float("nan"), float("inf")])
def test_weights_that_make_no_mean_are_refused(weight):
    with pytest.raises(InputError, match="more than 0"):
        blend([(shipped_styles()["sermon"], weight)])
