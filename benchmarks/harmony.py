"""Measures four-part settings and `chords auto` through the engine: python benchmarks/harmony.py DATA

Add `--split dev` while developing, and `--only` for one of the four measurements.
"""

import asyncio
import statistics
import tempfile
from bisect import bisect_right
from collections import Counter, defaultdict
from itertools import combinations, groupby, pairwise
from pathlib import Path

import click
import mido

import melos_live
from melos_live.live.events import SyllableEvent
from melos_live.music.harmony.chord_finding import TRIADS
from melos_live.music.harmony.values import BAR_LINE
from melos_live.rendering.controls import ShowControls
from melos_live.rendering.render import render
from melos_live.training.harmony.labels import UNKNOWN, triad_of
from melos_live.training.harmony.recipe import songs_of

SHAPES = ((0, 4, 7), (0, 3, 7), (0, 3, 6), (0, 4, 7, 10), (0, 4, 10), (0, 3, 7, 10), (0, 3, 6, 10))
FULL = {frozenset((root + it) % 12 for it in shape) for root in range(12) for shape in SHAPES}
SETTINGS = {
    "song 1, major": {"song": 1, "scale": "G major", "part": "choir"},
    "song 1, minor": {"song": 1, "scale": "E minor", "part": "choir"},
    "song 1, at a speaker's pitch": {"song": 1, "scale": "G major", "part": "alto tenor bass"},
    "song 0, major": {"scale": "G major", "grid": 2, "part": "choir"},
}


def words_of(song):
    return "".join(it.syllable[:-1] if it.syllable.endswith("-") else it.syllable + " " for it in song.sung)


def judge(chords, accents, tonic, shares):
    """Adds one setting to the shares. Its chords are rows of four pitches, from the soprano down."""
    for chord in (it for it, accent in zip(chords, accents, strict=True) if accent):
        shares["full chord"].append(frozenset(it % 12 for it in chord) in FULL)
        shares["no crossing"].append(list(chord) == sorted(chord, reverse=True))
    for was, now in pairwise(chords):
        moves = [after - before for before, after in zip(was, now, strict=True)]
        if moves[0] and moves[3]:
            shares["contrary"].append(moves[0] * moves[3] < 0)
        if any(moves):
            gaps = [((was[a] - was[b]) % 12, (now[a] - now[b]) % 12, moves[a] * moves[b]) for a, b in PAIRS]
            shares["parallels"].append(any(old == new in (0, 7) and way > 0 for old, new, way in gaps))
    last = {(it - tonic) % 12 for it in chords[-1]}
    shares["tonic close"].append(
        (chords[-1][3] - tonic) % 12 == 0 and (last <= {0, 4, 7} or last <= {0, 3, 7})
    )


def judge_variety(chords, bars, tonic, shares):
    """Adds how much one setting's inner parts and chords move."""
    for name, part in zip(("alto", "tenor"), list(zip(*chords, strict=True))[1:3], strict=True):
        shares[f"{name} repeats"].append(statistics.fmean(a == b for a, b in pairwise(part)))
        shares[f"{name} longest run"].append(max(len(list(run)) for _, run in groupby(part)))
        shares[f"{name} span"].append(max(part) - min(part))
    triads = [UNKNOWN]
    for chord in chords:
        triads.append(triad_of(tuple((it - tonic) % 12 for it in chord), triads[-1]))
    roots = [None if it == UNKNOWN else TRIADS[it][0] for it in triads[1:]]
    known = [it for it in roots if it is not None]
    shares["besides I and V"].append(statistics.fmean(it not in (0, 7) for it in known))
    shares["changes a bar"].append(sum(a != b for a, b in pairwise(known)) / bars)
    shares["eight notes of I and V"] += [{*known[at : at + 8]} <= {0, 7} for at in range(len(known) - 7)]
    shares["IV or ii before the close"].append(any(it in (2, 5) for it in roots[-5:-1]))
    shares["V to I at the close"].append(roots[-2:] == [7, 0])


PAIRS = list(combinations(range(4), 2))


def show(name, shares):
    forms = {key: ".1f" if key.endswith(("span", "run", "a bar")) else ".1%" for key in shares}
    click.echo(
        f"{name}: " + ", ".join(f"{key} {statistics.fmean(it):{forms[key]}}" for key, it in shares.items())
    )


def four_parts(data, split):
    hymns, shares = songs_of(data, "hymns", split), defaultdict(list)
    for hymn in hymns:
        rows = [
            (note, under) for note, under in zip(hymn.notes, hymn.beneath, strict=True) if len(under) == 3
        ]
        if rows:
            chords = [(note.pitch, *under) for note, under in rows]
            judge(chords, [note.accent for note, _ in rows], hymn.song.tonic, shares)
        if len(rows) > 0.8 * len(hymn.notes):
            judge_variety(chords, sum(it.weight == BAR_LINE for it in hymn.notes), hymn.song.tonic, shares)
    show(f"{len(hymns)} real hymns", shares)
    for name, controls in SETTINGS.items():
        shares = defaultdict(list)
        for seed, hymn in enumerate(hymns):
            setup = ShowControls.from_keywords(seed=seed, lang="en", **controls)
            lines = [line.plan.syllables for line in render({"main": words_of(hymn.song)}, setup).lines]
            chords = [tuple(round(it.pitch) for it in row) for row in zip(*lines, strict=True)]
            judge(chords, [it.accent for it in lines[0]], round(setup.settings.scale.root), shares)
            bars = (lines[0][-1].end - lines[0][0].start) / 2  # At 120 bpm.
            judge_variety(chords, bars, round(setup.settings.scale.root), shares)
        show(name, shares)


def write_tune(song, path):
    """Writes the melody alone, with its time signature and no key. Gives the quarter note that is time 0."""
    origin, count, unit = song.bar_of(song.melody[0])
    track, now = mido.MidiTrack([mido.MetaMessage("time_signature", numerator=count, denominator=unit)]), 0
    for note in song.melody:
        start, end = (round((it - origin) * 480) for it in (note.start, note.start + note.length))
        track.append(mido.Message("note_on", note=note.pitch, velocity=80, time=max(start - now, 0)))
        track.append(mido.Message("note_off", note=note.pitch, time=end - max(start, now)))
        now = end
    mido.MidiFile(tracks=[track]).save(path)
    return origin


def folk_chords(tunes, cases):
    hits = Counter()
    with tempfile.TemporaryDirectory() as folder:
        for tune in tunes:
            song, path = tune.song, Path(folder) / "tune.mid"
            origin = write_tune(song, path)
            plan, meter = melos_live.load(path), "{1}/{2}".format(*song.bar_of(song.melody[0]))
            rows = zip(song.melody, tune.notes, tune.triads, strict=True)
            bars = [(it, TRIADS[triad]) for it, note, triad in rows if note.weight == BAR_LINE and triad >= 0]
            hits["bars"] += len(bars)
            hits["always the tonic"] += sum(triad == TRIADS[tune.minor] for _, triad in bars)
            key = {"scale": f"{song.mode} {60 + song.tonic}", "scale_strength": 0}
            for name in cases:
                controls = {"key given": key, "key found": {}, "sung": key | {"melody": plan, "lang": "en"}}[
                    name
                ]
                setup = ShowControls.from_keywords(chords="auto", meter=meter, **controls)
                part = "la " * len(song.melody) if "melody" in controls else plan
                found = list(render({"main": part}, setup).chords)
                for note, triad in bars:
                    time = (note.start - origin) / 2 + 0.01
                    chord = found[bisect_right(found, time, key=lambda it: it.time) - 1].chord
                    hits[name] += ((chord.root - song.tonic) % 12, chord.intervals[:3]) == triad
    count = hits.pop("bars")
    click.echo(
        f"{len(tunes)} tunes, {count} bars: " + ", ".join(f"{k} {n / count:.1%}" for k, n in hits.items())
    )


async def first_notes(texts):
    """Times `say` to the first note of the last part, on the real clock and with the planner's process."""

    class Port:
        ahead, heard = 0.0, asyncio.Queue()

        def handle(self, event):
            if isinstance(event, SyllableEvent) and event.voice == "bass":
                self.heard.put_nowait(engine.clock.now())

    async with melos_live.Engine(song=1, part="choir", lang="en") as engine:
        engine.attach(Port())
        waits = []
        for text in texts:
            await asyncio.sleep(0.5)
            start = engine.clock.now()
            engine.say(text)
            waits.append(1000 * (await Port.heard.get() - start))
            engine.send("main", "stop")
    click.echo(f"say to first note: median {statistics.median(waits):.0f} ms, longest {max(waits):.0f} ms")


@click.command(help=__doc__)
@click.argument("data", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.option("--split", type=click.Choice(["dev", "test"]), default="test")
@click.option("--only", type=click.Choice(["parts", "chords", "melody", "latency"]))
def main(data, split, only):
    if only in (None, "parts"):
        four_parts(data, split)
    if only in (None, "chords"):
        folk_chords(songs_of(data, "folk", split), ("key given", "key found"))
    if only in (None, "melody"):
        folk_chords(songs_of(data, "folk", split)[::3], ("key given", "sung"))
    if only in (None, "latency"):
        asyncio.run(first_notes([words_of(it.song) for it in songs_of(data, "hymns", split)]))


if __name__ == "__main__":
    main()
