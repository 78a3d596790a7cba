"""This module recognises a recording's stretches in a child process, a few at a time."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import islice
from pathlib import Path

from melos_live.contour.units import Floats
from melos_live.errors import InputError, MelosError
from melos_live.hearing.stretches import Said
from melos_live.processes.one_call import call_in_child

_AT_A_TIME = 12  # Stretches. Loading the model takes as long as recognising one.
_PATIENCE = 600.0  # Seconds for each.


@dataclass(frozen=True, slots=True)
class InChild:
    """This is a `Recognise` with the model in `folder`. `progress` is told the share that is done."""

    folder: Path
    language: str = "auto"
    progress: Callable[[float], None] = lambda _: None

    def __call__(self, sounds: Iterable[Floats], count: int) -> Iterator[Said]:
        sounds, done, usual = iter(sounds), 0, ""
        while batch := list(islice(sounds, _AT_A_TIME)):
            self.progress(done / count)
            work = partial(_recognise, self.folder, self.language, usual, batch)
            try:
                found = call_in_child(work, _PATIENCE * len(batch))
            except InputError:
                raise
            except MelosError as error:
                raise MelosError(f"The words could not be recognised: {str(error).rstrip('.')}.") from error
            done, usual = done + len(batch), next((it.language for it in found[::-1] if it.text), usual)
            yield from found


def _recognise(folder: Path, language: str, usual: str, sounds: list[Floats]) -> list[Said]:
    from melos_live.recognition.whisper import Whisper, spare_threads

    whisper = Whisper(folder, spare_threads())
    whisper.usual = usual
    return [whisper.words(sound, language) for sound in sounds]
