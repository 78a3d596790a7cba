"""This module loads and checks a show's styles and controls before anything starts."""

import os
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from melos_live.automation.cue_table import parse_cues
from melos_live.cli.terminal import complain
from melos_live.errors import InputError, blaming
from melos_live.formats.catalogue import holds
from melos_live.formats.documents.reading import document_text
from melos_live.formats.models.shipped import shipped_styles
from melos_live.formats.models.style_file import STYLE_SUFFIX, load_style
from melos_live.formats.show.tables import local_path
from melos_live.formats.show.values import Part, Show
from melos_live.live.clips import clip_name
from melos_live.live.controls.parsing import voice_name
from melos_live.live.controls.settings import Settings
from melos_live.live.controls.table import MAIN
from melos_live.music.harmony.progression import MAX_SYMBOLS
from melos_live.ports.addresses import EVENTS
from melos_live.prosody.styles.style import Style
from melos_live.rendering.controls import ShowControls
from melos_live.rendering.idle_controls import idle_controls
from melos_live.score import Plan
from melos_live.text.decoding import read_bytes
from melos_live.text.respelling.own_words import own_words
from melos_live.text.sheets.pages import opened

_MOST_WORDS_IN_A_PATH = 16


@dataclass(frozen=True)
class VoiceSetup(ShowControls):
    """This adds warnings on the terminal to a show's controls."""

    _told: set[str] = field(default_factory=set, compare=False)

    def tell_notices(self, text: str, voice: str = MAIN) -> None:
        """Warns of a script that cannot be read, a borrowed melody, and the like."""
        from melos_live.text.notices import notices

        for line in notices(text, self.settings_of(voice).lang):
            self.warn(line)

    def tell_idle_controls(self, parts: Mapping[str, object]) -> None:
        for line in idle_controls(parts, self, "--"):
            self.warn(line)

    def for_parts(self, parts: Mapping[str, object]) -> "VoiceSetup":
        """Takes the tempo and meter of a written melody, and says which part of its file is played."""
        for voice, part in parts.items():
            if (written := self.written_of(voice, part)) and written.choice:
                self.warn(written.choice)
        return self.in_written_time(parts)

    def with_take_pans(self, parts: Iterable[Part], loaded: Mapping[str, str | Plan]) -> "VoiceSetup":
        """Adds the cues that move the voices of any take among the parts as they were recorded."""
        if not (takes := [part.file for part in parts if part.file and holds(part.file, "take")]):
            return self
        from melos_live.formats.performance import read_take_pans
        from melos_live.rendering.render import pan_cues

        cues = [cue for path in takes for cue in pan_cues(read_take_pans(path), loaded, self)]
        return replace(self, cues=(*cues, *self.cues))

    def warn(self, line: str) -> None:
        """Prints each line only once a run."""
        if line not in self._told:
            self._told.add(line)
            complain(line)


def setup_of(show: Show) -> VoiceSetup:
    files = _StyleFiles()
    for path in show.styles:
        files.load(path)
    folder = show.source.parent if show.source else Path()
    overrides = files.named(show.overrides, Path())
    with blaming(show.source):
        controls = files.named(show.controls, folder)
        voices = {voice_name(name): files.named(part.controls, folder) for name, part in show.voices.items()}
        settings = _checked(Settings(), controls | {"part": None}, "controls.", files)
        for name, own in voices.items():
            _checked(settings, own, f"voices.{name}.", files)
    _checked(settings, overrides, "--", files)
    try:
        cues = tuple(parse_cues(show.cues, EVENTS, files.names, show.clips))
    except InputError as error:
        raise InputError(f"{show.source}: {error}.") from error
    return VoiceSetup(
        tuple(files.loaded.values()),
        controls | overrides,
        voices,
        _clips(show),
        cues,
        show.mappings,
        own_words=own_words(show.pronunciations),
    )


def _clips(show: Show) -> dict[str, Plan]:
    if not show.clips:
        return {}
    from melos_live.cli.recognising import recogniser_of
    from melos_live.formats.clips import read_clips

    with recogniser_of(show) as recognise:
        return read_clips({clip_name(name): clip for name, clip in show.clips.items()}, recognise)


def _chords_in(path: Path) -> str:
    """Gives the chords of a song sheet, in their order."""
    sheet, _ = opened(document_text(read_bytes(path), str(path)))
    if not sheet.chords:
        raise InputError(
            f"There are no chords in {path}. Give a chord sheet, or symbols such as 'Dm Bb F A7'."
        )
    return " ".join(sheet.chords[:MAX_SYMBOLS])


class _StyleFiles:
    """This loads the style files that controls name, and knows each by its style's name."""

    def __init__(self) -> None:
        self.loaded: dict[str, Style] = {}

    @property
    def names(self) -> list[str]:
        return [*shipped_styles(), *self.loaded]

    def load(self, path: Path) -> str:
        style = load_style(path)
        # A name is one word in a blend.
        name = re.sub(r"[\s,=:]+", "-", style.name)
        self.loaded[name] = replace(style, name=name)
        return name

    def named(self, controls: Mapping[str, object], folder: Path) -> dict[str, Any]:
        """The same controls, with the style's name in place of any style file."""
        named = dict(controls)
        if isinstance(style := named.get("style"), str):
            whole = self._name(style, folder) if "=" not in style else style
            parts = (part.partition("=") for part in whole.split(","))
            named["style"] = ",".join(
                self._name(name, folder) + sign + weight for name, sign, weight in parts
            )
        if isinstance(morph := named.get("morph"), str):
            named["morph"] = self._names(morph, folder)
        if isinstance(chords := named.get("chords"), str) and re.search(r"\.[A-Za-z]\w+$", chords):
            named["chords"] = _chords_in(local_path(chords, folder))
        return named

    def _names(self, text: str, folder: Path) -> str:
        """Spaces divide the words, but a file's path may hold some, as many a user's folder does."""
        words, named = re.findall(r"[\s,]*[^\s,]+", text), []
        while words:
            runs = ("".join(words[:count]).lstrip(", ") for count in range(1, _MOST_WORDS_IN_A_PATH))
            is_file = [os.path.isfile(local_path(run, folder)) for run in runs]  # noqa: PTH113
            count = is_file.index(True) + 1 if any(is_file) else 1
            named.append(self._name("".join(words[:count]).lstrip(", "), folder))
            del words[:count]
        return " ".join(named)

    def _name(self, word: str, folder: Path) -> str:
        path = local_path(word.strip(), folder)
        # os.path, because a name that is too long for a file is no error here.
        exists = os.path.isfile(path) and word.strip() not in self.names  # noqa: PTH113
        return self.load(path) if exists or (path.suffix == STYLE_SUFFIX and "," not in word) else word


def _checked(settings: Settings, controls: Mapping[str, object], where: str, files: _StyleFiles) -> Settings:
    for name, value in sorted(controls.items(), key=lambda item: item[0] == "morph"):
        try:
            settings = settings.updated({name: value}, files.names)
        except InputError as error:
            key = where + (name.replace("_", "-") if where == "--" else name)
            cure = ". `melos styles` lists them" if "no style" in str(error) else ""
            raise InputError(f"{key}: {str(error).removeprefix(name + ': ').rstrip('.')}{cure}.") from error
    return settings
