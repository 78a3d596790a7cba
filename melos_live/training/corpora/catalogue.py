"""Each language's speech, split into what is trained on and what is held out."""

from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path

from melos_live.errors import InputError
from melos_live.text.languages import language_named
from melos_live.training.corpora import emodb, english_speech, helsinki, indexed, rhapsodie
from melos_live.training.corpora.cache import Cache
from melos_live.training.corpora.openings import with_opening
from melos_live.training.corpora.prominence import with_derived_events
from melos_live.training.corpora.utterance import Corpus, Split
from melos_live.training.workers import Progress, in_parallel

# The corpora that have formats of their own. Any other is a folder speech/CODE/NAME with an index.
_OWN_FOLDERS = {"fr": ("rhapsodie",), "en": ("english", "helsinki")}


@dataclass(frozen=True, slots=True)
class Catalogue:
    """The corpora in the folder `data`, with one `split` held out."""

    data: Path
    progress: Progress
    split: Split = "test"
    cache: Cache = field(default_factory=Cache)

    def has(self, language: str) -> bool:
        if language in _OWN_FOLDERS:
            return all((self.data / folder).is_dir() for folder in _OWN_FOLDERS[language])
        return bool(self._indexed_folders(language))

    def read(self, language: str, *, test_only: bool = False) -> Corpus:
        """With `test_only`, the training part may be left out."""
        if not self.has(language):
            folders = _OWN_FOLDERS.get(language, (f"speech/{language}",))
            needed = " and ".join(f"{folder}/" for folder in folders)
            raise InputError(f"{self.data} does not hold {needed}. Give the folder that the corpora are in.")
        corpus = self._indexed(language, test_only)
        if language == "fr":
            corpus = self._rhapsodie() + corpus
        if language == "en":
            corpus = self._english_speech(test_only) + self._helsinki(test_only) + corpus
        if test_only:
            return corpus
        if language == "de" and (self.data / emodb.FOLDER).is_dir():
            corpus += self._calm_emodb()
        cut = in_parallel(with_opening, corpus.training, "Cutting sentences short", self.progress)
        return Corpus(list(cut), corpus.test)

    def _indexed_folders(self, language: str) -> list[Path]:
        found = sorted(self.data.glob(f"speech/{language}/*/{indexed.INDEX}"))
        return [path.parent for path in found if path.parent != self.data / emodb.FOLDER]

    def _indexed(self, language: str, test_only: bool) -> Corpus:
        described, corpus, lines = language_named(language), Corpus([], []), []
        for folder in self._indexed_folders(language):
            own = indexed.index_lines(folder, self.cache)
            restorable = described.training.treebanks and not described.rules
            lines += indexed.with_accents(own, language, self.data) if restorable else own
        lines = [
            line for line in lines if line.split == self.split or not (test_only or line.split == "test")
        ]
        for line, said in zip(
            lines, indexed.read_lines(lines, language, self.cache, self.progress), strict=True
        ):
            (corpus.test if line.split == self.split else corpus.training).extend(said)
        return corpus

    def _rhapsodie(self) -> Corpus:
        paths = sorted((self.data / "rhapsodie").glob("*.conllu"))
        read = partial(rhapsodie.read_recording, split=self.split)
        return sum(in_parallel(read, paths, "Reading Rhapsodie", self.progress), Corpus([], []))

    def _english_speech(self, test_only: bool) -> Corpus:
        split, corpus = self.split, Corpus([], [])
        clips = [
            clip
            for clip in english_speech.clips(self.data / "english")
            if (split == "test" or not clip.reaches("test")) and (clip.reaches(split) or not test_only)
        ]
        read = partial(english_speech.read_clip, cache=self.cache)
        for clip, said in zip(clips, in_parallel(read, clips, "Reading English", self.progress), strict=True):
            (corpus.test if clip.reaches(split) else corpus.training).extend(said)
        return corpus

    def _helsinki(self, test_only: bool) -> Corpus:
        corpus = Corpus([], [])
        training, held_out = helsinki.split_passages(self.data / "helsinki", self.split)
        for passages, part in [(held_out, corpus.test), ([] if test_only else training, corpus.training)]:
            for said in in_parallel(helsinki.read_passage, passages, "Reading Helsinki", self.progress):
                part.extend(said)
        return corpus

    def _calm_emodb(self) -> Corpus:
        """The emotions are differences from these takes, so the German average should be like them."""
        takes = emodb.read_emodb(self.data / emodb.FOLDER, self.cache, self.progress)
        calm = [replace(each, style="emodb", prompt=True) for each in takes if each.style == "neutral"]
        return Corpus([with_derived_events(each) for each in calm], [])
