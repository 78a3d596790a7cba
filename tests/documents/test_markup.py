"""Each kind of document gives its words, and plain prose is left as it is."""

import zipfile
from io import BytesIO

import pytest
from hypothesis import given
from hypothesis import strategies as st

from melos_live.errors import InputError
from melos_live.formats.documents.reading import document_text, streamed_text

WORDS = "Été\n\nThe *rain* has stopped.\n\nWe open\n\nthe door."
DOCUMENTS = {
    "a.md": (
        "---\ntitle: Other\n---\nÉté\n===\nThe **rain** has stopped.[^1]\n\n```py\nx = 1\n\ny = 2\n```\n"
        "1. We open\n2. the [door](https://example.com/a_b).\n\n![door](a.png)\n\n***\n\n[^1]: A note.\n"
    ),
    "a.html": (
        "<!doctype html><title>Other</title><script>if (a<b) go()</script><nav><a href=/>Home</a></nav>"
        "<h1>&Eacute;té</h1><p hidden>No<p>The <em>rain</em>\n  has stopped.<sup><a href='#fn1'>1</a></sup>"
        "<!-- no --><ul><li>We open<li>the door. <a href=x>https://example.com</a></ul>"
    ),
    "a.ssml": (
        '<?xml version="1.0"?>\n<speak xmlns="x"><p>Été</p><p><s>The <emphasis>rain</emphasis> has '
        '<prosody rate="slow">stopped</prosody>.</s></p><p>We <sub alias="open">o.</sub></p><mark name="m"/>'
        '<p><audio src="a.wav"><desc>A creak</desc>the door.</audio></p></speak>'
    ),
    "a.rtf": (
        "{\\rtf1\\ansi\\ansicpg1252{\\fonttbl\\f0\\b Helvetica;}{\\*\\generator x;}\n\\f0 \\'c9t\\u233?\\\n"
        "The \\i rain\\i0  has stopped.\\par{\\listtext\t1.\t}We open\\par "
        'the {\\field{\\*\\fldinst{HYPERLINK "https://example.com"}}{\\fldrslt door}}.}'
    ),
    "a.srt": (
        "1\n00:00:01,000 --> 00:00:02,000\n{\\an8}Été\n\n2\n00:00:05,000 --> 00:00:06,000\n"
        "ANN: The <i>rain</i> has stopped.\n\n3\n00:00:06,000 --> 00:00:07,000\n[thunder]\n\n"
        "4\n00:00:10,000 --> 00:00:11,000 X1:4\n<i>♪ We open ♪</i>\n"
        "5\n00:00:15,000 --> 00:00:16,000\nthe door.\n"
    ),
    "a.vtt": (
        "WEBVTT - Other\n\nSTYLE\n::cue { color: red }\n\nfirst\n00:01.000 --> 00:02.000 align:start\nÉté\n\n"
        "NOTE not this\n\n00:05.000 --> 00:06.000\n<v Ann>The <b>rain</b> has stopped.\n\n"
        "00:10.000 --> 00:11.000\nWe <00:10.500>open\n\n01:00:15.000 --> 01:00:16.000\nthe door.\n"
    ),
}
W = 'xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main"'
DOCX = {
    "word/document.xml": f"<w:document {W}><w:body><w:p><w:r><w:t>Été</w:t></w:r></w:p><w:p>"
    "<w:r><w:t>The </w:t></w:r><w:r><w:rPr><w:i/></w:rPr><w:t>rain</w:t></w:r>"
    "<w:del><w:r><w:delText> never</w:delText></w:r></w:del><w:ins><w:r><w:t> has stop</w:t></w:r></w:ins>"
    "<w:r><w:t>ped.</w:t></w:r></w:p><w:p/><w:p><w:r><w:t>We open</w:t></w:r></w:p>"
    "<w:p><w:r><w:t>the door.</w:t></w:r></w:p></w:body></w:document>"
}
ODT = {
    "content.xml": '<o:document-content xmlns:o="o" xmlns:t="t" xmlns:s="s"><o:automatic-styles>'
    '<s:style s:name="T1"><s:text-properties s:font-style="italic"/></s:style></o:automatic-styles><o:body>'
    '<o:text><t:h>Été</t:h><t:p>The<t:s/><t:span t:style-name="T1">rain</t:span> has<t:note><t:p>No</t:p>'
    "</t:note> stopped.</t:p><t:list><t:list-item><t:p>We open</t:p></t:list-item><t:list-item>"
    "<t:p>the door.</t:p></t:list-item></t:list></o:text></o:body></o:document-content>"
}
PROSE = [
    "# 1 in the charts, they said.",
    "<3 you, and a < b > c.",
    "12:30 was the hour.\n12:45 came next.",
    "[12:30] Ann: are you there?",
    "[12:30:05] Ann: are you there?",
    "1\nThe first song.",
    "---\nA rule above, and below.\n---\n",
    "{anger} Go away.",
    "PK was his name.",
    "WEBVTT's cues are simple.",
    "<Speaking softly> Hello.",
]


def zipped(members):
    with zipfile.ZipFile(data := BytesIO(), "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return data.getvalue()


def streamed(data, size=8192):
    return "".join(streamed_text((data[at : at + size] for at in range(0, len(data), size)), "The input"))


@pytest.mark.parametrize("name", DOCUMENTS)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_a_document_gives_its_words_however_it_is_saved_or_named(name, encoding, newline):
    data = DOCUMENTS[name].replace("\n", newline).encode(encoding, "ignore")
    assert document_text(data, name) == document_text(data, "a.txt") == WORDS


@pytest.mark.parametrize("members", [DOCX, ODT])
def test_a_word_processors_file_gives_its_words(members):
    assert document_text(zipped(members), "a") == streamed(zipped(members), 3) == WORDS


@pytest.mark.parametrize("name", sorted(DOCUMENTS.keys() - {"a.md"}))
@pytest.mark.parametrize("size", [3, 7, 8192])
def test_a_document_may_come_down_a_pipe_in_any_pieces(name, size):
    assert streamed(DOCUMENTS[name].encode(), size).strip() == WORDS


def test_streamed_markdown_loses_only_its_front_matter():
    assert streamed(b"---\ntitle: Other\n---\n# Rain\n", 2) == "# Rain\n"


@pytest.mark.parametrize("line", [b"a\n", b"1\n", b"Web\n", b"<3\n", b"- Oui\n", b"<speak>Hi</speak>\n"])
def test_a_typed_line_is_passed_on_before_the_next(line):
    def typing():
        yield line
        pytest.fail("it waited for more")

    assert next(streamed_text(typing(), "The input")).strip()


@pytest.mark.parametrize("text", PROSE)
def test_prose_is_not_taken_for_markup(text):
    assert document_text(text.encode(), "a.txt") == streamed(text.encode(), 1) == text


@pytest.mark.parametrize(
    ("name", "markup", "words"),
    [
        ("a.md", "    One line\n    and another", "One line\nand another"),
        ("a.md", "| a | b |\n|---|---|\n| c | ~~no~~ d |", "a / b /\n\nc / d /"),
        ("a.md", "```\nAll of it\n```", "All of it"),
        ("a.md", "Here:\n```text\nA poem\n```", "Here:\n\nA poem"),
        ("a.md", "- [x] Done // now {joy}", "Done // now {joy}"),
        ("a.md", "*All of this is a quotation.*", "All of this is a quotation."),
        ("a.html", "It is un<b>bear</b>able, <i>so. So</i> bad", "It is *unbearable, so*. *So* bad"),
        ("a.html", "<pre>One\n two</pre>three<br>four", "One\ntwo\n\nthree\nfour"),
        ("a.ssml", '<s>A</s><s>B <break time="0.1s"/> C<break/>D</s>', "A // B / C // D //"),
        ("a.ssml", '<say-as interpret-as="characters">cat</say-as> & dog', "C A T & dog"),
        ("a.lrc", "[ar:Ann]\n[00:01.00]One <00:01.50>two\n[00:03.00]\n[00:04.0]Go!", "One two //\n\nGo!"),
        ("a.srt", "0:00:01.0,0:00:02.0\nIn\n\n0:00:02.0,0:00:03.0\n1984\n", "In\n1984"),
        ("a.ass", "Dialogue: 0,0:00:01.00,0:00:02.00,D,,0,0,0,,Oh,\\N{\\i1}no{\\i0}", "Oh,\n*no*"),
        (
            "a.vtt",
            "WEBVTT\n\n00:01.0 --> 00:02.0\none<c> two</c>\n\n00:02.0 --> 00:03.0\none two\nthree",
            "one two\nthree",
        ),
    ],
)
def test_details_of_each_kind(name, markup, words):
    assert document_text(markup.encode(), name) == words


def test_a_page_is_read_in_the_encoding_that_it_declares():
    assert document_text('<meta charset="shift_jis"><p>雨が'.encode("shift_jis"), "a.html") == "雨が"
    assert document_text('<meta charset="koi8-r"><p>Дождь'.encode(), "a.html") == "Дождь"


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"%PDF-1.7\n1 0 obj", "PDF"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", "Word"),
        (b"MThd\0\0\0\6", "MIDI"),
        (b"RIFF\0\0\0\0WAVEfmt ", "recording"),
        (bytes(range(256)), "not a text"),
        (zipped({"a.txt": "words"}), "zip archive"),
        (zipped(DOCX)[:200], "damaged"),
    ],
)
def test_what_holds_no_words_is_refused_by_its_kind(data, cause):
    for read in (lambda: document_text(data, "a.txt"), lambda: streamed(data)):
        with pytest.raises(InputError, match=cause):
            read()


@given(
    st.sampled_from(sorted(DOCUMENTS)), st.integers(0, 300), st.integers(0, 40), st.text("<>![]{}\\&#'u-9\n")
)
def test_a_damaged_document_is_read_or_refused(name, place, length, noise):
    damaged = DOCUMENTS[name][:place] + noise + DOCUMENTS[name][place + length :]
    try:
        assert document_text(damaged.encode(), name).encode() is not None
    except InputError as error:
        assert name in str(error)


def test_a_deep_list_is_read_or_refused_with_the_limit():
    def nested(depth):
        return "".join(f"{'  ' * level}- item\n" for level in range(depth)).encode()

    assert document_text(nested(50), "a.md").split() == ["item"] * 50
    with pytest.raises(InputError, match="more than 50 deep"):
        document_text(nested(51), "a.md")


@pytest.mark.parametrize("tag", ["font", "div", "span"])
def test_tags_that_are_never_closed_hide_nothing_and_show_no_code(tag):
    page = f"<html>{f'<{tag}>la ' * 500}<script>go()</script><nav>{'<i>' * 300}Home</nav><style>p</style> end"
    assert document_text(page.encode(), "a.html").split() == ["la"] * 500 + ["end"]


def test_a_word_file_gives_only_what_its_page_shows():
    runs = (
        "<w:pPr><w:tabs><w:tab/></w:tabs><w:rPr><w:b/></w:rPr></w:pPr>"
        '<w:r><w:rPr><w:b w:val="0"/></w:rPr><w:t>A well</w:t><w:noBreakHyphen/><w:t>worn</w:t><w:br/></w:r>'
        "<w:r><w:rPr><w:strike/></w:rPr><w:t>old</w:t></w:r><w:r><w:instrText>PAGE</w:instrText></w:r>"
        '<w:r><w:rPr><w:rStyle w:val="Emphasis"/></w:rPr><w:t>door</w:t></w:r>'
    )
    members = {"word/document.xml": f"<w:document {W}><w:body><w:p>{runs}</w:p></w:body></w:document>"}
    assert document_text(zipped(members), "a.docx") == "A well-worn\n*door*"


def test_a_word_file_that_unpacks_to_too_much_is_refused_unread():
    with pytest.raises(InputError, match="over 32 MB"):
        document_text(zipped({"word/document.xml": "?" * (33 * 2**20)}), "a.docx")
