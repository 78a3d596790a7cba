"""How many of a speaking voice's words a recogniser gets wrong.

    python benchmarks/sound/understanding.py DATA [--sounds speech natural] [--split dev] [--sung]

The recogniser is openai/whisper-base, which needs `pip install torch transformers`; the product does not.
English sentences are ARCTIC prompts, and French ones are from the GSD treebank, without names or figures.
"""

import argparse
import ctypes
import lzma
import re
import sys
import time
from pathlib import Path

import numpy as np
import soundfile
import soxr
import torch
from transformers import WhisperForConditionalGeneration, WhisperProcessor, logging

import melos_live
from melos_live.sound.catalogue import SOUNDS
from melos_live.sound.offline import sound_blocks
from melos_live.text.languages import language_named
from melos_live.text.phonetics import espeak

sys.path.insert(0, str(Path(__file__).parents[1]))
from word_errors import mistakes, words_of

RATE = 16_000
RECOGNISER = "openai/whisper-base"
SUNG = {"scale": "D dorian", "tempo": 0.7, "key": 57}


def is_plain(text):
    return 7 <= len(text.split()) <= 14 and text[-1] == "." and not re.search(r"\d|[()«\"]|.[A-ZÉ]", text)


def sentences(data, language, split, count):
    """Each with a person's recording of it, if there is one."""
    if language == "en":
        prompts = sorted(
            (data / "english" / "bdl").glob("arctic_a*.txt" if split == "dev" else "arctic_b*.txt")
        )
        found = [(path.read_text("utf-8").strip(), path.with_suffix(".opus")) for path in prompts]
    else:
        with lzma.open(data / "treebanks" / f"fr_gsd-{split}.conllu.xz", "rt", encoding="utf-8") as file:
            found = [(line[9:].strip(), None) for line in file if line.startswith("# text = ")]
    plain = [each for each in found if is_plain(each[0])]
    return plain[:: max(len(plain) // count, 1)][:count]


def espeak_alone(text, language):
    library = espeak._library()
    library._use(language_named(language).voice)
    library._speak(text.encode())
    return soxr.resample(np.frombuffer(bytes(library._sound), ctypes.c_int16) / 32768, library._rate, RATE)


class Recogniser:
    def __init__(self):
        logging.set_verbosity_error()
        logging.disable_progress_bar()
        self._processor = WhisperProcessor.from_pretrained(RECOGNISER)
        self._model = WhisperForConditionalGeneration.from_pretrained(RECOGNISER).eval()

    def __call__(self, samples, language):
        features = self._processor(samples, sampling_rate=RATE, return_tensors="pt").input_features
        with torch.inference_mode():
            longest = 12 + round(8 * len(samples) / RATE)
            tokens = self._model.generate(
                features, language=language, task="transcribe", max_new_tokens=longest
            )
        return self._processor.batch_decode(tokens, skip_special_tokens=True)[0].strip()


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("data", type=Path)
    parser.add_argument("--sounds", nargs="+", default=["person", "espeak", "speech", "natural"])
    parser.add_argument("--languages", nargs="+", default=["en", "fr"], choices=["en", "fr"])
    parser.add_argument("--split", choices=["dev", "test"], default="test")
    parser.add_argument("--sentences", type=int, default=20)
    parser.add_argument("--sung", action="store_true", help=f"with {SUNG}")
    parser.add_argument("--show", action="store_true", help="print what was heard")
    options, recognise = parser.parse_args(), Recogniser()
    for language in options.languages:
        chosen = sentences(options.data, language, options.split, options.sentences)
        for sound in options.sounds:
            if sound == "person" and not chosen[0][1]:
                continue
            if sound in SOUNDS:
                SOUNDS[sound].check()
                SOUNDS[sound].load()
            wrong = total = making = seconds = 0
            for text, recording in chosen:
                started = time.perf_counter()
                if sound in SOUNDS:
                    plan = melos_live.plan(text, lang=language, seed=1, **SUNG if options.sung else {})
                    samples = np.concatenate(list(sound_blocks(plan, RATE, sound)))
                else:
                    samples = (
                        soundfile.read(recording)[0] if sound == "person" else espeak_alone(text, language)
                    )
                making, seconds = making + time.perf_counter() - started, seconds + len(samples) / RATE
                heard = recognise(samples, language)
                wrong, total = wrong + mistakes(words_of(text), words_of(heard)), total + len(words_of(text))
                if options.show:
                    print(f"    {text}\n  > {heard}")
            speed = f"; made {seconds / making:.1f} times as fast as it plays" if sound in SOUNDS else ""
            print(f"{language} {sound:8} {wrong / total:.1%} of {total} words wrong{speed}", flush=True)


if __name__ == "__main__":
    main()
