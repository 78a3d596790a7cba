"""Song sheets and plays give what is sung or said, and other texts lose nothing."""

import pytest

from melos_live.cli.voice_setup import setup_of
from melos_live.formats.documents.reading import document_text
from melos_live.formats.show.values import Show
from melos_live.live import events
from melos_live.live.clock import VirtualClock
from melos_live.live.engine import Engine
from melos_live.text.notices import notices
from melos_live.text.sheets.pages import Sheet
from tests.live.fakes import Recorder
from tests.text.spoken import words

SUNG = "A boat comes in Am I too late"
SHEETS = [
    "Capo 3\n\n[Verse 1]\nA      E/G#   F#m\nA boat comes in\n\n[Chorus]\nD\nAm I too late (x2)\n",
    "Key: G\nIntro: G C | D7 x2\n\nVerse 1:\n  G\tC\nA boat comes in\nBridge\nAm\nAm I too late 2x",
    "G C\nA boat comes in\nD G\nAm I too late\n",
    "Bb   F♯m7(b5)  (Csus4)\nA boat comes in\ne|---0---2h3---|\nB|---1---------|\nN.C.  H7\nAm I too late\n",
    "DO     SOL7  LAm\nA boat comes in\nFA\nAm I too late\n",
    "# mine\n{t: Tide}\n{capo: 2}\n{soc}\n[G]A boat [Bbmaj7#11]co[D/F♯]mes in\n{eoc}\n{c: Softly}\n"
    "{sot}\nslide up\n{eot}\n{start_of_verse: Two}\n[N.C.]Am I too [H7]late\n{end_of_verse}\n",
    "[Verse 1: Ann & Bo]\nA boat comes in\n\n(Chorus)\nAm I too late\n\n[Guitar Solo]\n",
    "1. Strophe\nA boat comes in\n\nRefrain: Am I too late\n",
    "ACT I\n\nSCENE 2. A quay.\n\nEnter NORA.\n\nNORA. A boat\n\nOLD MAN (rising). comes in\n\nNORA: Am I\n\n"
    "JÖRG\n(aside)\ntoo late [Exit.]\n",
    "Nora: A boat\nIvo: comes (he points) in\nNora: Am I too late\n",
    "NORA: A boat comes in\nIVO: Am I too late",
    "INT. QUAY - DAY\n\n     NORA\n  A boat\n\n     IVO (V.O.)\n  comes in\n\n"
    "     NORA (CONT'D)\n  Am I too late",
    "ÉLISE, à part. — A boat\nVALÈRE. — comes in\nÉLISE. — Am I too late\n",
    "*NORA*: A boat\n\n*IVO*: comes in\n\n*NORA*: (*softly*) Am I too late",
    "G\nA boat\nC\ncomes in\nG\nAm I too late",
    "a   d   E7\nA boat comes in\nC  G  a\nAm I too late",
    "[Chorus] A boat comes in Am I too late",
    "NORA. A boat comes in\n(A bell.)\nIVO. Am I too late",
    "Nora: A boat comes in\nIvo: Am I too late?",
]
PROSE = [
    "Sea: the name we love\nSky: the blue above\nSea: again we sing",
    "Monday: Rain.\nTuesday: Sun.",
    "THE TIDE\nDoes it come in?\n\nTHE MOON\n(for Nora)\nIt goes down.",
    "A\nboat comes in.\nAm\nI late?",
    "Am Abend kam er.\nA man came.\nEm and Ed came too.",
    "A\nApple\nB\nBall\nC\nCat\nD\nDog",
    "A B C D E F G\nH I J K L M N",
    "C# Bb Am",
    "La La La\nwe sing\nDo Re Mi\nagain",
    "Nora said: go.\nIvo said: stay.\nNora said: no.",
    "Nora. That was her name.\nShe came (late) by boat.",
    "NOTE: it leaks.\nWARNING: it sinks.\nNOTE: swim.",
    "THE TIDE\nIt comes in.\n\nTHE MOON\nIt goes down.",
    "I. The tide\nII. The moon\nI. Again",
    "Mr. Ames came.\nDr. Bell left.\nMr. Ames sat.\nDr. Bell ran.",
    "From: Nora\nTo: Ivo\nFrom: Ivo\nTo: Nora",
    "Water\nBridge\nStone",
    "Yes. I said so.\nNo. You did not.\nYes. I did.\nNo. Never.",
    "Vitamin\nB12\nis good.",
    "{anger: 0.5}\nGo away.",
]


def said(text):
    return " ".join(word.text for word in words(text, "en"))


@pytest.mark.parametrize("sheet", SHEETS)
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_a_sheet_gives_its_words_at_their_places(sheet, newline):
    sheet = sheet.replace("\n", newline)
    assert said(sheet) == SUNG
    assert [sheet[slice(*word.span)] for word in words(sheet, "en")][:2] == ["A", "boat"]
    assert len(notices(sheet, "en")) == 1


@pytest.mark.parametrize("text", PROSE)
def test_other_texts_lose_nothing(text):
    assert Sheet().heard(text) == text
    assert notices(text, "en") == []


def test_the_notice_names_what_is_left_out_and_the_chords():
    assert notices(SHEETS[0]) == [
        "The text's chords, section labels and directions are left out. "
        "Its chords begin A E/G# F#m D; `chords` plays them."
    ]


def test_a_row_of_chords_parts_no_paragraph_and_a_speaker_does():
    assert "\n\n" not in Sheet().heard(SHEETS[2]).replace(" ", "")
    assert Sheet().heard(SHEETS[10]).replace(" ", "") == "Aboatcomesin\n\nAmItoolate"


@pytest.mark.parametrize("size", [7, 3000, 10**6])
def test_a_long_play_is_the_same_in_any_pieces(size):
    play = SHEETS[9] * 400
    heard = "".join(Sheet().pages(play[at : at + size] for at in range(0, len(play), size)))
    assert len(heard) == len(play) and heard.split() == SUNG.split() * 400


@pytest.mark.parametrize("command", ["say", "type"])
@pytest.mark.parametrize("sheet", [SHEETS[0], SHEETS[5], SHEETS[8]])
async def test_a_voice_says_once_what_it_leaves_out(sheet, command):
    async with Engine(clock=(clock := VirtualClock()), lang="en", loop=command == "say") as engine:
        heard = Recorder(engine)
        engine.send("main", command, sheet)
        clock.advance(20)
        assert [it.text for it in heard.of(events.WordEvent)][:8] == SUNG.split()
        assert len(heard.of(events.ErrorEvent)) == 1


def cues(*texts):
    return "".join(f"{at}\n00:00:0{at},000 --> 00:00:0{at},900\n{it}\n\n" for at, it in enumerate(texts, 1))


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.lrc", "[Intro]\n[00:01.00]A boat comes in\n[00:03.00][Chorus 2]\n[00:04.00]Am I too late"),
        ("a.lrc", "[00:01.00]v1: <00:01.00>A boat comes in\n[00:04.00]F: Am I too late"),
        (
            "a.srt",
            cues("ÅSA: A boat", "- IVO: comes in\n- MAN 2 (off): Am I", "(sighs)\n<i>ИВАН: too late</i>"),
        ),
        ("a.srt", cues("Nora: A boat", "Ivo: comes in", "Nora:\nAm I too late")),
    ],
)
def test_timed_texts_lose_their_names_and_labels(name, text):
    told = []
    assert said(document_text(text.encode(), name, told.append)) == SUNG
    assert len(told) == 1 and "left out" in told[0]


def test_a_subtitle_keeps_a_word_before_a_colon():
    assert said(document_text(cues("Listen: a boat", "comes (at last) in").encode(), "a.srt")) == (
        "Listen a boat comes at last in"
    )


@pytest.mark.parametrize(
    ("sheet", "chords"),
    [(SHEETS[0], "A E/G# F#m D"), (SHEETS[4], "C G7 Am F"), ("B   H7/A\nla la", "Bb B7/A")],
)
def test_a_sheet_feeds_the_chords(tmp_path, sheet, chords):
    (path := tmp_path / "song.txt").write_text(sheet, encoding="utf-8")
    assert setup_of(Show(overrides={"chords": str(path)})).controls["chords"] == chords
