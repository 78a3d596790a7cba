"""What the engine makes of a text box that is said while it is written, on the virtual clock."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from melos_live.live.events import WordEvent
from melos_live.ports.web.requests import Requests
from tests.support.engines import virtual_engine

LONG = 5.0  # Seconds in which every whole word sounds.


class Box:
    """Stands in for a page's text box."""

    def __init__(self, engine, voice="main", said=""):
        self.engine, self.requests, self.voice, self.said, self.version = (
            engine,
            Requests(engine),
            voice,
            said,
            0,
        )

    def write(self, *steps):
        """A step is the box's new text, or seconds that pass."""
        for step in steps:
            if isinstance(step, str):
                self.send(step)
            else:
                self.engine.clock.advance(step)
            self.said = next((it["text"] for it in self.requests.sounded()), self.said)

    def send(self, text, ends=False, version=None):
        self.version += 1
        write = [self.voice, text, "box", version or self.version, self.said, ends]
        return self.requests.obey({"id": str(self.version), "write": write})["taken"]

    def end(self, text):
        assert self.send(text, ends=True)
        self.engine.clock.advance(60)


def typist():
    return virtual_engine(lag=0.1, patience=60, lang="en")


def words(heard, voice="main"):
    return " ".join(it.text for it in heard.of(WordEvent) if it.voice == voice)


@pytest.mark.parametrize(
    ("steps", "said"),
    [
        (["the cax", "the ca", "the cat"], "the cat"),
        (["the cat sleeps", "the dog sleeps"], "the dog sleeps"),
        (["yes 🙂", "yes 🙁", "yes ", "yes please"], "yes please"),
        (["the cat sl", LONG, "they cat sl", "they cat s", "they cat sat"], "the cat sat"),
        (["the cat ", LONG, "the ca", "the car", "the cart"], "the cat cart"),
        (["red sky ", LONG, "", "blue"], "red sky blue"),
        (["red" + " " * 30, LONG, "red" + " " * 30 + "sky", "red ", "red sea"], "red sea"),
        (["red \b\b\bsky"], "red sky"),
    ],
)
async def test_what_has_not_sounded_can_be_corrected_and_nothing_is_said_twice(steps, said):
    async with typist() as (engine, heard):
        box = Box(engine)
        box.write(*steps)
        box.end(steps[-1])
        assert words(heard) == said


async def test_the_words_of_an_earlier_text_are_not_taken_for_the_new_one():
    async with typist() as (engine, heard):
        engine.say("a boat is a ship and a ship is a boat.")
        box = Box(engine)
        box.write("The baots", 1.5, "The b", 0.5)
        assert box.said == "" and "a" in words(heard).split()
        box.end("The boats lift.")
        assert words(heard).endswith("a boat The boats lift")


@given(
    st.lists(
        st.tuples(st.sampled_from(["red", "sky", "river", "a"]), st.booleans(), st.floats(0, 1)), max_size=8
    )
)
async def test_typos_that_are_mended_within_a_word_are_never_heard(script):
    async with typist() as (engine, heard):
        box, text = Box(engine), "go "
        for word, slips, seconds in script:
            box.write(
                *[text + word[0] + "xq", seconds, text + word[0]] * slips, text := f"{text}{word} ", seconds
            )
        box.end(text)
        assert words(heard) == text.strip()


@pytest.mark.parametrize("voice", ["main", "alto", "*"])
async def test_a_new_engine_goes_on_from_what_the_old_one_had_said(voice):
    async with typist() as (engine, _):
        box = Box(engine, voice)
        box.write("red sky at night sail", 0.45)
        engine.send("*", "stop")  # As when it closes.
        box.write(1.0)
    assert box.said == "red sky"
    async with typist() as (engine, heard):
        Box(engine, voice, box.said).end("red sky at night sailor")
        assert words(heard, voice.replace("*", "main")) == "at night sailor"


async def test_each_of_all_voices_takes_back_only_what_it_has_not_said():
    async with typist() as (engine, heard):
        engine.set("bass", part="bass main")
        engine.send("alto", "pause")
        box = Box(engine, "*")
        box.write("red sky ", LONG, "red s", "red sea ")
        engine.send("alto", "resume")
        box.end("red sea ")
        assert (words(heard), words(heard, "alto"), heard.errors) == ("red sky sea", "red sea", [])


async def test_a_stop_drops_what_was_written_and_another_writer_keeps_their_words():
    async with typist() as (engine, heard):
        box = Box(engine)
        box.write("red sky ")
        engine.send("main", "stop")
        box.write("red sky at ")
        engine.send("main", "type", "noon ")
        box.write("red sky at", "red sky a", "red sky ")
        box.end("red sky night")
        assert words(heard) == "at noon night"


async def test_an_edit_that_was_held_up_changes_nothing():
    async with typist() as (engine, heard):
        box = Box(engine)
        box.write("red", "red sky")
        box.end("red sky")
        assert not box.send("red s", version=2)
        engine.clock.advance(100)
        assert words(heard) == "red sky"


async def test_a_request_is_obeyed_once_and_its_receipt_says_whether_it_was_taken():
    async with typist() as (engine, heard):
        requests = Requests(engine)
        engine.set("bass", part="bass main")
        for _ in range(2):
            assert requests.obey({"id": "a", "send": ["main", "say", "yes"]})["taken"]
        assert not requests.obey({"id": "b", "send": ["bass", "say", "no"]})["taken"]
        assert not Box(engine, "bass").send("no", ends=True)
        assert requests.obey({"send": ["main", "tempo", 2]}) is None
        engine.clock.advance(LONG)
        assert words(heard) == "yes"
