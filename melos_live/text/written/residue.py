"""What web pages, wrong encodings and inclusive spelling leave in a text, and what was meant."""

import html
import re

_TAGS = (
    "a|b|i|u|em|strong|span|font|sup|sub|img|br|p|div|li|ul|ol|h[1-6]|blockquote|code|small|mark|"
    "speak|s|break|emphasis|prosody|say-as|voice|lang|phoneme|audio"
)
_STRESSES = re.compile(r"</?(?:em|strong|emphasis)\b", re.IGNORECASE)
_BREAKS = re.compile(r"</?(?:p|div|li|h\d|blockquote)\b", re.IGNORECASE)
# The later bytes of a UTF-8 character, as Windows-1252 and Latin-1 show them.
_LATER = "\x80-\xbf€‚ƒ„…†‡ˆ‰Š‹ŒŽ‘’“”•–—˜™š›œžŸ"

RESIDUE = (
    rf"(?i:</?(?:{_TAGS})(?:\s[\w:-]+=[^<>]{{0,500}}| ?/)?>)|<\?xml [^<>]{{0,100}}>"
    r"|&(?:[A-Za-z]{2,8}|#\d{1,6}|#[xX][0-9A-Fa-f]{1,5});"
    rf"|Ã[{_LATER}]|Â[\xa0«°»]|Å[’“\x92\x93]|â[€‚\x80\x82][{_LATER}]"
    r"|(?<=\w)(?i:·(?:e|ne|le|te|se|ve|rice|euse|ère)(?:·?s)?\b|\((?:e|s|es)\)s?)"
)


def meant(residue: str) -> str:
    """
    >>> [meant(found) for found in ("<i>", "<br/>", "&eacute;", "â€™", "·e·s")]
    ['', '\\n', 'é', '’', '']
    """
    match residue[0]:
        case "<":
            return _meant_by_tag(residue.lower())
        case "&":
            return html.unescape(residue)
        case "·" | "(":
            return ""
    data = b"".join(bytes([ord(sign)]) if sign <= "\xff" else sign.encode("cp1252") for sign in residue)
    return data.decode(errors="replace")


def _meant_by_tag(tag: str) -> str:
    if tag.startswith("<break"):
        return " " if "none" in tag else " / " if "weak" in tag else " // "
    if _STRESSES.match(tag):
        return "" if "none" in tag or "reduced" in tag else "*"
    return "\n\n" if _BREAKS.match(tag) else "\n" * tag.startswith("<br")
