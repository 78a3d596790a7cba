"""The page plays the engine's mix: in Chromium against a real `melos serve`."""

import numpy as np
import pytest

from tests.ports.test_audio import pitch_of
from tests.support.waiting import free_port
from tests.web.capture import CAPTURE, SMALL, captured, offsets, wait_for_sound
from tests.web.stages import AS_A_TABLET, TABLET, button, link_of

DRONE = ("--lang", "fr", "--key", 57, "--range", 0, "--loop", "la la la la la la la la")


def sounding(visit, link, rate=48_000, **options):
    page = visit(link, before=f"window.cardRate = {rate}; {CAPTURE}", **options | SMALL)
    button(page, "Sound").click()
    wait_for_sound(page)
    return page


def test_a_tablet_on_plain_http_hears_a_speaking_voice_with_no_card(serve, visit):
    web = free_port()
    # --sound asks for a card too, which this name never finds.
    options = ("--web", f"0.0.0.0:{web}", "--sound", "speech", "--audio-device", "theremin", "--pan", -1)
    serve(*options, *DRONE, env={"MELOS_WEB_TOKEN": "the-first-night"})
    page = sounding(visit, f"http://{AS_A_TABLET}:{web}/?token=the-first-night", 44_100, **TABLET)
    assert page.evaluate("[isSecureContext, 'audioWorklet' in card]") == [False, False]
    samples = captured(page, 2)
    assert pitch_of(samples[:, 0], 44_100) == pytest.approx(57, abs=0.2) and not samples[:, 1].any()


@pytest.mark.parametrize("has_card", [False, True])
def test_a_note_of_the_score_is_heard_with_or_without_a_card(serve, visit, request, has_card):
    env = request.getfixturevalue("jack").env if has_card else {}
    server = serve("--web", 0, *("--audio-device", "system") * has_card, *DRONE, env=env)
    page = sounding(visit, link_of(server))
    server.send("/melos/loop", 0)
    # A busy page delays its sound by up to a second, on purpose. benchmarks/sound/page.py times an idle one.
    assert any(min(pair) > -0.05 and max(pair) < 1 for pair in offsets(page, server, 12))
    assert not server.errors


@pytest.mark.parametrize("rate", [44_100, 48_000, 96_000])
def test_packets_join_without_a_click_at_any_rate(page, rate):
    play = """async (rate) => {
        const [{ Stream }, clock] = [await import("/sound/stream.js"), await import("/engine/clock.js")];
        const context = new OfflineAudioContext(2, rate, rate);
        Object.defineProperty(context, "state", { value: "running" });
        const now = performance.now();
        performance.now = () => now;
        const [stream, start] = [new Stream(context), clock.engineTime() + 0.1];
        for (let first = 0; first < 48000; first += 1024) {
            const packet = new ArrayBuffer(24 + 4096);
            // The engine's clock runs fast, so the stream has to be trimmed.
            new Float64Array(packet, 0, 3).set([start + (first / 48000) * 1.0005, first, 48000]);
            const wave = (_, at) => 16384 * Math.sin((2 * Math.PI * 440 * (first + (at >> 1))) / 48000);
            new Int16Array(packet, 24).set(Array.from({ length: 2048 }, wave));
            stream.play(packet);
        }
        return [...(await context.startRendering()).getChannelData(1)];
    }"""
    sound = np.array(page.evaluate(play, rate))
    assert np.flatnonzero(sound)[0] / rate == pytest.approx(0.1, abs=0.001)
    tone = sound[rate // 8 :]
    # In a pure tone, each sample follows from its two neighbours.
    rest = tone[2:] + tone[:-2] - 2 * np.cos(2 * np.pi * 440 / rate) * tone[1:-1]
    assert tone.max() == pytest.approx(0.5, abs=0.001) and np.abs(rest).max() < 2e-4


def test_a_slow_network_makes_the_sound_late_but_whole(serve, visit):
    slowly = """Object.defineProperty(WebSocket.prototype, "onmessage", { set(take) {
        const delay = this.url.includes("/sound") ? 400 : 0;
        if (take) this.addEventListener("message", (event) => setTimeout(take, delay, event));
    } });"""
    server = serve("--web", 0, *DRONE)
    page = visit(link_of(server), before=CAPTURE + slowly, **SMALL)
    button(page, "Sound").click()
    wait_for_sound(page)
    assert pitch_of(captured(page, 1)[:, 0], page.evaluate("card.sampleRate")) == pytest.approx(57, abs=0.2)
    server.send("/melos/loop", 0)
    assert any(0.25 < late < 0.5 for late, _ in offsets(page, server, 12))


def test_a_browser_that_stalls_comes_back_in_step(page):
    """Packets come 0.1 s early, but for those of 1.5 s, which come all at once."""
    play = """async () => {
        const [{ Stream }, clock] = [await import("/sound/stream.js"), await import("/engine/clock.js")];
        const context = new OfflineAudioContext(2, 48000, 48000);
        const [began, late] = [performance.now(), []];
        let now = 0, due = 0;
        Object.defineProperties(context, { state: { value: "running" }, currentTime: { get: () => now } });
        performance.now = () => began + 1000 * now;
        AudioBufferSourceNode.prototype.start = (when) => late.push([due, when - due]);
        const [stream, start] = [new Stream(context), clock.engineTime()];
        for (let first = 0; first < 8 * 48000; first += 1024) {
            const sent = first / 48000;
            [now, due] = [sent > 2 && sent < 3.5 ? 3.5 : sent, sent + 0.1];
            const packet = new ArrayBuffer(24 + 4096);
            new Float64Array(packet, 0, 3).set([start + due, first, 48000]);
            stream.play(packet);
        }
        return late;
    }"""
    due, late = np.array(page.evaluate(play)).T
    assert np.abs(late).max() < 0.001
    assert not ((due > 2.15) & (due < 3.5)).any() and (due > 3.6).sum() > 4.4 * 48_000 / 1024
