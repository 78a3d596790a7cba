"""What a whole set needs of the page: scenes, freeze, takes, the beat, the mixer, and a reload."""

import pytest

from tests.support.waiting import wait_for
from tests.web.firefox import expect
from tests.web.stages import (
    asked,
    button,
    in_both_browsers,
    label,
    link_of,
    pressed,
    say,
    wait_until_set,
    words,
)

# Taps the sound on its way to the card.
METERS = """
    const { connect } = AudioNode.prototype;
    AudioNode.prototype.connect = function (target, ...rest) {
        if (target instanceof AudioDestinationNode) {
            if (!window.sides) {
                window.sides = new ChannelSplitterNode(this.context);
                window.meters = [0, 1].map((at) => connect.call(sides, new AnalyserNode(this.context), at));
            }
            connect.call(this, window.sides);
        }
        return connect.call(this, target, ...rest);
    };
    window.meters = [];
    window.peaks = () => meters.map((meter) => {
        const samples = new Float32Array(meter.fftSize);
        meter.getFloatTimeDomainData(samples);
        return Math.max(...samples);
    });
"""
OVER_A_NETWORK = """
    delete Navigator.prototype.wakeLock;
    navigator.audioSession = { type: "auto" };
"""


@in_both_browsers
def test_scenes_are_stored_recalled_with_a_glide_replaced_and_deleted(server, page):
    scenes = page.locator("#scene-list button")
    for name, tempo in (("dawn", 1), ("", 3)):
        server.send("/melos/tempo", tempo)
        expect(label(page, "tempo value")).to_have_value(str(tempo))
        button(page, "Store").click()
        page.keyboard.type(f"{name}\n")
        expect(scenes.last).to_contain_text(name or "scene-2")
    label(page, "Glide").select_option("60")
    scenes.first.click()
    pressed(scenes.first)
    wait_for(lambda: 1.5 < float(label(page, "tempo value").input_value()) < 3, "the fader to be on its way")

    label(page, "Glide").select_option("0")
    page.keyboard.press("PageDown")
    wait_until_set(server, "tempo", [3])
    button(page, "Store").click()
    scenes.first.click()
    button(page, "Store").click()
    button(page, "Delete").click()
    scenes.last.click()
    expect(scenes).to_have_count(1)
    server.send("/melos/tempo", 2)
    wait_until_set(server, "tempo", [2])
    scenes.first.click()
    wait_until_set(server, "tempo", [3])
    assert server.osc.at("/melos/error") == []


def test_a_fader_can_fade(server, page):
    label(page, "Glide").select_option("120")
    button(page, "Faders too").click()
    label(page, "level of main").press("Home")
    wait_for(lambda: 0.5 < asked(server, "level")[0] < 1, "the fade")


@in_both_browsers
def test_freeze_repeats_and_says_that_a_text_waits(server, page):
    say(page, "encore")
    server.osc.wait("/melos/main/done")
    button(page, "Freeze").click()
    wait_for(lambda: words(server)[:3] == ["encore"] * 3, "the loop")
    expect(page.locator(".voice small")).to_have_text("frozen")
    say(page, "fini")
    button(page, "Go on").click()
    wait_for(lambda: "fini" in words(server), "the text that waited")
    pressed(page.locator("#freeze"), False)


def test_a_take_is_recorded_and_timed(serve, visit, tmp_path):
    server = serve("--web", 0, "--takes", tmp_path)
    page = visit(link_of(server))
    button(page, "Record").click()
    # At every frame: `expect` looks only once a second, and can miss it.
    page.wait_for_function("() => document.getElementById('record').textContent.trim() === '0:01'")
    say(page, "Bonjour")
    server.osc.wait("/melos/main/done")
    page.reload()
    pressed(page.locator("#record"))
    button(page, "Record").click()
    expect(page.locator("#record")).to_have_text("Record")
    wait_for(lambda: list(tmp_path.rglob("*.mid")), "the take")


def test_the_beat_goes_round_its_bar(server, page):
    server.send("/melos/meter", 3)
    server.send("/melos/bpm", 100)
    expect(page.locator("#beat")).to_have_text("100 bpm")
    expect(page.locator("#beats i")).to_have_count(3)
    for place in (1, 2, 3, 1):
        page.wait_for_function(
            "place => document.querySelector(`#beats .lit:nth-child(${place})`)", arg=place
        )


def test_pause_then_say_shows_why_it_is_silent(server, page):
    button(page, "Pause").click()
    say(page, "oui")
    page.reload()
    expect(page.locator("#silence")).to_contain_text("main is paused")
    assert words(server) == []
    button(page, "Resume").click()
    server.osc.wait("/melos/main/word")
    expect(page.locator("#silence")).to_be_hidden()


@pytest.mark.parametrize("touched", ["solo of main", "Phrases to freeze"])
@in_both_browsers
def test_space_taps_whatever_was_touched_last(server, page, touched):
    button(page, "Tap mode").click()
    say(page, "un deux trois")
    label(page, touched).focus()
    page.keyboard.press("Space")
    server.osc.wait("/melos/main/syllable")
    assert (server.osc.syllables(), asked(server, "solo")) == (["un"], [0])


def test_its_own_sound_obeys_the_mixer(server, visit):
    page = visit(link_of(server), before=METERS)
    button(page, "Sound").click()
    for voice, pan in (("main", -1), ("alto", 1)):
        for name, value in (("pan", pan), ("loop", 1), ("tempo", 0.3), ("say", "la la la la la la")):
            server.send(f"/melos/{voice}/{name}", value)

    def sounds(*sides):
        test = "on => meters.length && peaks().every((peak, at) => on[at] ? peak > 0.02 : peak < 0.0005)"
        page.wait_for_function(test, arg=list(sides))

    sounds(True, True)
    label(page, "solo of alto").click()
    expect(page.locator("#silence")).to_contain_text("alto is solo")
    sounds(False, True)
    label(page, "pan of alto").press("Home")
    sounds(True, False)
    button(page, "End solo").click()
    label(page, "mute of alto").click()
    label(page, "level of main").press("Home")
    wait_until_set(server, "level", [0])
    sounds(False, False)
    # Silence between two notes would pass too, so it has to last.
    server.osc.wait("/melos/alto/syllable", len(server.osc.at("/melos/alto/syllable")) + 2)
    page.wait_for_timeout(150)
    assert max(page.evaluate("peaks()")) < 0.0005


def test_a_reload_loses_nothing(server, page):
    server.send("/melos/alto/tempo", 3)
    button(page, "alto").click()
    for name in ("Sound", "Genres", "Rhythm"):
        button(page, name).click()
    label(page, "Glide").select_option("8")
    say(page, "hier")
    page.locator("#text").fill("un brouillon")
    page.reload()
    expect(page.locator("#whose")).to_have_text("alto")
    for name in ("Sound", "Genres", "Rhythm"):
        pressed(button(page, name))
    expect(label(page, "Glide")).to_have_value("8")
    expect(page.locator("#text")).to_have_value("un brouillon")
    page.locator("#text").fill("")
    page.keyboard.press("ArrowUp")
    expect(page.locator("#text")).to_have_value("hier")


def test_an_ipad_is_asked_to_sound_when_silenced_and_to_stay_awake(server, visit):
    page = visit(link_of(server), before=OVER_A_NETWORK)
    button(page, "Sound").click()
    assert page.evaluate("navigator.audioSession.type") == "playback"
    page.wait_for_function("() => !document.getElementById('awake').paused")


@in_both_browsers
def test_scenes_ask_before_replacing_take_a_double_tap_once_and_cue_their_texts(server, page):
    scenes = page.locator("#scene-list button")
    for count, name in enumerate(("un", "deux", "trois"), 1):
        for command in (("say", name), ("tempo", count), ("store", name)):
            server.send(f"/melos/{command[0]}", command[1])
    expect(scenes).to_have_count(3)
    for answer, name in (("Keep it", "deux"), ("Replace it", "un")):
        button(page, "Store").click()
        page.keyboard.type(f" {name}\n")
        expect(page.get_by_role("alertdialog")).to_contain_text(f"“{name}” already")
        button(page, answer).click()
        if answer == "Keep it":
            button(page, "Store").click()
    pressed(scenes.first)

    button(page, "Store").click()
    button(page, "Delete").dblclick()
    box = scenes.first.bounding_box()
    page.mouse.click(box["x"] + 20, box["y"] + 10, click_count=2)
    expect(scenes).to_have_count(2)
    assert (asked(server, "tempo"), server.osc.at("/melos/error")) == ([3], [])

    wait_for(lambda: words(server) == ["un", "deux", "trois"], "the first readings")
    page.keyboard.press("PageDown")
    wait_until_set(server, "tempo", [2])
    expect(page.locator("#cued span")).to_have_text("deux")
    page.locator("#cued button").click()
    wait_for(lambda: words(server)[3:] == ["deux"], "the scene's text")
    expect(page.locator("#cued")).to_be_hidden()


def test_a_scene_file_that_is_damaged_from_the_start_says_why(serve, visit, tmp_path):
    (file := tmp_path / "set.toml").write_text("[scenes.dawn\n")
    page = visit(link_of(serve("--web", 0, "--scenes", file)))
    expect(page.get_by_role("note")).to_contain_text("set.toml")
    file.write_text("")
    expect(page.get_by_role("note")).to_be_hidden()


@in_both_browsers
def test_space_taps_after_enter_and_a_stop_leaves_the_rest_unlit(server, page):
    button(page, "Tap mode").click()
    pressed(page.locator("#tap-mode"))
    say(page, "un deux trois quatre")
    expect(page.locator("#text")).to_have_value("")
    for count in (1, 2):
        page.keyboard.press("Space")
        server.osc.wait("/melos/main/syllable", count)
    button(page, "Stop").click()
    expect(page.locator("#caption mark")).to_have_text("")
    expect(page.locator("#caption span")).to_have_text("un deux")
    assert page.locator("#text").input_value() == ""
