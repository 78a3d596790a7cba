"""How likely each language is to spell a word so: letter n-gram models, folded into one table."""

import re
import zipfile
import zlib
from array import array
from collections.abc import Sequence
from functools import cache, lru_cache
from itertools import accumulate
from pathlib import Path

import numpy as np

from melos_live.contour.units import Floats
from melos_live.errors import MelosError
from melos_live.resources import MODELS

FORMAT = 1
FILE_NAME = "letters.npz"
LONGEST_GRAM = 5
NAT = 8  # A stored weight of 8 is one nat.

LETTERS = re.compile(r"[^\W\d_]+'?")


def grams_of(run: str) -> list[str]:
    """The letter sequences of a lower-case run of letters, with a space for each of its ends.

    >>> grams_of("a")
    [' a', 'a', ' a ', 'a ', ' ']
    """
    spaced = f" {run} "
    ends = range(2, len(spaced) + 1)
    return [spaced[start:end] for end in ends for start in range(max(0, end - LONGEST_GRAM), end)]


def gram_key(gram: str) -> int:
    return zlib.crc32(gram.encode())


@lru_cache(maxsize=2048)
def _packed_keys(run: str) -> bytes:
    return array("I", map(zlib.crc32, map(str.encode, grams_of(run)))).tobytes()


class LetterModel:
    """A run's log-likelihood is the sum of its grams' weights, and of `floor` for each letter and its end.

    There is a column for each of `languages`, and a last one for no language in particular.
    """

    def __init__(self, path: Path) -> None:
        try:
            with np.load(path) as stored:
                self.languages: list[str] = stored["languages"].tolist()
                self.alphabets = dict(zip(self.languages, map(frozenset, stored["alphabets"]), strict=True))
                self._keys, self._weights, self._floor = stored["keys"], stored["weights"], stored["floor"]
                if stored["format"] != FORMAT or self._weights.shape != (len(self._keys), len(self._floor)):
                    raise ValueError
        except (OSError, ValueError, KeyError, EOFError, zipfile.BadZipFile, zlib.error) as error:
            raise MelosError(f"The model {path} is missing or damaged. Reinstall melos-live.") from error

    def log_likelihoods(self, runs: Sequence[str]) -> Floats:
        """(runs, columns), for at least one run."""
        keys = [_packed_keys(run) for run in runs]
        firsts = list(accumulate((len(each) // 4 for each in keys[:-1]), initial=0))
        wanted = np.frombuffer(b"".join(keys), np.uint32)
        rows = np.minimum(self._keys.searchsorted(wanted), len(self._keys) - 1)
        weights = self._weights[rows] * (self._keys[rows] == wanted)[:, None]
        sums: Floats = np.add.reduceat(weights, firsts, dtype=np.int32) / NAT
        return sums + np.array([len(run) + 1 for run in runs])[:, None] * self._floor


@cache
def shipped_letters() -> LetterModel:
    return LetterModel(MODELS / FILE_NAME)
