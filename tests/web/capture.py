"""Captures what a page gives its sound card, with the time at which the browser says each sample is heard."""

import base64
import time

import numpy as np

# With no graphics card, drawing a large score would take a whole core from the sound.
SMALL = {"viewport": {"width": 360, "height": 480}}
# A third channel carries the context's own clock, so the capture's buffering does not count.
CAPTURE = """
    const { connect } = AudioNode.prototype, Context = AudioContext;
    window.pieces = [];
    window.AudioContext = class extends Context {
        constructor(options) {
            super({ ...options, sampleRate: window.cardRate });
            const [sides, all] = [this.createChannelSplitter(2), this.createChannelMerger(3)];
            const [clock, tape] = [this.createConstantSource(), this.createScriptProcessor(16384, 3, 1)];
            clock.offset.setValueAtTime(0, 0).linearRampToValueAtTime(1000, 1000);
            clock.start();
            for (const side of [0, 1]) connect.call(sides, all, side, side);
            connect.call(clock, all, 0, 2);
            connect.call(connect.call(all, tape), this.destination);
            tape.onaudioprocess = ({ inputBuffer }) => {
                const { contextTime, performanceTime } = this.getOutputTimestamp();
                const channels = [0, 1, 2].map((at) => inputBuffer.getChannelData(at).slice());
                pieces.push({ channels, shift: performanceTime / 1000 - contextTime });
            };
            window.card = Object.assign(this, { sides, tape });
        }
    };
    AudioNode.prototype.connect = function (target, ...rest) {
        if (target instanceof AudioDestinationNode) connect.call(this, card.sides);
        return connect.call(this, target, ...rest);
    };
"""
_TAKE = """() => pieces.splice(0).map(({ channels }) => channels.slice(0, 2).map((it) =>
    btoa(Array.from(new Uint8Array(it.buffer), (byte) => String.fromCharCode(byte)).join(""))))"""
# These two look within the page, since taking the samples out would stall it.
_FALLEN_SILENT = """() => pieces.length > 1 && !pieces.at(-1).channels[0].some(Boolean) && pieces.splice(0)"""
_ONSET = """() => {
    for (const { channels: [left, , clock], shift } of pieces) {
        const at = left.findIndex((it) => Math.abs(it) > 0.003);
        if (at >= 0) return clock[at] + shift;
    }
}"""
_SCORE_TIMES = """async () => {
    const [{ on }, clock] = [await import("/engine/news.js"), await import("/engine/clock.js")];
    on("syllable", ({ syllable }) => (window.lit = syllable.start - clock.engineTime() + clock.localTime()));
}"""


def captured(page, seconds):
    """The next samples, in stereo."""
    page.evaluate("() => { pieces.length = 0; }")
    page.wait_for_function("seconds => pieces.length * 16384 >= seconds * card.sampleRate", arg=seconds)
    pieces = [
        [np.frombuffer(base64.b64decode(it), np.float32) for it in each] for each in page.evaluate(_TAKE)
    ]
    return np.concatenate(pieces, axis=1).T


def wait_for_sound(page):
    page.wait_for_function("() => pieces.at(-1)?.channels[0].some((it) => it > 0.02)", polling=100)


def offsets(page, server, count):
    """For plucked notes, the seconds by which each is heard after the score lights it, and after its OSC."""
    page.evaluate(_SCORE_TIMES)
    trips = [(time.time(), page.evaluate("performance.now()"), time.time()) for _ in range(20)]
    before, there, after = min(trips, key=lambda trip: trip[2] - trip[0])
    server.send("/melos/sound", "pluck")
    for _ in range(count):
        server.send("/melos/panic")
        page.evaluate("() => { pieces.length = 0; }")
        page.wait_for_function(_FALLEN_SILENT, polling=100)
        said = len(server.osc.at("/melos/main/syllable"))
        server.send("/melos/say", "la")
        sent = server.osc.wait("/melos/main/syllable", said + 1)[said].time
        heard = page.wait_for_function(_ONSET, polling=100).json_value()
        yield heard - page.evaluate("lit"), heard - there / 1000 + (before + after) / 2 - sent
