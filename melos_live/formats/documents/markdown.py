"""The words of a Markdown file."""

import re

from melos_live.errors import InputError
from melos_live.formats.documents.web_page import page_text

_DEEPEST = 103  # A level of a list counts twice.
# A block of settings for a site generator, in YAML or TOML. A rule above and below a poem is none.
FRONT_MATTER = re.compile(
    r"\A\s{0,8}(---|\+\+\+)[ \t]*\n\s*(?:#.*\n)*[\w-]+ ?[:=](?:.*\n){1,200}?(?:\1|\.\.\.)[ \t]*(?:\n|\Z)"
)
# Common additions to CommonMark: footnotes, boxes to tick, the names of alerts, and anchors of headings.
_EXTRAS = re.compile(
    r"^\[\^[^\]\s]+\]:.*(?:\n {2,}.*)*|\[\^[^\]\s]+\]"
    r"|(?<=[-*+] )\[[ xX]\] |(?<=> )\[![A-Za-z]+\]| \{#[\w-]+\}$",
    re.MULTILINE,
)


def markdown_text(markdown: str) -> str:
    """Line ends are kept, for verse. An indented block is read, since it is more often a poem than a program.

    >>> markdown_text("# Rain\\n* We open\\n* the [door](door.html)")
    'Rain\\n\\nWe open\\n\\nthe door'
    """
    from markdown_it import MarkdownIt

    parser = MarkdownIt("commonmark", {"breaks": True, "maxNesting": _DEEPEST})
    parser.enable(["table", "strikethrough"]).disable("code")
    tokens = parser.parse(_EXTRAS.sub("", FRONT_MATTER.sub("", markdown)))
    # The parser drops what lies deeper, and says nothing.
    if any(token.level >= _DEEPEST - 1 for token in tokens):
        raise InputError(f"its lists or quotations are nested more than {_DEEPEST // 2 - 1} deep")
    html = parser.renderer.render(tokens, parser.options, {})
    # A language model often puts all of its answer in one fence.
    return page_text(html) or page_text(re.sub("</?code[^>]*>", "", html))
