"""The words of an RTF file, which is what TextEdit and WordPad save."""

import re

from melos_live.formats.documents.prose import Prose

# striprtf passes these private characters through, and so they carry what it would lose.
_PLAIN, _EMPHASISED, _LINE = "\ue000", "\ue001", "\ue002"
_TOKEN = re.compile(r"\\([a-z]+)(-?\d*) ?|\\.|[{}]", re.DOTALL)
_LIST_MARKER = re.compile(r"\{\\(?:listtext|pntext)(?:[^{}]|\{[^{}]*\})*\}")


def rtf_text(rtf: str) -> str:
    r"""Bold and italics are emphasis.

    >>> rtf_text(r"{\rtf1 D\'e9j\'e0 {\i vu}.\par Oui.}")
    'Déjà *vu*.\n\nOui.'
    """
    from striprtf.striprtf import rtf_to_text

    # It would write each link's address after its words.
    marked = _marked(_LIST_MARKER.sub("{}", rtf).replace("HYPERLINK", ""))
    encoding = "mac_roman" if re.match(r"\s*\{\\rtf1\\mac\b", rtf) else "cp1252"
    text = rtf_to_text(marked, encoding, "replace")  # type: ignore[no-untyped-call]
    # RTF spells a character past U+FFFF in two halves.
    text = text.encode("utf-16", "surrogatepass").decode("utf-16", "replace")
    prose, emphasised = Prose(), False
    for piece in re.split(f"([\n{_PLAIN}{_EMPHASISED}])", text):
        if piece == "\n":
            prose.end_paragraph()
        elif piece in (_PLAIN, _EMPHASISED):
            emphasised = piece == _EMPHASISED
        else:
            prose.add(piece.replace(_LINE, "\n").replace("|", " / "), emphasised)
    return prose.text


def _marked(rtf: str) -> str:
    """With a private character wherever emphasis starts or stops. A group restores the state before it."""
    groups: list[frozenset[str]] = [frozenset()]

    def mark(token: re.Match[str]) -> str:
        before = groups[-1]
        if token[0] == "{":
            groups.append(before)
        elif token[0] == "}" and len(groups) > 1:
            groups.pop()
        elif token[1] in ("b", "i"):
            groups[-1] = before - {token[1]} if token[2] == "0" else before | {token[1]}
        elif token[1] == "plain":
            groups[-1] = frozenset()
        elif token[1] == "line":
            return "{}" + _LINE
        if bool(before) == bool(groups[-1]):
            return token[0]
        return token[0] + (_EMPHASISED if groups[-1] else _PLAIN)

    return _TOKEN.sub(mark, rtf)
