"""The words of a Markdown file."""

import re

from melos_live.formats.documents.web_page import page_text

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

    parser = MarkdownIt("commonmark", {"breaks": True}).enable(["table", "strikethrough"]).disable("code")
    html = parser.render(_EXTRAS.sub("", FRONT_MATTER.sub("", markdown)))
    # A language model often puts all of its answer in one fence.
    return page_text(html) or page_text(re.sub("</?code[^>]*>", "", html))
