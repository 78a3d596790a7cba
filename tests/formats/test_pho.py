from dataclasses import replace

import pytest

from melos_live.contour.units import to_hertz
from melos_live.formats.pho import write_pho
from melos_live.text.phonetics.phones import CLASSES
from tests.formats.samples import PLAN, saying

# The phones of the two voices.
INVENTORIES = {
    "fr": "_ i e E a A O o u y 2 9 @ e~ a~ o~ 9~ j w H p t k b d g f s S v z Z l R m n N",
    "en": "_ p t 4 k b d g f s S tS T v z Z dZ D m n N l r j w h r= i A O u I E { V U @ EI AI OI @U aU",
}


def lines_of(plan, folder):
    write_pho(plan, folder / "a.pho")
    return [line.split() for line in (folder / "a.pho").read_text("ascii").splitlines() if line[0] != ";"]


def test_phones_keep_the_plans_time_and_pitch(tmp_path):
    lines = lines_of(PLAN, tmp_path)
    lengths = [int(line[1]) for line in lines]
    assert " ".join(line[0] for line in lines) == "d e Z a _ k 9 R g R o _"
    assert [sum(lengths[:count]) for count in (2, 4, 5, 8, 11, 12)] == [125, 375, 750, 1000, 1375, 1750]
    assert lines[10][-2] == "90" and int(lines[10][-1]) == pytest.approx(to_hertz(58), rel=0.04)


@pytest.mark.parametrize("language", ["fr", "en"])
def test_every_phone_is_one_that_the_voice_has(tmp_path, language):
    for phone in CLASSES:
        lines = lines_of(replace(saying(phone), language=language), tmp_path)
        assert {line[0] for line in lines} <= set(INVENTORIES[language].split()), phone
