import pytest

from melos_live.errors import InputError
from melos_live.live.controls.settings import Settings
from melos_live.music.grid import Grid
from melos_live.music.meter import Meter
from tests.music.test_grid import onsets, phrase_of


@pytest.mark.parametrize(("given", "echo"), [(3, 3), ("3", 3), ("3/4", "3/4"), ("06/8", "6/8")])
def test_a_meter_is_echoed_as_it_was_given(given, echo):
    assert Settings().updated({"meter": given}, ()).atoms("meter") == (echo,)


@pytest.mark.parametrize("word", ["6/7", "0/4", "33/4", "3/", "/4", "3/4/4"])
def test_a_wrong_signature_is_refused(word):
    with pytest.raises(InputError, match="meter: a time signature is"):
        Settings().updated({"meter": word}, ())


@pytest.mark.parametrize("signature", ["3/4", "2/2", "6/8", "12/8", "7/8", "5/8", "9/16"])
@pytest.mark.parametrize("grid", [0.5, 1, 2, 3, 4, 6])
def test_accents_fall_on_the_beats_of_the_signature(signature, grid):
    meter = Meter.of(signature)
    phrase = phrase_of([(0.17 + 0.05 * (it % 4), it % 3 == 0) for it in range(19)])
    places = [time / 0.5 for time in onsets(Grid(meter.steps(grid), 0.5, meter=meter), phrase)]
    assert all(meter.strength(place) >= 2 for place in places[:19:3])
    assert places == sorted(set(places))
