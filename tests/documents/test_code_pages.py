import pytest

from melos_live.formats.documents.reading import document_text
from melos_live.text.decoding import StreamDecoder, decode

WESTERN, CYRILLIC = "cp1252 mac_roman cp850 iso8859_15", "cp1251 koi8_r cp866 mac_cyrillic iso8859_5"
TEXTS = {
    "Le ciel est, par-dessus le toit, si bleu. Là, près de la fenêtre, l'été décline.": WESTERN,
    "Ma sœur a déjà bu son café.": "cp1252 mac_roman iso8859_15",
    "Über allen Gipfeln ist Ruh, die Vögelein schweigen süß.": WESTERN,
    "¿Dónde está el niño? Mañana será otro día.": WESTERN,
    "Perché la città è così lontana?": WESTERN,
    "It’s late, “come in,” she said.": "cp1252 mac_roman",
    "Я вас любил: любовь ещё, быть может, в душе моей угасла не совсем.": CYRILLIC,
    "Привет, мир": CYRILLIC,
    "МОРОЗ И СОЛНЦЕ; день чудесный!": CYRILLIC,
    "Był wieczór, a słońce już zaszło za łąką.": "cp1250 iso8859_2",
    "Příliš žluťoučký kůň úpěl ďábelské ódy.": "cp1250 iso8859_2",
    "Σε γνωρίζω από την κόψη του σπαθιού την τρομερή": "cp1253",
    "Dağ başını duman almış, gümüş dere durmaz akar, güneş üç gün doğar.": "cp1254",
}


@pytest.mark.parametrize(
    ("text", "page"), [(text, it) for text, pages in TEXTS.items() for it in pages.split()]
)
def test_a_line_in_an_old_code_page_is_read(text, page):
    assert decode(text.encode(page)) == text


@pytest.mark.parametrize(
    "text",
    [
        "Søren García met Müller in São Paulo, at Škoda's café.",
        "20 m³ à 5 °C, ½ litre, £3, © 1999, n°4¹",
        "ÉTÉ À L’ŒIL",
        "é",
        "ôôô éééé ààà",
        "«Oui»dit-elle…Non—jamais.",
        "Þú ert það",
        "• Un\n• Deux†",
    ],
)
def test_windows_1252_stays_what_it_was(text):
    assert decode(text.encode("cp1252")) == text


def test_a_stray_byte_does_not_spoil_utf_8():
    assert decode("Déjà l'été ".encode() + b"\x92") == "Déjà l'été ’"


def test_a_stream_may_begin_in_ascii():
    decoder = StreamDecoder()
    lines = ["Chapter 1\n" * 1000, "Мороз и солнце,\n", "её день.\n"]
    assert [decoder.feed(line.encode("cp1251")) for line in lines] == lines


@pytest.mark.parametrize(
    ("data", "told"),
    [
        ("Déjà l'été".encode("mac_roman"), ["Mac Roman"]),
        ("古池や蛙飛び込む水の音、閑さや岩にしみ入る蝉の声".encode("shift_jis"), ["UTF-8"]),
        ("Déjà l'été".encode("cp1252"), []),
    ],
)
def test_a_guess_is_named(data, told):
    lines = []
    document_text(data, "a.txt", lines.append)
    assert len(lines) == len(told) and all(name in line for name, line in zip(told, lines, strict=True))
