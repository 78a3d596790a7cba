"""What a writer marks in a text: moods, focus, paragraphs, and light markup."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from melos_live.text.written.moods import mood_after, mood_problem
from melos_live.text.written.paragraphs import closes_paragraph, opens_paragraph
from melos_live.text.written.scanning import scan
from melos_live.text.written.splitting import is_cut, sentence_end, text_ahead


def spans(text, verse=False):
    start = 0
    while start < len(text):
        end = sentence_end(text, start, verse=verse)
        assert start < end
        yield start, end
        start = end


def written(text):
    return " ".join(word.text for word in scan(text, False))


def sentences(text):
    return [said for start, end in spans(text) if (said := written(text[start:end]))]


def test_a_mood_holds_from_its_mark_and_is_not_spoken():
    found = scan("One {anger} two{JOY = 0.5, fear}three {} four {sadness 0,3}", False, (("fear", 1.0),))
    assert [(word.text, word.mood) for word in found] == [
        ("One", (("fear", 1.0),)),
        ("two", (("anger", 1.0),)),
        ("three", (("joy", 0.5), ("fear", 1.0))),
        ("four", None),
    ]
    assert mood_after("Go {joy} on {sadness 0,3}.", None) == (("sadness", 0.3),)
    assert mood_after("Go on.", (("joy", 1.0),)) == (("joy", 1.0),)


@pytest.mark.parametrize("text", ["{now}", "{anger is a gift}", "{joyful noise}", "{a, b}"])
def test_other_braces_are_text(text):
    assert written(text) == text.strip("{}").replace(",", "")
    assert mood_problem(text) is None


@pytest.mark.parametrize(
    ("mark", "advice"),
    [
        ("{angry}", "{anger}?"),
        ("{sad=0.5}", "{sadness}?"),
        ("{anger=lots}", "0 to 2"),
        ("{joy=50}", "0 to 2"),
        ("{joy=-1}", "0 to 2"),
        ("{joy=}", "0 to 2"),
    ],
)
def test_a_mistyped_mood_gets_one_line_and_changes_nothing(mark, advice):
    assert advice in mood_problem(f"Go {mark} now.")
    assert mood_after(mark, None) is None


def test_a_mark_on_its_own_line_makes_no_paragraph_and_one_half_written_is_not_spoken():
    assert sentences("the sea\n{fear}\nis calm") == ["the sea is calm"]
    assert written("the sea {fear=0.5 ") == "the sea"


@pytest.mark.parametrize(
    ("text", "focus"),
    [
        ("I said NEVER again", ["NEVER"]),
        ("I *said* _so_, <em>twice</em>", ["said", "so", "twice"]),
        ("I SAID NEVER AGAIN", []),
        ("I saw NASA, the BBC, Louis XIV and R2-D2", []),
        ("C'est l'AMOUR de ma vie", ["l'AMOUR"]),
        ("my_file_name", []),
    ],
)
def test_focus(text, focus):
    assert [word.text for word in scan(text, False) if word.focus] == focus


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("verse", [False, True])
def test_paragraphs(line_end, verse):
    text = "One. Two.\nThree. {joy}\n\nFour.\n# Five\nSix. Seven.".replace("\n", line_end)
    closes = [
        closes_paragraph(text[start:end], text_ahead(text, end, verse=verse)) for start, end in spans(text)
    ]
    assert closes == [False, False, True, True, True, False, True]
    assert [opens_paragraph(text[start:end]) for start, end in spans(text)][1:4] == [False, False, True]
    assert text_ahead("One.", 4, complete=False) == ""


MARKUP = [
    ("See [the score](https://example.org/a_(b).pdf) now.", ["See the score now"]),
    ("# Night\nThe sea is calm.\n## Day\nnobody came", ["Night", "The sea is calm", "Day", "nobody came"]),
    (
        "Things\n- red stones\n* cold\n  water\n+ [x] rope\nDone",
        ["Things", "red stones", "cold water", "rope", "Done"],
    ),
    ("1. **Listen** first\n2. Then sing", ["1 Listen first", "2 Then sing"]),
    ("a) one b) two • three", ["a one", "b two", "three"]),
    ("---\ntitle: Rain. Again\n---\n> `Out` we go ![a door](a.png)\n\n***", ["Out we go"]),
    ("Run\n```python\nx = 1.\n\nY = 2\n```\nit\n```\nnow\n```", ["Run it now"]),
    ("| a | b |\n|---|:-:|\n| c | d |\n", ["a b", "c d"]),
    (
        "1\n00:00:01,000 --> 00:00:03,500\nThe sea.\n\n2\n00:00:04,000 --> 00:00:06,000\nNo.",
        ["The sea", "No"],
    ),
    ("[ti:Song]\n[00:12.50]Down by\n[00:14.00]the river", ["Down by", "the river"]),
    ("[Am]Down by the ri[F]ver I [C#m7/G]sing", ["Down by the river I sing"]),
    ("M^{me} Roy, le 1^{er} mai", ["Mme Roy le 1er mai"]),
]


@pytest.mark.parametrize(("text", "said"), MARKUP)
def test_markup_gives_its_words(text, said):
    assert sentences(text) == said
    assert sentences(text.replace("\n", "\r\n")) == said
    assert not any(is_cut(text, start, end) for start, end in spans(text))


@pytest.mark.parametrize(("text", "said"), MARKUP)
def test_markup_that_arrives_letter_by_letter_gives_the_same(text, said):
    start, found = 0, []
    for length in range(1, len(text) + 1):
        if (end := sentence_end(text[:length], start, complete=False)) is not None:
            found.append(written(text[start:end]))
            start = end
    assert list(filter(None, [*found, *sentences(text[start:])])) == said


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("We are #1 at 12:30 if a < b [sic](really)", "We are #1 at 12:30 if a b sic really"),
        ("[12:30] [B]ut why", "12:30 But why"),
        ("Take option [A] now", "Take option A now"),
        (f"{'word ' * 12}end\n- or so", f"{'word ' * 12}end or so"),
        ("The\n# of cats", "The of cats"),
    ],
)
def test_prose_is_not_taken_for_markup(text, said):
    assert sentences(text) == [said]


@pytest.mark.parametrize("text", ["We [open](https://example.com/a?", 'We <a href="https://example.com/a?'])
@pytest.mark.parametrize("more", ["", " Nora"])
def test_a_sentence_does_not_end_inside_an_address(text, more):
    assert sentence_end(text + more, 0, complete=False) is None


def test_ssml_breaks_and_emphasis():
    found = scan(
        '<speak>Hello <break time="500ms"/> dear <emphasis level="strong">world</emphasis>.</speak>', False
    )
    assert [(word.text, word.boundary, word.focus) for word in found] == [
        ("Hello", "major", False), ("dear", "none", False), ("world", "none", True),
    ]  # fmt: skip


PARTS = [
    *"ab B.\n\n\r#-*|•[](){}",
    "# ",
    "- ",
    "1. ",
    "2. ",
    "{joy}",
    "[Am]",
    "---",
    "```",
    "[00:01.00]",
    "<br>",
]


@given(st.lists(st.sampled_from(PARTS), max_size=16).map("".join), st.booleans())
def test_any_markup_keeps_spans_on_their_words(text, verse):
    for start, end in spans(text, verse):
        for word in scan(text[start:end], verse):
            first, last = word.span
            assert (text[start + first], text[start + last - 1]) == (word.text[0], word.text[-1])
