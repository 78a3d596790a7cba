"""What Chromium shows and sounds, against a real `melos serve`."""

import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import numpy as np
import pytest
import soundfile
from playwright.sync_api import expect

from tests.hearing.voices import babble
from tests.support.waiting import free_port, wait_for
from tests.web.stages import link_of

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
NOTE_SPY = """
    window.notes = [];
    const { createPeriodicWave } = AudioContext.prototype, { setValueAtTime } = AudioParam.prototype;
    AudioContext.prototype.createPeriodicWave = function (...parts) {
        window.card = this;
        return createPeriodicWave.apply(this, parts);
    };
    AudioParam.prototype.setValueAtTime = function (cents, time) {
        notes.push({ pitch: 69 + cents / 100, ahead: time - card.currentTime });
        return setValueAtTime.call(this, cents, time);
    };
"""
RENDER = """async () => {
    const { Singer } = await import("/sound/singer.js");
    const context = new OfflineAudioContext(2, 32000, 16000);
    const singer = new Singer(context, context.destination, { gain: 1, pan: -1 });
    const note = (pitch) => ({ contour: Array(5).fill(pitch), duration: 0.5, velocity: 1, phonemes: "la" });
    singer.sing(note(57), 0.25);
    singer.sing(note(64), 0.75);
    return [...(await context.startRendering()).getChannelData(0)];
}"""


class Blank(BaseHTTPRequestHandler):
    def do_GET(self):
        self.send_response(200)
        self.send_header("Content-Type", "text/html")
        self.end_headers()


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


def test_the_page_schedules_the_engines_pitches_ahead(server, visit):
    page = visit(link_of(server), before=NOTE_SPY)
    page.locator("#sound").click()
    for control in (("key", 57), ("range", 0), ("loop", 1), ("say", "la la la")):
        server.send(f"/melos/{control[0]}", control[1])
    wait_for(lambda: page.evaluate("notes.filter(note => note.ahead > 0.02).length > 2"), "notes ahead")
    assert {round(note["pitch"], 2) for note in page.evaluate("notes")} == {57}


def test_notes_sound_at_their_time_and_pitch_and_end_by_themselves(page):
    sound = np.array(page.evaluate(RENDER))
    peaks = [2 * np.argmax(abs(np.fft.rfft(sound[start : start + 8000]))) for start in (4000, 12000)]
    assert peaks == pytest.approx([220, 330], abs=2)
    assert abs(sound[:4000]).max() == 0 and 0.1 < abs(sound).max() < 1 and abs(sound[26000:]).max() < 1e-4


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
