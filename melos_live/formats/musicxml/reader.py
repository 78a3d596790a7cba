"""This module reads the melody of a MusicXML score, with its ties joined and its repeats played out."""

import io
import math
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from xml.etree.ElementTree import Element, ParseError, fromstring

from melos_live.errors import InputError
from melos_live.formats.melody import LARGEST_FILE, PartNote, Sheet, file_bytes, melody_of
from melos_live.music.keys import Key
from melos_live.music.meter import Meter
from melos_live.score import Plan

_STEPS = dict(zip("CDEFGAB", (0, 2, 4, 5, 7, 9, 11), strict=True))
_UNITS = {"whole": 4.0, "half": 2.0, "quarter": 1.0, "eighth": 0.5, "16th": 0.25}
_MOST_PASSES = 8
_DAMAGE = (ParseError, ValueError, LookupError, ArithmeticError, RuntimeError, EOFError, zlib.error)


@dataclass(slots=True)
class _Bar:
    """A bar holds one part's notes from its own start, each with its verses and whether it is tied back."""

    length: float = 0.0
    notes: list[tuple[PartNote, list[str], bool]] = field(default_factory=list)
    tempos: list[tuple[float, float]] = field(default_factory=list)
    meter: Meter | None = None


def read_score(path: Path) -> Plan:
    """Reads .musicxml and .mxl. Raises InputError."""
    try:
        root = fromstring(_unpacked(file_bytes(path)))
        if root.tag != "score-partwise":
            raise ValueError(root.tag)
        sheet = _sheet(root)
    except InputError:
        raise
    except (
        ParseError,
        ValueError,
        LookupError,
        ArithmeticError,
        RuntimeError,
        EOFError,
        zlib.error,
    ) as error:
        raise InputError(f"{path} is no MusicXML score by parts, or is damaged. Export it again.") from error
    return melody_of(sheet, path)


def _unpacked(data: bytes) -> bytes:
    if not data.startswith(b"PK"):
        return data
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:

            def member(name: str) -> bytes:
                with archive.open(name) as file:
                    return file.read(LARGEST_FILE)

            scores = fromstring(member("META-INF/container.xml")).findall(".//{*}rootfile")
            return member(scores[0].get("full-path", ""))
    except zipfile.BadZipFile as error:
        raise ValueError(error) from error


def _sheet(root: Element) -> Sheet:
    sheet, parts = Sheet(), root.findall("part")
    names = {it.get("id"): it.findtext("part-name", "").strip() for it in root.iter("score-part")}
    readers = [_PartReader() for _ in parts]
    read = [list(map(it.bar, part.iterfind("measure"))) for it, part in zip(readers, parts, strict=True)]
    lengths = [max(bar.length for bar in bars) for bars in zip(*read, strict=False)]
    if not lengths:
        return sheet
    sheet.key = readers[0].key
    # A short first bar is a pickup.
    place = max((read[0][0].meter or Meter()).quarters - lengths[0], 0.0)
    sheet.parts = [(names.get(it.get("id")) or f"part {at}", []) for at, it in enumerate(parts, 1)]
    passes = [0] * len(lengths)
    for count, at in enumerate(_playing_order(parts[0].findall("measure")[: len(lengths)])):
        if (meter := read[0][at].meter) and (at or not count):
            sheet.meters.append((place if count else 0.0, meter))
        for bars, (_, notes) in zip(read, sheet.parts, strict=True):
            sheet.tempos += [(place + offset, bpm) for offset, bpm in bars[at].tempos]
            _play(bars[at], place, passes[at], notes)
        place, passes[at] = place + lengths[at], passes[at] + 1
    return sheet


def _play(bar: _Bar, place: float, verse: int, notes: list[PartNote]) -> None:
    """Adds the bar's notes at this place. A repeat takes the next verse, if there is one."""
    for note, verses, is_tied in bar.notes:
        start, end = place + note.start, place + note.end
        recent = range(len(notes) - 1, max(len(notes) - 64, -1), -1) if is_tied else ()
        held = (at for at in recent if notes[at].pitch == note.pitch and abs(notes[at].end - start) < 1e-6)
        if (at := next(held, None)) is not None:
            notes[at] = notes[at]._replace(end=end, closes=note.closes)
        else:
            lyric = verses[verse % len(verses)] if verses else ""
            notes.append(note._replace(start=start, end=end, lyric=lyric))


def _playing_order(measures: list[Element]) -> Iterator[int]:
    """Follows repeats, numbered endings, da capo, dal segno, fine and coda. A jump takes no repeat again."""

    def marked(name: str) -> list[int]:
        return [at for at, it in enumerate(measures) if it.find(f".//sound[@{name}]") is not None]

    segno, coda, to_coda, fine = map(marked, ("segno", "coda", "tocoda", "fine"))
    jumps = dict.fromkeys(marked("dacapo"), 0) | dict.fromkeys(marked("dalsegno"), segno[0] if segno else 0)
    endings, numbers = list[set[int]](), set[int]()
    for measure in measures:
        if (opening := measure.find("barline/ending[@type='start']")) is not None:
            numbers = {int(it) for it in re.findall(r"\d+", opening.get("number", ""))}
        endings.append(numbers)
        if any(it.get("type") != "start" for it in measure.iterfind("barline/ending")):
            numbers = set()
    at, first, turn, has_jumped = 0, 0, 1, False
    while at < len(measures):
        back = measures[at].find("barline/repeat[@direction='backward']")
        if (at > first and measures[at].find("barline/repeat[@direction='forward']") is not None) or (
            at > first and endings[at - 1] and not endings[at]
        ):
            first, turn = at, 1
        if endings[at] and (1 in endings[at] if has_jumped else turn not in endings[at]):
            at += 1
            continue
        yield at
        times = max(int(back.get("times", 2)), max(endings[at], default=0) + 1) if back is not None else 1
        if has_jumped and at in fine:
            return
        if has_jumped and at in to_coda and coda and coda[-1] > at:
            at = coda[-1]
        elif turn < min(times, _MOST_PASSES) and not has_jumped:
            at, turn = first, turn + 1
        elif at in jumps and not has_jumped:
            at, has_jumped = jumps[at], True
        else:
            at += 1
            if back is not None and not endings[at - 1]:
                first, turn = at, 1


class _PartReader:
    """The reader goes through a part's bars as printed. It takes the upper staff, at sounding pitch."""

    def __init__(self) -> None:
        self.key: Key | None = None
        self._divisions, self._transpose, self._velocity, self._slurs = 1.0, 0.0, 0.7, 0
        self._meter = Meter()

    def bar(self, measure: Element) -> _Bar:
        bar, place, start = _Bar(), 0.0, 0.0
        for element in measure:
            length = max(_number(element.findtext("duration")), 0.0) / self._divisions
            if element.tag == "attributes":
                self._read_attributes(element, bar)
            elif element.tag in ("direction", "sound"):
                self._read_direction(element, bar, place)
            elif element.tag in ("backup", "forward"):
                place = max(place + (length if element.tag == "forward" else -length), 0.0)
            elif element.tag == "note" and element.find("grace") is None:
                if element.find("chord") is None:
                    start, place = place, place + length
                self._read_note(element, bar, start, length)
            bar.length = max(bar.length, place)
        bar.length = bar.length or self._meter.quarters
        return bar

    def _read_attributes(self, element: Element, bar: _Bar) -> None:
        self._divisions = abs(_number(element.findtext("divisions"))) or self._divisions
        if (shift := element.find("transpose")) is not None:
            octaves = _number(shift.findtext("octave-change"))
            self._transpose = _number(shift.findtext("chromatic")) + 12 * octaves
        if (fifths := element.findtext("key/fifths")) and not self.key:
            sounding = int(fifths) + (7 * round(self._transpose) + 5) % 12 - 5
            is_minor = element.findtext("key/mode") == "minor"
            self.key = Key(sounding if abs(sounding) <= 7 else (sounding + 5) % 12 - 5, is_minor)
        if beats := element.findtext("time/beats"):
            with suppress(ValueError):
                count, unit = sum(map(int, beats.split("+"))), element.findtext("time/beat-type", "").strip()
                self._meter = bar.meter = Meter.of(f"{count}/{unit}")

    def _read_direction(self, element: Element, bar: _Bar, place: float) -> None:
        sound = next(element.iter("sound"), Element("sound"))
        mark = re.search(r"\d+(\.\d+)?", element.findtext(".//per-minute", ""))
        if sound.get("tempo"):
            bar.tempos.append((place, _number(sound.get("tempo"))))
        elif mark:
            unit = _UNITS.get(element.findtext(".//beat-unit", ""), 1.0)
            dot = 1.0 if element.find(".//beat-unit-dot") is None else 1.5
            bar.tempos.append((place, float(mark[0]) * unit * dot))
        if sound.get("dynamics"):  # In hundredths of MIDI's velocity 90.
            self._velocity = min(max(_number(sound.get("dynamics")) * 0.9 / 127, 0.05), 1.0)

    def _read_note(self, element: Element, bar: _Bar, start: float, length: float) -> None:
        pitch = element.find("pitch")
        if pitch is None or element.find("cue") is not None or element.findtext("staff", "1").strip() != "1":
            return
        number = 12 * (int(pitch.findtext("octave", "")) + 1) + _STEPS[pitch.findtext("step", "").strip()]
        sounding = min(max(number + _number(pitch.findtext("alter")) + self._transpose, 0.0), 127.0)
        closes = any(element.find(f"notations//{it}") is not None for it in ("fermata", "breath-mark"))
        note = PartNote(start, start + length, sounding, self._velocity, "", self._slurs > 0, closes)
        for slur in element.iterfind("notations/slur"):
            self._slurs = max(self._slurs + {"start": 1, "stop": -1}.get(slur.get("type", ""), 0), 0)
        is_tied = any(element.find(f".//{it}[@type='stop']") is not None for it in ("tie", "tied"))
        bar.notes.append((note, [_lyric(it) for it in element.iterfind("lyric")], is_tied))


def _lyric(element: Element) -> str:
    text = "".join(filter(str.isprintable, " ".join(it.text or "" for it in element.iterfind("text"))))
    text = re.sub(r"^\d+\.\s*(?=\D)", "", text.strip())  # The number of a verse.
    return text + "-" * (bool(text) and element.findtext("syllabic") in ("begin", "middle"))


def _number(text: str | None) -> float:
    number = float(text or 0)
    if not math.isfinite(number) or abs(number) > 1e9:
        raise ValueError(text)
    return number
