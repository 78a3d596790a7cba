"""These functions write melodies as other programs would."""

import mido

from melos_live.music.melisma import timed_notes


def midi_file(folder, parts, marks=()):
    """A note is a start and a length in quarters, a pitch, and perhaps a channel."""
    file = mido.MidiFile(ticks_per_beat=480)
    tracks = [list(marks)]
    for name, notes in parts.items():
        tracks.append([(0, mido.MetaMessage("track_name", name=name))])
        for start, length, pitch, channel, *_ in ((*note, 0) for note in notes):
            for place, velocity in ((start, 90), (start + length, 0)):
                tracks[-1].append(
                    (place, mido.Message("note_on", note=pitch, velocity=velocity, channel=channel))
                )
    for events in tracks:
        track, tick = file.add_track(), 0
        for place, message in sorted(events, key=lambda it: (it[0], getattr(it[1], "velocity", 0))):
            track.append(message.copy(time=round(place * 480) - tick))
            tick = round(place * 480)
    file.save(folder / "tune.mid")
    return folder / "tune.mid"


def xml_note(name, length, more="", lyric=None):
    words = "<lyric><syllabic>{}</syllabic><text>{}</text></lyric>".format(*lyric) if lyric else ""
    pitch = f"<pitch><step>{name[0]}</step><octave>{name[1]}</octave></pitch>"
    return f"<note>{pitch}<duration>{length}</duration>{more}{words}</note>"


def score_file(folder, bars):
    """It is in F, in 3/4, at 60 bpm."""
    head = (
        "<attributes><divisions>1</divisions><key><fifths>-1</fifths></key>"
        '<time><beats>3</beats><beat-type>4</beat-type></time></attributes><sound tempo="60"/>'
    )
    measures = "".join(f"<measure>{head * (not at)}{bar}</measure>" for at, bar in enumerate(bars))
    (folder / "tune.musicxml").write_text(f'<score-partwise><part id="P1">{measures}</part></score-partwise>')
    return folder / "tune.musicxml"


def notes_of(plan, bpm=60):
    """Gives each note's start and length in quarters, and its pitch."""
    return [
        (round((it.start + start) * bpm / 60, 3), round((end - start) * bpm / 60, 3), round(pitch, 3))
        for it in plan.syllables
        for start, end, pitch in timed_notes(it)
    ]
