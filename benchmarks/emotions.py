"""The emotions against real actors and each other: python benchmarks/emotions.py DATA"""

from collections.abc import Sequence
from functools import partial
from itertools import combinations, cycle
from pathlib import Path

import click
import numpy as np

from melos_live.formats.models.shipped import load_planner, shipped_model
from melos_live.prosody.manner import Manner
from melos_live.prosody.planner import Planner
from melos_live.text.reading import read_sentences
from melos_live.text.sentence import Sentence
from melos_live.text.written.moods import MOODS
from melos_live.training.corpora import emodb
from melos_live.training.corpora.cache import Cache
from melos_live.training.corpora.utterance import PITCH, Utterance
from melos_live.training.evaluation.emotion_figures import cross_validated, played_pitches, shape_correlation
from melos_live.training.prosody.emotions import PRIOR
from melos_live.training.prosody.shifts import Shift, measured_shift, played_shift
from melos_live.training.workers import quietly

ENGLISH_SENTENCES, SENTENCE_FOLDS, PLOTTED = 100, 5, 20


def english(data: Path) -> list[Sentence]:
    prompts = sorted((data / "english" / "slt").glob("*.txt"))[-ENGLISH_SENTENCES:]
    return [next(read_sentences(path.read_text("utf-8"), language="en")) for path in prompts]


def print_predictions(planner: Planner, takes: Sequence[Utterance], prior: float) -> None:
    for title, folds in (("Unseen actors", 1), ("Unseen actors and sentences", SENTENCE_FOLDS)):
        figures = cross_validated(shipped_model("de"), planner.styles, takes, folds, prior)
        own, neutral = np.mean(list(figures.values()), axis=0)
        each = ", ".join(f"{name} {r:.2f} ({base:.2f})" for name, (r, base) in figures.items())
        print(f"{title}: r {own:.3f}, neutral {neutral:.3f}. {each}")


def print_shifts(planner: Planner, takes: Sequence[Utterance], sentences: Sequence[Sentence]) -> None:
    def shown(shift: Shift) -> str:
        rate, pace, spread = np.exp([shift.rate, shift.pace, shift.spread])
        return f"key {shift.key:+5.1f} rate {rate:.2f} ({pace:.2f} with pauses) spread {spread:.2f}"

    german = list(dict.fromkeys(take.sentence for take in takes))
    for emotion in MOODS:
        print(f"{emotion:8} actors   {shown(measured_shift(emotion, takes))}")
        for name, own in (("German", german), ("English", sentences)):
            print(f"{'':8} {name:8} {shown(played_shift(planner, emotion, own))}")


def print_likeness(planner: Planner, sentences: Sequence[Sentence]) -> None:
    pitches = {style: [played_pitches(planner, own, style) for own in sentences] for style in planner.styles}
    alike = {
        (one, other): shape_correlation(list(zip(pitches[one], pitches[other], strict=True)))
        for one, other in combinations(pitches, 2)
    }
    for title, emotions in (("emotions", 2), ("other styles", 0)):
        pairs = sorted((r, pair) for pair, r in alike.items() if len(set(pair) & set(MOODS)) == emotions)
        least = ", ".join(f"{' and '.join(pair)} {r:.2f}" for r, pair in pairs[:3])
        print(f"On English, {title}: median r {np.median([r for r, _ in pairs]):.2f}; least alike {least}")
    one, other = min((pair for pair in alike if set(pair) <= set(MOODS)), key=alike.__getitem__)
    steps = []
    for at in np.linspace(0, 1, 5):
        manner = Manner(((one, 1 - at), (other, at)), variation=0.0)
        said = [np.array([s.pitch for p in planner.phrases(own, manner, 0) for s in p]) for own in sentences]
        steps.append(f"{shape_correlation(list(zip(said, pitches[other], strict=True))):.2f}")
    print(f"A morph from {one} to {other}, r with the latter: {', '.join(steps)}")


def print_marks(planner: Planner, sentences: Sequence[Sentence]) -> None:
    """In every style, on the first words of each sentence: an exclamation mark, and stars on an accent."""
    moved, lifted = [], []
    for style, sentence in zip(cycle(planner.styles), sentences):
        text = " ".join(word.text for word in sentence.words[:6])
        say = partial(planner.plan, manner=Manner(((style, 1.0),), variation=0.0), language="en")
        plain, exclaimed = say(f"{text}.").syllables, say(f"{text}!").syllables
        moved.append(
            np.mean([abs(one.pitch - other.pitch) for one, other in zip(plain, exclaimed, strict=True)])
        )
        for start, stop in {syllable.span for syllable in plain if syllable.accent}:
            marked = say(f"{text[:start]}*{text[start:stop]}*{text[stop:]}.").syllables
            pairs = zip(plain, marked, strict=True)
            lifted.append(
                max(new.pitch - old.pitch for old, new in pairs if old.span[0] == start and old.accent)
            )
    for title, semitones in (("An exclamation mark", moved), ("Stars", lifted)):
        print(f"{title}: {np.mean(semitones):.1f} semitones, at least {min(semitones):.1f}")


def plot(planner: Planner, takes: Sequence[Utterance], folder: Path) -> None:
    """For each emotion, twenty real takes (black) beside its style (red) and `neutral` (grey)."""
    from matplotlib.figure import Figure

    for emotion in MOODS:
        own, figure = [take for take in takes if take.style == emotion], Figure((20, 11), layout="tight")
        chosen = [own[at * len(own) // PLOTTED] for at in range(PLOTTED)]
        for axes, take in zip(figure.subplots(4, PLOTTED // 4, sharey=True).flat, chosen, strict=True):
            made = (played_pitches(planner, take.sentence, style) for style in ("neutral", emotion))
            for pitches, colour in zip((*made, take.observed[:, PITCH]), ("0.8", "r", "k"), strict=True):
                axes.plot(pitches - np.nanmean(pitches), ".-", color=colour)
            texts = [syllable.text for word in take.sentence.words for syllable in word.syllables]
            axes.set_xticks(range(len(texts)), texts, rotation=90)
            axes.set_title(f"{emotion}, actor {take.speaker}")
        figure.savefig(folder / f"{emotion}.png", dpi=70)


@click.command(help=__doc__)
@click.argument("data", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.option("--cache", type=click.Path(file_okay=False, path_type=Path), help="Keeps the pitch tracks.")
@click.option("--plots", type=click.Path(exists=True, file_okay=False, path_type=Path), help="For pictures.")
@click.option("--prior", default=PRIOR, help="The shrinkage to cross-validate.")
def main(data: Path, cache: Path | None, plots: Path | None, prior: float) -> None:
    planner, sentences = load_planner(), english(data)
    takes = emodb.read_emodb(data / emodb.FOLDER, Cache(cache), quietly)
    if plots:
        plot(planner, takes, plots)
    print_shifts(planner, takes, sentences)
    print_likeness(planner, sentences)
    print_marks(planner, sentences)
    print_predictions(planner, takes, prior)


if __name__ == "__main__":
    main()
