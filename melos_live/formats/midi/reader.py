"""This module reads the melody of any MIDI file. Drums and pitch bends are passed over."""

from bisect import bisect_left
from collections import defaultdict
from contextlib import suppress
from itertools import pairwise
from pathlib import Path

from melos_live.errors import InputError
from melos_live.formats.melody import PartNote, Sheet, file_bytes, melody_of, top_line
from melos_live.formats.midi.events import META, track_chunks, track_events
from melos_live.formats.midi.track import KEY_SIGNATURE, LYRIC, NAME, TEMPO, TIME_SIGNATURE
from melos_live.music.keys import Key
from melos_live.music.meter import Meter
from melos_live.music.notes import NOTE_OFF, NOTE_ON
from melos_live.score import Plan

_DRUMS = 9
_NEAR = 0.13  # Quarter notes between a lyric and its note.

_Lyrics = list[tuple[float, str]]


def read_midi_melody(path: Path) -> Plan:
    """A file that is cut short gives the notes that it has. Raises InputError."""
    data = file_bytes(path)
    data = data[max(data.find(b"MThd", 0, 200), 0) :]  # Windows may wrap it in RIFF.
    ticks: float = int.from_bytes(data[12:14])
    if not data.startswith(b"MThd") or not int(ticks) & 0x7FFF:
        raise InputError(f"{path} is not a MIDI file, or is damaged. Export it again.")
    in_frames = ticks >= 0x8000
    if in_frames:  # Time code has no beats, so a quarter note is half a second.
        ticks = max((256 - data[12]) * data[13] / 2, 1)
    sheet, unsung = Sheet(), _Lyrics()
    for number, chunk in enumerate(track_chunks(data)):
        name, channels, lyrics = _read_track(chunk, ticks, sheet)
        parts = _parts(channels)
        unsung += [] if parts else lyrics
        for channel, notes in _with_lyrics(parts, lyrics).items():
            label = name or f"track {number + 1}"
            sheet.parts.append((f"{label}, channel {channel + 1}" if len(parts) > 1 else label, notes))
    sung = _with_lyrics(dict(enumerate(notes for _, notes in sheet.parts)), sorted(unsung))
    sheet.parts = [(name, sung[at]) for at, (name, _) in enumerate(sheet.parts)]
    sheet.tempos = [] if in_frames else sheet.tempos
    return melody_of(sheet, path)


def _read_track(chunk: bytes, ticks: float, sheet: Sheet) -> tuple[str, dict[int, list[PartNote]], _Lyrics]:
    """Gives the track's name, notes by channel and lyrics, and adds its signatures and tempos to `sheet`."""
    name, lyrics, place = "", _Lyrics(), 0.0
    channels = defaultdict[int, list[PartNote]](list)
    held = defaultdict[tuple[int, int], list[int]](list)
    for tick, _, status, first, rest in track_events(0, chunk):
        kind, channel, place = status & 0xF0, status & 15, tick / ticks
        if status == META and first == NAME:
            name = name or _decoded(rest).strip()
        elif status == META and first == LYRIC:
            lyrics.append((place, _decoded(rest)))
        elif status == META:
            _read_mark(first, rest, place, sheet)
        elif kind == NOTE_ON and any(rest):
            held[channel, first].append(len(channels[channel]))
            channels[channel].append(PartNote(place, place, float(first & 127), min(rest[0] / 127, 1.0)))
        elif kind in (NOTE_ON, NOTE_OFF) and held[channel, first]:
            at = held[channel, first].pop(0)
            channels[channel][at] = channels[channel][at]._replace(end=place)
    for (channel, _), stuck in held.items():
        notes = channels[channel]
        for at in stuck:  # A note that is never let go lasts until the next one.
            end = notes[at + 1].start if at + 1 < len(notes) else max(place, notes[at].start + 1)
            notes[at] = notes[at]._replace(end=end)
    return name, {channel: notes for channel, notes in channels.items() if notes}, lyrics


def _read_mark(kind: int, data: bytes, place: float, sheet: Sheet) -> None:
    if kind == TEMPO and any(data[:3]):
        sheet.tempos.append((place, round(60e6 / int.from_bytes(data[:3]), 3)))
    elif kind == TIME_SIGNATURE and len(data) >= 2:
        with suppress(InputError):
            sheet.meters.append((place, Meter.of(f"{data[0]}/{2 ** data[1]}")))
    elif kind == KEY_SIGNATURE and len(data) >= 2 and not sheet.key:
        fifths = int.from_bytes(data[:1], signed=True)
        sheet.key = Key(fifths, bool(data[1])) if abs(fifths) <= 7 else None


def _parts(channels: dict[int, list[PartNote]]) -> dict[int, list[PartNote]]:
    """Each channel is a part, unless they take turns at one line, as in MPE. That may use channel 10 too."""
    together = sorted(note for notes in channels.values() for note in notes)
    if len(channels) > 2 and len(top_line(together)) == len(together):
        return {min(channels): together}
    return {channel: notes for channel, notes in channels.items() if channel != _DRUMS}


def _with_lyrics(parts: dict[int, list[PartNote]], lyrics: _Lyrics) -> dict[int, list[PartNote]]:
    """Gives the lyrics to the part whose notes start with most of them."""
    if not (parts and lyrics):
        return parts
    # Words end in a space or begin with one; or else only hyphens show where they go on.
    is_spaced = any(text != text.strip() for _, text in lyrics)
    marked = []
    for (place, text), (_, after) in pairwise([*lyrics, (0.0, " ")]):
        goes_on = is_spaced and text == text.rstrip() and after[:1] not in " /\\\r\n"
        if word := "".join(filter(str.isprintable, text)).strip(" /\\_-"):
            marked.append((place, word + "-" * (goes_on or text.rstrip().endswith("-"))))

    def sung(notes: list[PartNote]) -> list[PartNote]:
        notes, starts = list(notes), [note.start for note in notes]
        for place, word in marked:
            after = bisect_left(starts, place)
            gap, at = min((abs(starts[at] - place), at) for at in (after - 1, after) if 0 <= at < len(notes))
            if gap <= _NEAR:
                notes[at] = notes[at]._replace(lyric=word)
        return notes

    def fit(notes: list[PartNote]) -> tuple[int, float]:
        return sum(bool(note.lyric) for note in notes), sum(note.pitch for note in notes if note.lyric)

    tried = {key: sung(notes) for key, notes in parts.items()}
    best = max(tried, key=lambda key: fit(tried[key]))
    return parts | {best: tried[best]}


def _decoded(data: bytes) -> str:
    try:
        return data.decode()
    except UnicodeDecodeError:
        return data.decode("cp1252", errors="replace")
