r"""Praat's way of writing any letter in ASCII: a backslash and two signs, as in d\e'j\a`."""

import re
import unicodedata

# After a letter, the second sign may be its accent.
_ACCENTS = dict(
    zip("'`^\"~,<;:!o", "\u0301\u0300\u0302\u0308\u0303\u0327\u030c\u0328\u030b\u0307\u030a", strict=True)
)
# The rest, as in Praat's manual under "Special symbols" and "Phonetic symbols": two signs, then the letter.
_LETTERS = """
aeæ AeÆ oeœ Oeɶ o/ø O/Ø ssß l/ł L/Ł d-đ D-Đ thþ ThÞ dhð a_ª o_º !d¡ ?d¿ <<« >>» "l“ "r” --– ap’ bs\\ un_
asɑ atɐ abɒ ayɒ swə srɚ efɛ erɜ e-ɘ kbɞ icɪ i-ɨ ycʏ hsʊ u-ʉ ctɔ o-ɵ vtʌ mtɯ rhɤ
ngŋ njɲ n.ɳ ncɴ mjɱ tfθ shʃ zhʒ s.ʂ z.ʐ ccɕ zcʑ t.ʈ d.ɖ j-ɟ gsɡ gcɢ gfɣ cfχ ffɸ bfβ bcʙ jcʝ ?gʔ 9eʕ h-ħ h^ɦ
b^ɓ d^ɗ j^ʄ g^ɠ riʁ rtɹ rcʀ r.ɻ rlɺ fhɾ f.ɽ l-ɬ l.ɭ l~ɫ lzɮ lcʟ ytʎ htɥ wtʍ vsʋ mlɰ tSʧ tsʦ
'1ˈ '2ˌ :fː .fˑ ^hʰ ^jʲ ^wʷ ^gˠ ^9ˁ ^nⁿ ^lˡ _u‿
~^\u0303 '^\u0301 `^\u0300 ^^\u0302 v^\u030c -^\u0304 :^\u0308 N^\u0306 0^\u030a 0v\u0325 |v\u0329 nv\u032f
Nv\u032a ~v\u0330 :v\u0324 li\u0361 cn\u031a
alα beβ gaγ deδ epε zeζ etη teθ ioι kaκ laλ muμ nuν xiξ onο piπ roρ siσ s2ς taτ upυ fiφ ciχ psψ omω
"""
_NAMED = {entry[:2]: entry[2] for entry in _LETTERS.split()}


def without_trigraphs(label: str) -> str:
    r"""What Praat shows. A backslash that begins no trigraph stays.

    >>> without_trigraphs(r"d\e'j\a` \sh\ct\~^ r\ a")
    'déjà ʃɔ̃ r\\ a'
    """
    return re.sub(r"\\(\S\S)", _meant, label) if "\\" in label else label


def _meant(trigraph: re.Match[str]) -> str:
    letter, sign = trigraph[1][0], trigraph[1][1]
    accented = unicodedata.normalize("NFC", letter + _ACCENTS.get(sign, "  "))
    return _NAMED.get(trigraph[1]) or (accented if letter.isalpha() and len(accented) == 1 else trigraph[0])
