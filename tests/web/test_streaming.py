"""The text box: streaming while typing, and keeping a text until the engine has it."""

import pytest

from tests.support.waiting import free_port, wait_for
from tests.web.firefox import expect
from tests.web.stages import button, in_both_browsers, label, link_of, say, words

# As a network does that drops packets without closing.
DROP = """() => {
    const { send } = WebSocket.prototype;
    WebSocket.prototype.send = () => {};
    window.mend = () => void (WebSocket.prototype.send = send);
}"""
# Safari has ended the composition by then.
CONFIRM = """box => void box.dispatchEvent(new KeyboardEvent("keydown", { key: "Enter", keyCode: 229 }))"""


@pytest.fixture
def typist(server, page):
    server.send("/melos/lag", 0.1)
    server.send("/melos/patience", 60)
    button(page, "Stream while typing").click()
    return page


@in_both_browsers
def test_words_sound_before_enter_and_the_caption_grows_with_them(server, typist):
    typist.keyboard.type("le petit ")
    wait_for(lambda: words(server) == ["le", "petit"], "the finished words")
    typist.keyboard.type("chat dorx")
    expect(typist.locator("#caption")).to_have_text("le petit chat")
    typist.keyboard.press("Backspace")
    typist.keyboard.type("t\n")
    wait_for(lambda: words(server) == ["le", "petit", "chat", "dort"], "the corrected word")
    expect(typist.locator("#caption")).to_contain_text("dort")


@in_both_browsers
def test_a_stream_goes_on_after_a_reload(server, typist):
    typist.keyboard.type("le cha")
    wait_for(lambda: words(server) == ["le"], "the finished word")
    typist.reload()
    expect(typist.locator("body")).to_have_attribute("data-link", "live")
    typist.locator("#text").press("End")
    typist.keyboard.type("t dort\n")
    server.osc.wait("/melos/main/done")
    assert words(server) == ["le", "chat", "dort"]


@in_both_browsers
def test_a_restart_loses_neither_unsaid_words_nor_the_selected_voice(serve, open_page):
    options = "--web", free_port(), "--lang", "fr", "--lag", 0.1, "--patience", 60
    first = serve(*options)
    page = open_page(link_of(first))
    label(page, "Name of a new voice").fill("alto")
    page.keyboard.press("Enter")
    expect(page.locator("#whose")).to_have_text("alto")
    button(page, "Stream while typing").click()
    page.keyboard.type("un deux ")
    wait_for(lambda: words(first, "alto") == ["un", "deux"], "the finished words")
    button(page, "Pause").click()
    page.locator("#text").press("End")
    page.keyboard.type("trois qua")
    first.close()
    expect(page.locator("body")).to_have_attribute("data-link", "lost")
    second = serve(*options)
    expect(page.locator(".voice[value=alto]")).to_contain_text("not made yet")
    expect(page.locator("#text")).to_have_value("un deux trois qua")
    page.keyboard.type("tre\n")
    second.osc.wait("/melos/alto/word", 2)
    expect(page.locator("#text")).to_have_value("")
    assert (words(second, "alto"), words(second)) == (["trois", "quatre"], [])


@in_both_browsers
def test_a_text_stays_until_the_engine_has_it_and_can_read_it(server, page):
    box = page.locator("#text")
    page.evaluate(DROP)
    say(page, "bonjour")
    expect(page.locator("body")).to_have_attribute("data-link", "lost")
    page.evaluate("mend()")
    expect(page.locator("body")).to_have_attribute("data-link", "live")
    expect(box).to_have_value("bonjour")
    box.evaluate(CONFIRM)
    expect(box).to_have_attribute("aria-busy", "false")
    assert (box.input_value(), words(server)) == ("bonjour", [])
    page.keyboard.type("\n\nmadame\n")
    expect(box).to_have_value("")
    wait_for(lambda: words(server) == ["bonjour", "madame"], "each text once")

    say(page, "你好世界")
    expect(page.get_by_role("alert")).to_contain_text("The control lang is under More")
    expect(page.get_by_role("alert")).to_contain_text("lang Chinese")
    expect(box).to_have_attribute("aria-busy", "false")
    expect(box).to_have_value("你好世界")
