"""What a browser shows, against a real `melos serve`."""

import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import numpy as np
import soundfile

import melos_live
from tests.hearing.voices import babble
from tests.support.speech import recording, spoken
from tests.support.waiting import free_port, wait_for
from tests.web.firefox import expect
from tests.web.stages import button, in_both_browsers, label, link_of, wait_until_set

# Whether the score holds solid pixels of a voice's colour.
IS_PAINTED = """(colour) => {
    const canvas = document.getElementById("score");
    const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
    return new Uint32Array(data.buffer).includes(new Uint32Array(Uint8Array.of(...colour, 255).buffer)[0]);
}"""
FIRST_VOICE, SECOND_VOICE = [0xF2, 0xB8, 0x66], [0x6F, 0xD0, 0xC8]
CAN_CONNECT = """address => new Promise(resolve => {
    const socket = new WebSocket(address);
    socket.onopen = () => resolve(true);
    socket.onerror = () => resolve(false);
})"""
SHOW = """
controls = { chords = "Dm7", loop = true }
clips = { hello = "greeting.json" }
mappings = [{ from = "sine 20", to = "main/range", output = [2, 3] }]
"""


class Blank(BaseHTTPRequestHandler):
    def do_GET(self):
        self.send_response(200)
        self.send_header("Content-Type", "text/html")
        self.end_headers()


@in_both_browsers
def test_markup_stays_text(server, page):
    server.send("/melos/alternatives", 2)
    server.send("/melos/mode", "tap")
    expect(page.locator("#tap")).to_be_enabled()
    # The engine takes HTML's own tags out, but a browser would make an element of any other too.
    page.locator("#text").fill("un<x-u>deux</x-u> trois")
    page.keyboard.press("Enter")
    expect(page.locator("#readings button")).to_have_count(2)
    page.locator("#tap").click()
    expect(page.locator("#caption")).to_contain_text("<x-u>")
    server.send("/melos/style", "<u>none</u>")
    expect(page.get_by_role("alert")).to_contain_text("<u>none</u>")
    assert page.locator("u, x-u").count() == 0


def test_a_foreign_origin_is_refused(server, page, browser):
    address = link_of(server).replace("http", "ws") + "socket"
    assert page.evaluate(CAN_CONNECT, address)
    with ThreadingHTTPServer(("127.0.0.1", 0), Blank) as site, browser.new_page() as foreign:
        threading.Thread(target=site.serve_forever, daemon=True).start()
        foreign.goto(f"http://127.0.0.1:{site.server_port}/")
        connected = foreign.evaluate(CAN_CONNECT, address)
        site.shutdown()
    assert not connected


@in_both_browsers
def test_the_audience_sees_only_words_and_melody(server, page):
    assert not page.evaluate(IS_PAINTED, FIRST_VOICE)
    page.keyboard.press("a")
    server.send("/melos/say", "Bonjour")
    expect(page.locator("#caption")).to_have_text("Bonjour")
    wait_for(lambda: page.evaluate(IS_PAINTED, FIRST_VOICE), "the curve")
    for part in ("header", "#speak", "#styles", "#desk"):
        expect(page.locator(part)).to_be_hidden()
    assert page.url.endswith("#audience")
    page.keyboard.press("Escape")
    expect(page.locator("#desk")).to_be_visible()


def test_the_microphone_draws_its_curve(serve, visit, tmp_path):
    soundfile.write(tmp_path / "voice.flac", np.tile(babble(phrases=(8,))[0], 30), 16000)
    server = serve("--web", 0, "--microphone", "mic", "--microphone-file", tmp_path / "voice.flac")
    page = visit(link_of(server))
    wait_for(lambda: page.evaluate(IS_PAINTED, SECOND_VOICE), "the curve")
    expect(page.locator(".voice[value=mic]")).to_contain_text("syl/s")


def test_the_page_reconnects_and_keeps_what_was_typed(serve, visit):
    web = free_port()
    first = serve("--web", web)
    page = visit(link_of(first))
    assert first.close() == 0 and not first.errors
    expect(page.get_by_role("status")).to_contain_text("reconnects")
    page.locator("#text").fill("Bonjour")
    page.keyboard.press("Enter")
    expect(page.get_by_role("alert")).to_contain_text("Nothing was sent")

    second = serve("--web", web, "--tempo", 3)
    expect(page.get_by_label("tempo value")).to_have_value("3")
    page.keyboard.press("Enter")
    second.osc.wait("/melos/main/word")


def test_a_page_with_an_old_token_says_so(serve, visit):
    web = free_port()
    first = serve("--web", f"0.0.0.0:{web}", env={"MELOS_WEB_TOKEN": "the-first-night"})
    page = visit(f"http://127.0.0.1:{web}/?token=the-first-night")
    first.close()
    serve("--web", f"0.0.0.0:{web}")
    expect(page.get_by_role("status")).to_contain_text("The token is missing or old")


def test_a_visitors_words_are_shown(whisper, serve, visit, tmp_path):
    file = recording(tmp_path / "visitors.wav", *[1.5, spoken("Thank you very much for the music.")] * 15)
    server = serve("--web", 0, "--microphone", "mic", "--microphone-file", file, "--recognise")
    page = visit(link_of(server))
    expect(page.locator("#caption")).to_contain_text("very much")
    page.locator("#clips button", has_text="very much").first.click()
    server.osc.wait("/melos/main/syllable")


@in_both_browsers
def test_a_clip_is_played_by_touch_with_its_chord_and_a_mapping_is_marked(serve, open_page, tmp_path):
    melos_live.plan("Bonjour <x-u>madame</x-u>", lang="fr").save(tmp_path / "greeting.json")
    (show := tmp_path / "show.toml").write_text(SHOW)
    server = serve("--web", 0, "--config", show)
    page = open_page(link_of(server))
    expect(page.locator(".control.mapped .name")).to_contain_text("range◆")
    expect(label(page, "range value")).to_have_value("1")
    expect(page.locator("#clips span")).to_have_text("Bonjour <x-u>madame</x-u>")
    page.locator("#clips button").click()
    assert server.osc.wait("/melos/main/word")[0].args == ["Bonjour"]
    expect(page.locator("#chord")).to_have_text("Dm7")
    button(page, "Stop").click()
    expect(page.locator("#chord")).to_be_hidden()
    button(page, "Voice").click()
    label(page, "melody").select_option("hello")
    wait_until_set(server, "melody", ["hello"])
