"""Stream while typing, and the captions of a phrase whose end is not written yet."""

import pytest
from playwright.sync_api import expect

from tests.support.waiting import wait_for
from tests.web.stages import button, words

# A step is the box's new text, or in a list a word that the voice has begun.
KEYS_OF = """async (steps) => {
    const { Typing } = await import("/text/typing.js");
    const [typing, keys] = [new Typing(), []];
    for (const step of steps)
        Array.isArray(step) ? typing.heard(...step) : typing.send(step, (it) => keys.push(it));
    return keys;
}"""
EDITS = [
    (["l", "le", "le "], ["l", "e", " "]),
    (["chax", "cha", "chat"], ["chax", "\b", "t"]),
    (["le chat dort", "le chien dort"], ["le chat dort", "\b" * 7 + "ien dort"]),
    (["oui 🙂", "oui 🙁", "oui "], ["oui 🙂", "\b🙁", "\b"]),
    (["le chat do", ["le"], ["chat"], "les chat do", "les chat d"], ["le chat do", "\b"]),
    (["le chat ", ["le"], ["chat"], "le ch", "le chi", "le chie"], ["le chat ", "\b", " chi", "e"]),
    (["un deux ", ["un"], "", "t"], ["un deux ", "\b" * 6, " t"]),
]


def test_edits_become_keys_and_nothing_that_has_sounded_is_said_twice(page):
    assert [page.evaluate(KEYS_OF, steps) for steps, _ in EDITS] == [keys for _, keys in EDITS]


@pytest.fixture
def typist(server, page):
    server.send("/melos/lag", 0.1)
    server.send("/melos/patience", 60)
    button(page, "Stream while typing").click()
    return page


def test_words_sound_before_enter_and_the_caption_grows_with_them(server, typist):
    typist.keyboard.type("le petit ")
    wait_for(lambda: words(server) == ["le", "petit"], "the finished words")
    typist.keyboard.type("chat dorx")
    expect(typist.locator("#caption")).to_have_text("le petit chat")
    typist.keyboard.press("Backspace")
    typist.keyboard.type("t\n")
    wait_for(lambda: words(server) == ["le", "petit", "chat", "dort"], "the corrected word")
    expect(typist.locator("#caption")).to_contain_text("dort")


def test_a_stream_goes_on_after_a_reload(server, typist):
    typist.keyboard.type("le cha")
    wait_for(lambda: words(server) == ["le"], "the finished word")
    typist.reload()
    expect(typist.locator("body")).to_have_attribute("data-link", "live")
    typist.locator("#text").press("End")
    typist.keyboard.type("t dort\n")
    server.osc.wait("/melos/main/done")
    assert words(server) == ["le", "chat", "dort"]
