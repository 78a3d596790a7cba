"""A browser plays a real `melos serve` through the page."""

import pytest

from melos_live.formats.models.shipped import shipped_styles
from melos_live.live.controls.table import CONTROLS
from melos_live.text.languages import language_codes
from melos_live.text.written.moods import MOODS
from tests.support.waiting import wait_for
from tests.web.firefox import expect
from tests.web.stages import (
    PHONE,
    asked,
    button,
    in_both_browsers,
    label,
    link_of,
    say,
    wait_until_set,
    words,
)


def dot_of(page, style):
    box = page.locator(f".style[value={style}]").bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + 14


@in_both_browsers
def test_typing_gives_osc_syllables_and_the_text_can_be_recalled(server, page):
    page.keyboard.type("/Bonjour madame\n")
    server.osc.wait("/melos/main/done")
    assert server.osc.syllables() == ["Bon", "jour", "ma", "dame"]
    expect(page.locator("#caption")).to_contain_text("madame")
    expect(page.locator("#text")).to_have_value("")
    page.keyboard.press("ArrowUp")
    expect(page.locator("#text")).to_have_value("Bonjour madame")


@in_both_browsers
def test_dragging_the_pad_changes_the_blend(server, page):
    button(page, "Genres").click()
    (left, top), (right, bottom) = dot_of(page, "sermon"), dot_of(page, "political")
    page.mouse.move(left, top)
    page.mouse.down()
    wait_until_set(server, "style", ["sermon"])
    page.mouse.move((left + right) / 2, (top + bottom) / 2, steps=5)
    page.mouse.up()

    def is_halfway():
        atoms = asked(server, "style")
        blend = dict(zip(atoms[::2], atoms[1::2], strict=False))
        return blend.get("sermon", 0) > 0.3 and blend["sermon"] == pytest.approx(
            blend.get("political"), abs=0.03
        )

    wait_for(is_halfway, "an even blend")
    page.locator(".style[value=sport]").press("Enter")
    wait_until_set(server, "style", ["sport"])
    page.locator("#puck").press("Shift+ArrowUp")
    wait_for(lambda: "political" in asked(server, "style"), "the arrow key to blend")


def test_the_pad_shows_any_blend_and_keeps_its_arrangement(server, page):
    assert {name.strip() for name in page.locator(".style:visible span").all_text_contents()} == {
        "neutral",
        *MOODS,
    }
    page.get_by_role("button", name="Arrange").click()
    page.locator("#shelf").get_by_role("button", name="lecture").click()
    page.locator("#shelf").get_by_role("button", name="disgust").click()
    page.reload()
    expect(page.locator(".style[value=lecture]")).to_be_visible()
    expect(page.locator(".style[value=disgust]")).to_be_hidden()
    server.send("/melos/morph", "sermon", "radio", 0.25)
    expect(page.locator(".style[value=radio] small")).to_have_text("25%")
    expect(page.locator(".style[value=radio]")).to_be_visible()
    server.send("/melos/style", "joy")
    expect(page.locator(".style[value=radio]")).to_be_hidden()


def test_every_style_is_on_some_pad_and_the_released_arrangement_opens(server, visit):
    released = """localStorage.setItem("melos.pad.1", '[["slt", [0.2, 0.2]], ["sport", [0.8, 0.8]]]')"""
    page, offered = visit(link_of(server)), set()
    for bank in page.locator("#banks button").all():
        bank.click()
        offered |= set(page.locator(".style:visible span").all_text_contents())
    assert offered == set(shipped_styles())
    page = visit(link_of(server), before=released)
    button(page, "Genres").click()
    assert set(page.locator(".style:visible:not(.guest) span").all_text_contents()) == {"slt", "sport"}


@in_both_browsers
def test_moods_chords_and_languages(server, page):
    label(page, "mood anger").fill("0.5")
    label(page, "mood fear").fill("0.25")
    wait_until_set(server, "mood", ["anger", 0.5, "fear", 0.25])
    button(page, "mood off").click()
    wait_until_set(server, "mood", ["off"])
    button(page, "Harmony").click()
    server.send("/melos/chord", "D F A")
    expect(page.locator(".keyboard [aria-pressed=true]")).to_have_text(["D", "F", "A"])
    button(page, "chord C").click()
    wait_for(lambda: {note % 12 for note in asked(server, "chord")} == {0, 2, 5, 9}, "the seventh")
    button(page, "More").click()
    assert label(page, "lang").locator("option").count() == 1 + len(language_codes())
    label(page, "lang").select_option(label="Russian")
    say(page, "Белеет парус")
    expect(page.locator("#caption")).to_have_text("Белеет парус")


@in_both_browsers
def test_every_control_is_there_and_keeps_in_step_both_ways(server, page):
    shown = page.locator(".control").evaluate_all("rows => rows.map(row => row.dataset.name)")
    assert sorted(shown) == sorted(CONTROLS)
    for name, atoms, field, shown in [
        ("key", [62.5], "key value", "62.5"),
        ("scale", ["F#", "blues"], "scale root", "F#"),
        ("grid", [5], "grid", "5"),
        ("morph", ["journal", "sport", 1.25], "morph value", "1.25"),
    ]:
        server.send(f"/melos/{name}", *atoms)
        expect(label(page, field)).to_have_value(shown)

    page.get_by_label("tempo", exact=True).press("End")
    page.get_by_label("morph from").select_option("lecture")
    button(page, "Loop").click()
    page.get_by_label("key value").fill("")
    page.keyboard.press("Enter")
    button(page, "Harmony").click()
    label(page, "scale").select_option("dorian")
    for name, atoms in {
        "tempo": [10],
        "scale": ["F# dorian"],
        "morph": ["lecture", "sport", 1.25],
        "loop": [1],
        "key": ["auto"],
    }.items():
        wait_until_set(server, name, atoms)
    page.get_by_label("scale", exact=True).select_option("degrees…")
    page.keyboard.type("0 3.5 7\n")
    wait_until_set(server, "scale", ["F# 0 3.5 7"])

    button(page, "Main").click()
    page.get_by_label("range value").fill("99")
    page.keyboard.press("Enter")
    expect(page.get_by_role("alert")).to_contain_text("out of range")
    expect(page.get_by_label("range value")).to_have_value("1")


@in_both_browsers
def test_a_voice_is_made_played_and_removed(server, page):
    page.get_by_label("Name of a new voice").fill("alto")
    page.keyboard.press("Enter")
    expect(page.locator("#whose")).to_have_text("alto")
    say(page, "oui")
    server.osc.wait("/melos/alto/done")
    assert (words(server, "alto"), words(server)) == (["oui"], [])
    page.get_by_role("button", name="all voices").click()
    page.get_by_label("variation", exact=True).press("End")
    for voice in ("main", "alto"):
        wait_until_set(server, "variation", [1], voice)
    button(page, "alto").click()
    button(page, "More").click()
    page.get_by_role("button", name="Remove voice").click()
    expect(page.locator("#voices .voice b")).to_have_text(["main"])


@in_both_browsers
def test_picking_an_alternative_says_it_with_its_breaks(server, page):
    page.get_by_role("button", name="Offer readings").click()
    say(page, "le petit chat de la voisine dort sur le mur")
    expect(page.locator("#readings button")).to_have_count(4)
    server.osc.wait("/melos/main/done")
    count, third = len(server.osc.syllables()), page.locator("#readings button").nth(2)
    breaks = [mark.count("/") for mark in third.locator("i").all_text_contents()]
    third.click()
    server.osc.wait("/melos/main/done", 2)
    assert [it.args[4] for it in server.osc.at("/melos/main/syllable")[count:] if it.args[4]] == breaks


def test_a_phone_taps_out_syllables_and_panics(server, visit):
    page = visit(link_of(server), **PHONE)
    assert page.evaluate("[document.documentElement.scrollWidth, innerWidth]") == [360, 360]
    page.get_by_role("button", name="Tap mode").tap()
    say(page, "un deux trois quatre")
    page.locator("#tap").tap()
    server.osc.wait("/melos/main/syllable")
    page.locator("#tap").press(" ")
    server.osc.wait("/melos/main/syllable", 2)
    button(page, "Faders").tap()
    expect(page.locator("#panic")).to_be_in_viewport()
    page.locator("#panic").tap()
    server.osc.wait("/melos/main/done")
    assert server.osc.syllables() == ["un", "deux"]
