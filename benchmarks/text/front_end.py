"""Times the reading of text, in CPU time: python benchmarks/text/front_end.py"""

import resource
import statistics
import time

import melos_live
from melos_live.text.reading import read_sentences, warm_up

SENTENCES = {
    "en": [
        "The old fisherman lives by the harbour, and every morning he "
        "walks slowly down to mend his torn brown nets.",
        "Nobody in the village could remember a winter so long, or a spring "
        "that came with such sudden heavy rain.",
        "She read the letter twice, folded it with care, and put it away "
        "behind the clock on the kitchen shelf.",
        "When the orchestra finally stopped playing, we heard the wind "
        "outside and a dog barking far across the empty fields.",
        "My brother says that the bridge was built in one summer by forty men who had never seen a river.",
    ],
    "fr": [
        "Le vieux pêcheur habite près du port, et chaque matin il descend "
        "lentement pour réparer ses grands filets tout déchirés.",
        "Personne au village ne se souvenait d'un hiver si long, ni d'un "
        "printemps venu avec des pluies aussi soudaines.",
        "Elle a lu la lettre deux fois, puis elle est allée la ranger "
        "derrière la pendule de la petite cuisine.",
        "Quand les musiciens cessent enfin de jouer, nous entendons le "
        "vent dehors et un chien qui aboie dans les champs.",
        "Mon frère raconte que ce pont fut construit en un seul été par "
        "quarante hommes venus de la montagne voisine.",
    ],
}


def seconds(work, *arguments, **options):
    start = time.process_time()
    result = work(*arguments, **options)
    return time.process_time() - start, result


def read(text):
    return list(read_sentences(text))


def main():
    warm_up()
    for language, sentences in SENTENCES.items():
        read(sentences[0][:12])
        new = statistics.median(seconds(read, sentence)[0] for sentence in sentences)
        again = statistics.median(seconds(read, sentence)[0] for sentence in sentences * 20)
        print(
            f"20 words, {language}: {1000 * new:.1f} ms, and {1000 * again:.1f} ms once its words are known"
        )
    melos_live.plan("Ready.", lang="en")
    texts = {
        "prose": " ".join(SENTENCES["en"] * 12),
        "digits": "3141592653" * 150,
        "numbers": "271828182845 " * 60,
    }
    for name, text in texts.items():
        spent, plan = seconds(melos_live.plan, text, lang="en", seed=1)
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
        print(f"{name}: {1000 * spent / len(plan.syllables):.2f} ms a syllable; peak {peak:.0f} MB")


if __name__ == "__main__":
    main()
