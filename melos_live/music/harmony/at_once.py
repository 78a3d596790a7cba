"""These rules harmonise a note that nobody foresaw, such as one played on a key, without a search."""

from melos_live.music.harmony.symbols import Chord, chord_on
from melos_live.music.harmony.values import SINGERS, Choice, Singer, place_of_tune
from melos_live.music.scale import Scale

_MAJOR, _MINOR = (0, 4, 7), (0, 3, 7)
_ROOTS = (0, 7, 5, 9, 8, 3, 2, 10, 4, 1, 6, 11)  # Degrees, the primary ones first.
_BASS, _USUAL_BASS, _MIDDLE = len(SINGERS) - 1, 48, 60


def choose_at_once(
    pitch: int, singers: tuple[Singer, ...], chord: Chord | None, scale: Scale | None, before: Choice | None
) -> Choice:
    """The upper parts take the nearest tones that are still missing, and the bass avoids parallels."""
    chord = chord or _chord_for(pitch, scale, before.chord if before else None)
    tune, pitches = place_of_tune(singers, pitch), [0] * len(SINGERS)
    pitches[tune], compasses = pitch, dict(singers)
    for place in sorted(compasses.keys() - {tune}, key=lambda it: abs(it - tune)):
        sung, way = [it for it in pitches if it], 1 if place < tune else -1
        edge = max(sung) if place < tune else min(sung)
        options = [it for it in range(edge + 3 * way, edge + 15 * way, way) if it % 12 in chord.classes]
        if place == _BASS:
            note = _bass(pitch, tune, edge, chord, before)
        else:
            note = min(options, key=lambda it: abs(it - edge) + 4 * any((it - to) % 12 == 0 for to in sung))
        pitches[place] = round(folded(note, compasses[place] or (1, 127)))
    return Choice(chord, tuple(pitches))


def folded(pitch: float, compass: tuple[float, float]) -> float:
    """Gives the pitch in its nearest octave inside the compass, or else the nearest end of that."""
    low, high = compass
    moved = low + (pitch - low) % 12 if pitch < low else high - (high - pitch) % 12 if pitch > high else pitch
    return moved if low <= moved <= high else min(max(pitch, low), high)


def keyboard_voicing(chord: Chord, compass: tuple[float, float] | None) -> list[float]:
    """Gives a bass, and the chord within one fixed octave, so that each finger moves as little as it can."""
    low, high = compass or (0.0, 127.0)
    bottom = max(min(_MIDDLE - 6, high - 11), low + 5 * (high - low >= 17))
    hand = {bottom + (it - bottom) % 12 for it in chord.classes[: len(chord.intervals)]}
    bass = folded(min(hand) - 1 - (min(hand) - 1 - chord.bass) % 12, (max(low, min(40, high - 11)), high))
    return sorted(it for it in {bass, *hand} if low <= it <= high)


def _bass(pitch: int, tune: int, above: int, chord: Chord, before: Choice | None) -> int:
    last = before.pitches[_BASS] if before else 0

    def cost(note: int) -> float:
        gap = (pitch - note) % 12
        is_parallel = before and note != last and gap in (0, 7) and gap == (before.pitches[tune] - last) % 12
        return abs(note - (last or _USUAL_BASS)) + 9 * (note % 12 != chord.bass) + 30 * bool(is_parallel)

    classes = (chord.bass, *chord.classes[:2])
    return min((it for it in range(above - 14, above + 1) if it % 12 in classes), key=cost)


def _chord_for(pitch: int, scale: Scale | None, before: Chord | None) -> Chord:
    """Keeps the last chord if it holds the note, or else takes the plainest of the scale that does."""
    if before and pitch % 12 in before.classes:
        return before
    tonic = round(scale.root) if scale else before.root if before else pitch
    degrees = {round(it) % 12 for it in scale.degrees} if scale else {0, 2, 4, 5, 7, 9, 11}
    holding = [(root, it) for root in _ROOTS for it in (_MAJOR, _MINOR) if (pitch - tonic - root) % 12 in it]
    root, quality = min(holding, key=lambda it: sum((it[0] + tone) % 12 not in degrees for tone in it[1]))
    return chord_on(tonic + root, quality, tonic, 4 not in degrees)
