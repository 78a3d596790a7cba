"""This module lists Kokoro's speakers, and finds the one that suits a key."""

import numpy as np

from melos_live.contour.units import to_pitch
from melos_live.sound.natural import files
from melos_live.sound.natural.model import Kokoro, Singles
from melos_live.sound.natural.phrase import UNVOICED
from melos_live.text.languages import language_named

_PROBE = "$mˈɑmɑ lˈɑlɑ nˈɑnɑ mˈɑmɑ lˈɑlɑ.$"
_LOYALTY = 4.0  # Semitones by which another speaker must be nearer, before it takes over from the last.


class Timbres:
    """This reads the voice files in one folder. A name is looked up among them, and never used as a path."""

    def __init__(self, kokoro: Kokoro) -> None:
        self._kokoro = kokoro
        self.paths = {path.stem: path for path in sorted(files.voices_folder().glob("*.bin"))}
        self._keys: dict[str, float] = {}

    def vectors(self, name: str) -> Singles:
        vectors = np.fromfile(self.paths[name], np.float32)
        if len(vectors) < np.prod(files.VOICE_SHAPE) or not np.isfinite(vectors).all():
            raise files.damaged(self.paths.pop(name))
        return vectors[: np.prod(files.VOICE_SHAPE)].reshape(files.VOICE_SHAPE)

    def own_key(self, name: str) -> float:
        """The pitch at which it speaks when left to itself."""
        if name not in self._keys:
            encoded = self._kokoro.encode(_PROBE, self.vectors(name))
            hertz, _ = self._kokoro.melody(encoded, np.ceil(encoded.own_frames).astype(np.int64))
            self._keys[name] = float(to_pitch(np.median(np.append(hertz[hertz > UNVOICED], UNVOICED))))
        return self._keys[name]

    def nearest(self, language: str, key: float, last: str | None) -> str:
        """Of the language's speakers; or, in a folder that has none of them, of its first few."""
        names = [name for name in language_named(language).natural.timbres if name in self.paths]
        return min(
            names or list(self.paths)[:8],
            key=lambda name: abs(self.own_key(name) - key) - _LOYALTY * (name == last),
        )
