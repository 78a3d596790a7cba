"""This module gives a user's recording that has no transcript the words that the recogniser finds in it."""

from dataclasses import replace
from functools import cache
from pathlib import Path

from melos_live.errors import InputError
from melos_live.formats.audio import audio_blocks
from melos_live.formats.praat.textgrid import Interval
from melos_live.hearing.spectra import RATE
from melos_live.hearing.stretches import sounds_of, stretches
from melos_live.hearing.survey import survey
from melos_live.hearing.syllable_times import syllable_times
from melos_live.recognition.whisper import Whisper
from melos_live.training.user_style.recordings import Recording

_loaded = cache(Whisper)


def transcribed(model: Path, language: str, recording: Recording) -> Recording:
    """Runs in a worker's process. A file that cannot be read is left for `take` to report."""
    if recording.text:
        return recording
    try:
        spans = stretches(syllable_times(survey(audio_blocks(recording.audio, RATE))))
    except InputError:
        return recording
    whisper = _loaded(model)
    whisper.usual = ""  # The result must not depend on which worker has the file.
    sentences = tuple(
        Interval(*span, said.text)
        for span, sound in zip(spans, sounds_of(audio_blocks(recording.audio, RATE), spans), strict=True)
        if (said := whisper.words(sound, language)).text
    )
    return replace(recording, text=" ".join(it.text for it in sentences), sentences=sentences)
