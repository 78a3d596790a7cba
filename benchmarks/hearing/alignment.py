"""The aligner against the word times of real speech, and how well it tells a wrong transcript.

    python benchmarks/hearing/alignment.py DATA [--clips 50] [--voices slt de/emodb ru/nsh] [--tuning]

Its constants were chosen on the ARCTIC voices, the first 50 clips of LJ Speech and the French prompts in
even places, which --tuning shows. The test is the clips from the 51st on and the prompts in odd places.
The English times are machine-made. An edge is the start or the end of a word; "even" is the share of edges
within 50 ms when all syllables are given one length.
French needs Debian's asterisk-core-sounds-fr and -fr-wav, which have no word times: there the true
boundaries are the joins between prompts, trimmed of silence and laid end to end.
So are they for the folders of speech/, but for EmoDB: its edges are those of the syllables that its authors
labelled, in the takes where they count as many as we do.
"""

import argparse
import gzip
import re
import time
from dataclasses import dataclass
from difflib import SequenceMatcher
from itertools import accumulate, pairwise
from pathlib import Path

import numpy as np

from melos_live.errors import InputError
from melos_live.formats.audio import read_audio
from melos_live.formats.praat.textgrid import read_tiers
from melos_live.hearing.alignment.aligner import align
from melos_live.text.reading import read_sentences
from melos_live.training.text.restoring import restore

PROMPTS = Path("/usr/share/asterisk/sounds/fr_CA_f_June")
PROMPT_TEXTS = Path("/usr/share/doc/asterisk-core-sounds-fr/core-sounds-fr.txt.gz")
JOINED = 5
HEADINGS = "voice            clips  refused  wrong refused    speed   edges   50 ms   20 ms   median    even"


@dataclass
class Clip:
    """`starts` and `ends` give a true time for some of the words, by their place in `sentences`."""

    samples: np.ndarray
    rate: int
    sentences: list
    starts: dict
    ends: dict
    syllables: tuple = ()


def words_of(sentences):
    return [word for sentence in sentences for word in sentence.words]


def english(folder, first, count):
    for audio in sorted(folder.glob("*.opus"))[first : first + count]:
        sentences = list(read_sentences(audio.with_suffix(".txt").read_text(), language="en"))
        timed = [word for word in read_tiers(audio.with_suffix(".TextGrid"))["words"] if word.text]
        written = [word.text.lower() for word in words_of(sentences)]
        blocks = SequenceMatcher(None, written, [word.text for word in timed], False).get_matching_blocks()
        pairs = {ours + step: timed[theirs + step] for ours, theirs, size in blocks for step in range(size)}
        starts, ends = ({at: word[edge] for at, word in pairs.items()} for edge in (0, 1))
        yield Clip(*read_audio(audio), sentences, starts, ends)


def prompts(parity):
    lines = re.findall(
        r"^([\w/-]+): *(\w[^\n(\[]*)$", gzip.decompress(PROMPT_TEXTS.read_bytes()).decode(), re.M
    )
    for name, text in lines[parity::2]:
        if (audio := PROMPTS / f"{name}.wav").exists():
            yield *read_audio(audio), list(read_sentences(text, language="fr"))


def indexed(data, voice, count):
    """`count` lines from all over the corpus, each with its file."""
    folder, code = data / "speech" / voice, voice.split("/")[0]
    rows = [line.split("\t") for line in (folder / "index.tsv").read_text().splitlines()[1:]]
    for name, _, text, *_ in rows[1 :: max(len(rows) // count, 1)][:count]:
        sentences = list(read_sentences(restore(text, code, data) if code == "es" else text, language=code))
        yield folder / name, (*read_audio(folder / name), sentences)


def labelled(audio, part):
    true = [it for it in read_tiers(audio.with_suffix(".TextGrid"))["syllables"] if it.text]
    agree = len(true) == sum(len(word.syllables) for word in words_of(part[2]))
    return Clip(*part, {}, {}, tuple(true) * agree)


def trimmed(samples, rate):
    """From the first to the last 10 ms within 30 dB of the loudest."""
    step = rate // 100
    powers = (samples[: len(samples) // step * step].reshape(-1, step) ** 2).mean(axis=1)
    loud = np.flatnonzero(powers > powers.max() / 1000)
    return samples[loud[0] * step : (loud[-1] + 1) * step]


def joined(parts, count):
    parts = [parts[at] for at in np.random.default_rng(0).permutation(len(parts))]
    for first in range(0, len(parts) - JOINED + 1, JOINED)[:count]:
        sounds, rates, texts = zip(*parts[first : first + JOINED], strict=True)
        sounds = list(map(trimmed, sounds, rates))
        places = list(accumulate(len(words_of(text)) for text in texts))[:-1]
        joins = np.cumsum([len(sound) for sound in sounds])[:-1] / rates[0]
        starts = dict(zip(places, joins, strict=True))
        ends = {place - 1: join for place, join in starts.items()}
        sentences = [sentence for text in texts for sentence in text]
        yield Clip(np.concatenate(sounds), rates[0], sentences, starts, ends)


def misses(clip, times):
    stops = list(accumulate((len(word.syllables) for word in words_of(clip.sentences)), initial=0))
    return [
        *(abs(times[stops[at]][0] - start) for at, start in clip.starts.items()),
        *(abs(times[stops[at + 1] - 1][1] - end) for at, end in clip.ends.items()),
        *(
            abs(found[edge] - true[edge])
            for found, true in zip(times, clip.syllables, strict=False)
            for edge in (0, 1)
        ),
    ]


def evenly(clip):
    """The baseline: syllables of one length."""
    count = sum(len(word.syllables) for word in words_of(clip.sentences))
    edges = np.linspace(0, len(clip.samples) / clip.rate, count + 1)
    return list(pairwise(edges))


def aligned(samples, rate, sentences):
    try:
        return align(samples, rate, sentences)
    except InputError:
        return None


def report(name, clips):
    started = time.process_time()
    found = [aligned(clip.samples, clip.rate, clip.sentences) for clip in clips]
    speed = sum(len(clip.samples) / clip.rate for clip in clips) / (time.process_time() - started)
    # The wrong transcript is the hardest to tell: that of the clip next in length.
    ranked = sorted(clips, key=lambda clip: len(clip.samples))
    wrong = [
        aligned(clip.samples, clip.rate, other.sentences)
        for clip, other in zip(ranked, [*ranked[1:], ranked[-2]], strict=True)
    ]
    line = f"{name:16}{len(clips):6}{found.count(None):9}{wrong.count(None):15}{speed:8.0f}x"
    even = np.array([miss for clip in clips for miss in misses(clip, evenly(clip))]).round(6)
    if len(even):
        # Every boundary of a refused clip counts as missed.
        errors = [
            miss if times else np.inf
            for clip, times in zip(clips, found, strict=True)
            for miss in misses(clip, times or evenly(clip))
        ]
        errors = np.round(errors, 6)
        line += f"{len(errors):8}{np.mean(errors <= 0.05):8.1%}{np.mean(errors <= 0.02):8.1%}"
        line += f"{1000 * np.median(errors):6.0f} ms{np.mean(even <= 0.05):8.1%}"
    print(line, flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("data", type=Path)
    parser.add_argument("--clips", type=int, default=50, help="of each voice")
    parser.add_argument("--voices", nargs="+", default=["ljspeech", "french"])
    parser.add_argument("--tuning", action="store_true", help="use the clips that it was tuned on")
    options = parser.parse_args()
    print(HEADINGS)
    for voice in options.voices:
        if "/" in voice:
            lines = list(indexed(options.data, voice, options.clips))
            if voice == "de/emodb":
                report(voice, [labelled(*line) for line in lines])
            else:
                report(voice, [Clip(*part, {}, {}) for _, part in lines])
                report("  joined", list(joined([part for _, part in lines], options.clips)))
        elif voice != "french":
            report(
                voice,
                list(english(options.data / "english" / voice, 0 if options.tuning else 50, options.clips)),
            )
        elif PROMPTS.is_dir():
            parity = int(not options.tuning)
            report(
                "french, joined",
                list(joined([it for it in prompts(parity) if len(it[0]) < 4 * it[1]], options.clips)),
            )
            report("french prompts", [Clip(*prompt, {}, {}) for prompt in prompts(parity)])
        else:
            print("french: install asterisk-core-sounds-fr and asterisk-core-sounds-fr-wav")


if __name__ == "__main__":
    main()
