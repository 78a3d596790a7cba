"""The faders and menus set what they are asked to, and show what `state` says."""

from tests.support.waiting import wait_for
from tests.web.firefox import expect
from tests.web.stages import (
    asked,
    button,
    enter,
    in_both_browsers,
    label,
    pressed,
    say,
    wait_until_set,
    words,
)

SHOWN = [
    ("scale minor 66", {"scale root": "F#", "scale": "minor"}),
    ("scale 62 harmonic minor", {"scale root": "D", "scale": "harmonic minor"}),
    ("scale 0 3 7", {"scale root": "C", "scale": "0 3 7"}),
    ("scale tuning fifths 69 12 0 7", {"scale root": "A", "scale": "fifths"}),
    ("scale auto", {"scale": "auto"}),
    ("bpm 120.5", {"bpm value": "120.5"}),
    ("bpm auto", {"bpm value": "auto"}),
    ("key 101.25", {"key value": "101.25"}),
    ("meter 5/8", {"meter": "5/8"}),
    ("compass C4 A5", {"compass": "60 81"}),
    ("chords Am E7", {"chords": "Am E7"}),
    ("part tenor alto", {"part": "tenor", "part with": "alto"}),
]
CHOSEN = {
    "Harmony": {"scale": "auto", "chords": "auto", "compass": "cello"},
    "Rhythm": {"meter": "3/4"},
    "Voice": {"sound": "bell", "answer": "echo"},
}


def test_each_control_is_shown_as_state_says_and_can_be_set(server, page):
    server.send("/melos/alto/tempo", 1)
    for sent, fields in SHOWN:
        name, *atoms = sent.split()
        server.send(f"/melos/{name}", *atoms)
        for field, value in fields.items():
            expect(label(page, field)).to_have_value(value)
    expect(page.locator(".voice[value=main] em")).to_have_text("synth · tenor with alto")
    server.send("/melos/mood", "anger", 1.8, "joy", -0.8)
    for shown in ("anger 1.8", "joy -0.8"):
        expect(page.locator(".moods")).to_contain_text(shown)

    for name, value in (("scale", "off"), ("bpm", 90)):
        server.send(f"/melos/{name}", value)
    for tab, choices in CHOSEN.items():
        button(page, tab).click()
        for name, choice in choices.items():
            label(page, name).select_option(choice)
            wait_until_set(server, name, [choice])
    for name in ("restyle", "room", "place"):
        enter(page, f"{name} value", "0,5")
        wait_until_set(server, name, [0.5])
    label(page, "part").select_option("double")
    wait_until_set(server, "part", ["double", "alto"])
    button(page, "Rhythm").click()
    button(page, "auto").click()
    wait_until_set(server, "bpm", ["auto"])
    assert server.osc.at("/melos/error") == []


@in_both_browsers
def test_morph_takes_what_other_faders_do_and_every_glide_arrives(server, page):
    for let_go in (
        lambda: enter(page, "morph value", "off"),
        lambda: enter(page, "morph value", ""),
        label(page, "morph").dblclick,
    ):
        enter(page, "morph value", "0,25 0.1 s")
        wait_until_set(server, "morph", ["sadness", "anger", 0.25])
        let_go()
        wait_until_set(server, "morph", ["sadness", "anger", "off"])
        expect(label(page, "morph value")).to_have_value("")

    def wait_for_the_echo(field):
        page.wait_for_function("name => document.querySelector(`[aria-label='${name}'].goal`)", arg=field)

    label(page, "morph seconds").fill("4 s")
    enter(page, "morph value", "1")
    wait_for_the_echo("morph")
    label(page, "morph to").select_option("joy")
    wait_until_set(server, "morph", ["sadness", "joy", 1])

    label(page, "Glide").select_option("4")
    button(page, "Faders too").click()
    label(page, "mood anger").fill("1")
    wait_for_the_echo("mood anger")
    label(page, "mood fear").fill("0.5")
    wait_until_set(server, "mood", ["anger", 1, "fear", 0.5])
    assert server.osc.at("/melos/error") == []


def test_all_voices_pick_together_and_show_what_only_some_do(server, page):
    server.send("/melos/alto/tempo", 3)
    button(page, "all voices").click()
    expect(page.locator("[data-name=tempo] .name")).to_contain_text("mixed")
    button(page, "Offer readings").click()
    say(page, "le petit chat dort")
    for voice in ("main", "alto"):
        server.osc.wait(f"/melos/{voice}/done")
    page.locator("#readings button").nth(1).click()
    wait_for(lambda: len(words(server)) == len(words(server, "alto")) == 8, "both to say it again")
    pressed(page.locator("#readings button").nth(1))
    say(page, "Oui.")
    expect(page.locator("#readings")).not_to_contain_text("chat")

    server.send("/melos/alto/freeze", 1)
    pressed(page.locator("#freeze"), "mixed")
    button(page, "Freeze").click()
    pressed(page.locator("#freeze"))
    assert asked(server, "freeze") == [1]
