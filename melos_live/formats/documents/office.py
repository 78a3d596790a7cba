"""The words of Word (.docx) and OpenDocument (.odt) files, which are zipped XML."""

import re
import zipfile
from io import BytesIO
from xml.etree import ElementTree

from melos_live.formats.documents.prose import Prose
from melos_live.formats.documents.word import word_text
from melos_live.text.decoding import LARGEST_FILE

_WORD_BODY = re.compile(r"word/document\d*\.xml")
_LARGEST_WORD_BODY = 32 * 2**20  # Several long novels.
_ODT_UNSPOKEN = ("note", "annotation", "tracked-changes", "table-of-content", "desc", "title", "ruby-text")
_ODT_SPACES = {"s": " ", "tab": " ", "line-break": "\n"}


def office_text(data: bytes) -> str:
    """Comments, notes and deleted words are left out. Raises ValueError, with the cause."""
    try:
        with zipfile.ZipFile(BytesIO(data)) as archive:
            names = archive.namelist()
            size = sum(it.file_size for it in archive.infolist() if it.filename.endswith((".xml", ".rels")))
            body = next((name for name in names if _WORD_BODY.fullmatch(name)), None)
            if size > LARGEST_FILE:
                problem = f"it unpacks to over {LARGEST_FILE // 2**20} MB"
            elif body and archive.getinfo(body).file_size > _LARGEST_WORD_BODY:
                problem = f"its text unpacks to over {_LARGEST_WORD_BODY // 2**20} MB"
            elif body:
                with archive.open(body) as xml:
                    return word_text(xml)
            elif "content.xml" in names:
                return _open_document_text(archive.read("content.xml"))
            else:
                problem = "it is a zip archive, and no Word or OpenDocument text"
    except Exception as error:  # Each layer, from zlib to the XML parser, has errors of its own.
        raise ValueError("it is damaged, cut short or locked by a password") from error
    raise ValueError(problem)


def _open_document_text(xml: bytes) -> str:
    root, prose = ElementTree.fromstring(xml), Prose()
    emphatic = {"Emphasis", "Strong_20_Emphasis"} | {
        _attributes(style).get("name", "")
        for style in root.iterfind(".//{*}style")
        for properties in map(_attributes, style.iterfind("{*}text-properties"))
        if properties.get("font-style") == "italic" or properties.get("font-weight") == "bold"
    }

    def read(element: ElementTree.Element, emphasised: bool) -> None:
        tag = _local(element.tag)
        if tag in _ODT_UNSPOKEN:
            return
        emphasised = emphasised or (tag == "span" and _attributes(element).get("style-name") in emphatic)
        prose.add(_ODT_SPACES.get(tag) or (element.text or "").replace("\n", " "), emphasised)
        for child in element:
            read(child, emphasised)
            prose.add((child.tail or "").replace("\n", " "), emphasised)
        if tag in ("p", "h"):
            prose.end_paragraph()

    for body in root.iterfind("{*}body"):
        read(body, False)
    return prose.text


def _attributes(element: ElementTree.Element) -> dict[str, str]:
    return {_local(name): value for name, value in element.attrib.items()}


def _local(name: str) -> str:
    return name.rpartition("}")[2]
