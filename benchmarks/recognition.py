"""How well `--lang auto` tells languages apart, on text unlike any that it was trained on.

    python benchmarks/recognition.py [--count 500] [--tuning]

Sayings come from Debian's fortunes, fortunes-de, -es, -it, -ru, -pl, -br, -cs and -bg; messages from the
programs' translations in /usr/share/locale. Neither is pure: some lines are in another language than their
file. Constants were chosen on the half that --tuning shows, and the other half is the test.
"""

import argparse
import gettext
import random
import re
import time
import zlib
from pathlib import Path

from melos_live.text.detection import detect_language
from melos_live.text.languages import LANGUAGES
from melos_live.text.notices import notices
from melos_live.text.written.scanning import scan

FORTUNES, LOCALES = Path("/usr/share/games/fortunes"), Path("/usr/share/locale")
SAYINGS = {
    "en": ("literature", "love", "people", "wisdom"),
    "de": ("de/zitate", "de/witze", "de/sprichworte"),
    "es": ("es/*.fortunes",),
    "it": ("it/italia", "it/zuse", "it/leggi"),
    "ru": ("ru/love", "ru/life", "ru/book", "ru/art"),
    "pt": ("brasil",),
    "pl": ("pl/dowcipy", "pl/pratchett"),
    "cs": ("cs/citace", "cs/murphy"),
    "bg": ("bg/bgproverb", "bg/intauthors"),
}
OTHERS = ("pt", "pl", "sv", "tr", "el", "uk", "cs", "bg", "da", "fi", "hu", "ro", "ca", "id")
PROSE = re.compile(r"[¿¡]?[^\W\d_](?:[^\W\d_]|[ ,'’])+[.!?]")


def sayings(code):
    for pattern in SAYINGS.get(code, ()):
        for path in sorted(FORTUNES.glob(pattern)):
            for saying in path.read_text(errors="replace").split("\n%\n"):
                yield re.split(r"\n\s+--", saying)[0]


def messages(code):
    for path in sorted(LOCALES.glob(f"{'fr' if code == 'en' else code}/LC_MESSAGES/*.mo")):
        if not path.name.startswith("iso"):
            try:
                with path.open("rb") as file:
                    catalogue = gettext.GNUTranslations(file)._catalog
            except (OSError, ValueError, IndexError):
                continue
            pairs = [pair for pair in catalogue.items() if isinstance(pair[0], str) and pair[0] != pair[1]]
            yield from (english if code == "en" else translated for english, translated in pairs)


def sentences(texts, options):
    found = {each for text in texts for each in re.split(r"(?<=[.!?]) ", " ".join(text.split()))}
    kept = sorted(
        each
        for each in found
        if PROSE.fullmatch(each) and each.count(" ") >= 4 and zlib.crc32(each.encode()) % 2 == options.tuning
    )
    return random.Random(0).sample(kept, min(len(kept), options.count))


def share(truths):
    truths = list(truths)
    return f"{sum(truths) / len(truths):9.1%}" if truths else " " * 9


def report(code, kind, texts):
    told = [" ".join(notices(text)) for text in texts]
    line = f"{code:3}{kind:9}{len(texts):6}{share('--lang' in each for each in told)}"
    if code not in LANGUAGES:
        return line + share(f"--lang {code}" in each for each in told)
    words = [[word.text for word in scan(text, False)] for text in texts]
    started = time.process_time()
    alone = [detect_language(each, None) == code for each in words]
    spent = (time.process_time() - started) / len(words)
    others = [other for other in LANGUAGES if other != code]
    return (
        f"{line}{'':9}{share(alone)}"
        + share(right for right, each in zip(alone, words, strict=True) if len(each) <= 6)
        + share(detect_language(each, others[at % len(others)]) == code for at, each in enumerate(words))
        + share(detect_language(each[:2], code) == code for each in words)
        + share(detect_language(each[:2], None) == code for each in words)
        + f"{1e6 * spent:6.0f} µs"
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--count", type=int, default=500, help="sentences of each language and kind")
    parser.add_argument("--tuning", action="store_true", help="use the half that it was tuned on")
    options = parser.parse_args()
    print(f"{'':12} count   warned    named    alone 5-6 word   switch  2 stays  2 alone      CPU")
    for code in (*LANGUAGES, *OTHERS):
        for source in (sayings, messages):
            if texts := sentences(source(code), options):
                print(report(code, source.__name__, texts), flush=True)


if __name__ == "__main__":
    main()
