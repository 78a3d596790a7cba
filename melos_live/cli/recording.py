"""A command's options say here how its recording is heard: which part of it, and with what words."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

from melos_live.cli.recognising import recogniser_of
from melos_live.cli.show import show_of
from melos_live.cli.source import names_a_file, text_of
from melos_live.cli.terminal import argument_text, complain
from melos_live.errors import InputError
from melos_live.formats.catalogue import holds
from melos_live.formats.show.values import Part, Show
from melos_live.score import Plan
from melos_live.text.languages import checked_language

if TYPE_CHECKING:
    from melos_live.hearing.analysis import Analysis

_OPTIONS = {"words": "--text", "start": "--from", "end": "--to", "live_tracker": "--live-tracker"}


@dataclass(frozen=True, slots=True)
class Recording:
    """This is the recording that a command was given, from `start` to `end` seconds.

    `show` says whether its words are to be recognised.
    """

    file: Path
    words: str = ""
    language: str = "auto"
    start: float | None = None
    end: float | None = None
    live_tracker: bool = False
    show: Show = field(default_factory=Show)

    @classmethod
    def of(cls, file: Path, options: Mapping[str, Any], transcript: Path | None = None) -> Self:
        words, language = _words(options["words"], transcript), checked_language(options["lang"] or "auto")
        return cls(
            file, words, language, options["start"], options["end"], options["live_tracker"], show_of(options)
        )

    @classmethod
    def among(cls, part: Part, options: Mapping[str, Any], transcript: Path | None = None) -> Self | None:
        """Gives None if the part is something else, and then refuses the options for a recording."""
        if part.file and holds(part.file, "recording"):
            return cls.of(part.file, options, transcript)
        for name, option in _OPTIONS.items():
            if options[name] is not None and options[name] is not False:
                raise InputError(f"{option} is for a recording. Name a sound file, or leave it out.")
        if options["recognise"] and not show_of(options).clips:
            raise InputError("--recognise is for a recording. Name a sound file, or leave it out.")
        return None

    def analysis(self) -> "Analysis":
        from melos_live.formats.recording import analyze_file
        from melos_live.text.notices import unreadable

        with recogniser_of(self.show) as recognise:
            heard = self.live_tracker, self.start, self.end, recognise
            analysis = analyze_file(self.file, self.words, self.language, *heard)
        if recognise and analysis.plan.syllables and not analysis.plan.text:
            complain(f"No words were recognised in {self.file}. If it has some, give --lang or --text.")
        if self.words and (problem := unreadable(self.words, self.language)):
            complain(problem)
        return analysis

    def plan(self) -> Plan:
        """Gives at least one syllable, or raises InputError."""
        plan = self.analysis().plan
        if not plan.syllables:
            raise InputError(f"There are no syllables in {self.file}. Check that it is the right file.")
        return plan


def _words(text: str | None, transcript: Path | None) -> str:
    if text is not None and transcript:
        raise InputError("There are two transcripts. Give --text or --file, not both.")
    if text and names_a_file(text):
        transcript = Path(text)
    words = text_of(Part(file=transcript)) if transcript else text and argument_text(text)
    if words is not None and not words.strip():
        raise InputError("The transcript is empty. Give the words that are spoken, or leave it out.")
    return words or ""
