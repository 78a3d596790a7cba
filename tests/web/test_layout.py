"""Four voices on a desk, a tablet and a phone."""

from itertools import combinations

import pytest
from playwright.sync_api import expect

from tests.support.waiting import wait_for
from tests.web.stages import PHONE, TABLET, asked, button, label, link_of, say

VOICES = ("main", "alto", "tenor", "bass")
MAIN_FADERS = ("morph", "mood anger", "tempo", "key", "range", "variation", "song")
# Keeps the box of every text of every frame of the score.
TEXT_SPY = """
    window.painted = [];
    const { clearRect, fillText } = CanvasRenderingContext2D.prototype;
    CanvasRenderingContext2D.prototype.clearRect = function (...box) {
        painted.push([]);
        clearRect.apply(this, box);
    };
    CanvasRenderingContext2D.prototype.fillText = function (text, x, y) {
        const { width, actualBoundingBoxAscent: up, actualBoundingBoxDescent: down } = this.measureText(text);
        if (!/^[A-G]\\d$/.test(text)) painted.at(-1).push([text, x, y - up, x + width, y + down]);
        fillText.call(this, text, x, y);
    };
"""
CAPTIONS = """lines => lines.map((line) => {
    const { left, top, right, bottom } = line.getBoundingClientRect();
    return [line.textContent, left, top, right, bottom];
})"""


def sing(server, voices):
    for voice in voices:
        for name, value in (("lang", "en"), ("key", 60), ("loop", 1), ("range", 3)):
            server.send(f"/melos/{voice}/{name}", value)
        server.send(f"/melos/{voice}/say", "Forty-one strengths stretched through it, in a bit of a hurry.")


def overprinted(boxes):
    def meet(one, other):
        return all(min(one[end + 2], other[end + 2]) - max(one[end], other[end]) > 0.5 for end in (1, 2))

    return [pair for pair in combinations(boxes, 2) if meet(*pair)]


def wholly_in_view(*parts):
    for part in parts:
        expect(part).to_be_in_viewport(ratio=0.99)


@pytest.fixture
def quartet(server):
    for voice in VOICES:
        server.send(f"/melos/{voice}/tempo", 2)
    return server


@pytest.mark.parametrize("size", [(1024, 768), (768, 1024), (1024, 690)], ids=str)
def test_a_tablet_has_everything_on_its_first_screen(quartet, visit, size):
    page = visit(link_of(quartet), **TABLET | {"viewport": dict(zip(("width", "height"), size, strict=True))})
    wholly_in_view(
        page.locator("#pad"),
        page.locator("#beat"),
        *(label(page, name) for name in (*MAIN_FADERS, "Name of a new voice")),
        *(label(page, f"{name} of {voice}") for name in ("level", "pan", "mute", "solo") for voice in VOICES),
        *(button(page, name) for name in ("Freeze", "Record", "Store", "Say", "Panic")),
    )
    expect(label(page, "seed value")).to_be_hidden()


def test_a_phone_has_each_part_one_tap_away(quartet, visit):
    page = visit(link_of(quartet), **PHONE)
    for tab, parts in {
        "Pad": [page.locator("#pad")],
        "Mixer": [label(page, f"level of {voice}") for voice in VOICES],
        "Scenes": [button(page, "Store")],
        "Faders": [label(page, name) for name in MAIN_FADERS],
    }.items():
        button(page, tab).tap()
        wholly_in_view(
            *parts, label(page, "Name of a new voice"), button(page, "Freeze"), button(page, "Panic")
        )
    label(page, "variation").tap()
    wait_for(lambda: asked(quartet, "variation") == pytest.approx([0.5], abs=0.03), "the touched fader")


@pytest.mark.parametrize(
    ("device", "count"), [(TABLET, 1), (TABLET, 4), (PHONE, 4)], ids=["1", "4", "4 on a phone"]
)
def test_lyrics_never_overprint(server, visit, device, count):
    page = visit(link_of(server), before=TEXT_SPY, **device)
    sing(server, VOICES[:count])
    page.wait_for_function("() => painted.filter((frame) => frame.length > 2).length > 30")
    button(page, "Audience").tap()
    captions = page.locator("#caption p:visible")
    expect(captions).to_have_count(count)
    assert overprinted(captions.evaluate_all(CAPTIONS)) == []
    wholly_in_view(*captions.all())
    frames = page.evaluate("painted")
    assert [pair for frame in frames for pair in overprinted(frame)] == []
    texts = {box[0] for frame in frames for box in frame}
    assert "ty-" in texts and not [text for text in texts if "--" in text]


def test_a_phone_reaches_long_lists_and_earlier_texts_by_touch(server, visit):
    page = visit(link_of(server), **PHONE)
    server.send("/melos/alternatives", 8)
    for count in range(14):
        server.send("/melos/store", f"scene {count}")
    server.send("/melos/recall", 1)
    say(page, text := "le petit chat de la voisine dort sur le mur")
    expect(page.locator("#readings button")).to_have_count(8)
    label(page, "Earlier texts").select_option(text)
    expect(page.locator("#text")).to_have_value(text)
    for tab, name in (("Text", "readings"), ("Scenes", "scene-list")):
        button(page, tab).tap()
        more, last = page.locator(f"#{name} + .more"), page.locator(f"#{name} button").last
        expect(last).not_to_be_in_viewport()
        wholly_in_view(more)
        more.tap()
        page.wait_for_function("name => document.getElementById(name).scrollTop > 20", arg=name)
