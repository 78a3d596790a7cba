"""`melos phrases` lists the most song-like phrases of a recording."""

import json
import warnings
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from melos_live.cli.options import FILE, recording_options
from melos_live.cli.recording import Recording
from melos_live.cli.terminal import complain, printable
from melos_live.contour.units import Floats
from melos_live.errors import InputError
from melos_live.formats.recording import cut_out
from melos_live.hearing.analysis import analyze_blocks
from melos_live.music.edits import playable_syllables
from melos_live.music.fitting.beat import fit_clip
from melos_live.music.fitting.phrases import FoundPhrase, song_like_phrases

_SHOWN = 20


@click.command()
@click.argument("audio", type=FILE)
@recording_options
@click.option("--lang", metavar="CODE", help="The text's language, such as en or fr.")
@click.option("--json", "as_json", is_flag=True, help=f"Print them all as JSON, and not the best {_SHOWN}.")
def command(audio: Path, as_json: bool, **options: Any) -> None:
    """List a recording's most song-like phrases, best first.

    A rule ranks them, by how flat their syllables are and how well they fit a key and a beat.
    """
    recording = Recording.of(audio, options)
    plan = recording.analysis().plan
    if plan.text and not recording.words:
        recording = replace(recording, words=plan.text, language=plan.language)
    rows = [_row(it, recording.start or 0.0) for it in song_like_phrases(plan)]
    best = rows[:_SHOWN]
    for row, sound in zip(best, cut_out(audio, [(it["from"], it["to"]) for it in best]), strict=True):
        row.update(_when_cut_out(sound, row.get("text", ""), recording))
    if not rows:
        complain(f"No speech was heard in {audio}. Check that it is the right recording.")
    if as_json:
        click.echo(json.dumps(rows))
    elif rows:
        click.echo(f"   from       to  score  bpm  scale{'     text' * bool(recording.words)}")
        for row in best:
            numbers = "{from:7.2f} {to:8.2f} {score:6.2f} {bpm:4.0f}  {scale:8}".format_map(row)
            click.echo(f"{numbers}  {printable(row.get('text', ''))}".rstrip())
        cut = "--from {from:g} --to {to:g}".format_map(rows[0])
        complain(f"To hear the best, give `melos play` the file and {cut} --sound source --loop")


def _when_cut_out(sound: Floats, words: str, recording: Recording) -> dict[str, Any]:
    """Gives the tempo and key that `auto` will find. A phrase is heard a little differently by itself."""
    with suppress(InputError), warnings.catch_warnings(action="ignore"):
        plan = analyze_blocks(lambda: [sound], words, recording.language, recording.live_tracker).plan
        if plan.syllables:
            fit = fit_clip(playable_syllables(plan))
            return {"bpm": fit.bpm, "scale": fit.scale.name}
    return {}


def _row(phrase: FoundPhrase, offset: float) -> dict[str, Any]:
    times = {"from": round(offset + phrase.start, 3), "to": round(offset + phrase.end, 3)}
    row = {**times, "score": phrase.score, "bpm": phrase.bpm, "scale": phrase.scale}
    return row | {"text": phrase.text} if phrase.text else row
