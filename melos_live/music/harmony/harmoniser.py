"""This module harmonises a stretch of a tune: first its key, then its chords, then its parts."""

from statistics import fmean

from melos_live.music.harmony.chord_finding import band_chords, hymn_chords
from melos_live.music.harmony.keys import key_of_scale, key_of_tune
from melos_live.music.harmony.model import HarmonyModel
from melos_live.music.harmony.values import SINGERS, Choice, HarmonyJob
from melos_live.music.harmony.voice_leading import VoiceLeading


def harmonise(job: HarmonyJob, model: HarmonyModel) -> tuple[Choice, ...]:
    notes, whole = job.notes, job.whole or job.notes
    if not notes:
        return ()
    # A chromatic scale, or one that does not repeat at the octave, names no key.
    if job.scale and job.scale.period == 12 and len(job.scale.degrees) <= 8:
        key = key_of_scale(job.scale)
    else:
        key = key_of_tune(whole, model.keys)
    before = job.before.chord if job.before else None
    if job.by_bars:
        found = band_chords(notes, key, model.band, before, job.heard)
    else:
        found = hymn_chords(notes, key, model.hymn, before)
    chords = [note.chord or chord for note, chord in zip(notes, found, strict=True)]
    if not job.singers:
        return tuple(Choice(chord, (0,) * len(SINGERS)) for chord in chords)
    leading = VoiceLeading(job.singers, fmean(note.pitch for note in whole), key, model.parts)
    return tuple(leading.lead(notes, chords, job.before))
