"""Each language's speech, split into what is trained on and what is held out."""

from functools import partial
from pathlib import Path

from melos_live.errors import InputError
from melos_live.training.corpora import english_speech, helsinki, rhapsodie
from melos_live.training.corpora.utterance import Corpus, Split
from melos_live.training.workers import Progress, in_parallel

FOLDERS = {"fr": ("rhapsodie",), "en": ("english", "helsinki")}


def has_corpus(data: Path, language: str) -> bool:
    return all((data / folder).is_dir() for folder in FOLDERS[language])


def read_corpus(
    data: Path, language: str, progress: Progress, *, split: Split = "test", test_only: bool = False
) -> Corpus:
    if not has_corpus(data, language):
        needed = " and ".join(f"{folder}/" for folder in FOLDERS[language])
        raise InputError(f"{data} does not hold {needed}. Give the folder that the corpora are in.")
    if language == "fr":
        paths = sorted((data / "rhapsodie").glob("*.conllu"))
        read_one = partial(rhapsodie.read_recording, split=split)
        return sum(in_parallel(read_one, paths, "Reading Rhapsodie", progress), Corpus([], []))
    corpus = Corpus([], [])
    clips = [
        clip
        for clip in english_speech.clips(data / "english")
        if (split == "test" or not clip.reaches("test")) and (clip.reaches(split) or not test_only)
    ]
    read = in_parallel(english_speech.read_clip, clips, "Reading English speech", progress)
    for clip, utterances in zip(clips, read, strict=True):
        (corpus.test if clip.reaches(split) else corpus.training).extend(utterances)
    training, held_out = helsinki.split_passages(data / "helsinki", split)
    for passages, part in [(held_out, corpus.test), ([] if test_only else training, corpus.training)]:
        for utterances in in_parallel(helsinki.read_passage, passages, "Reading Helsinki", progress):
            part.extend(utterances)
    return corpus
