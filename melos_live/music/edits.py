"""This module carries an edit of one field of a plan through to the fields that depend on it.

A plan says two things twice. A syllable's `start` follows from the durations and pauses before it, and its
`pitch` is the mean of its `contour`, or one of its points if it was measured or has several notes. Some
formats read the one and some the other, so an edit must reach both. `edit_syllable` is told what changes.
`reconcile` has to work it out, for a plan that was edited as JSON or with `dataclasses.replace`, and must
leave alone the small disagreements that unedited plans have too.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from statistics import fmean, median_low

from melos_live.music.melisma import is_pinned, pinned, with_pitches
from melos_live.music.vowels import from_vowels
from melos_live.score import Plan, Syllable

# Times rounded by hand or by another program may be out by this many seconds.
_ROUNDING = 0.011
# While `bpm` glides, the grid moves under a note by up to this share of its length.
_DRIFT = 0.5
# A pitch and a contour that are this many semitones apart sound the same note.
_SAME_PITCH = 0.25
# How far an unedited pitch may lie outside its contour: one that glides in, and one that was cut short.
_OUTSIDE_WHOLE, _OUTSIDE_CUT = 2.0, 12.0
_PINNED = 2e-4  # Semitones, by which a take's rounding may part two pitches that were equal.


def edit_syllable(
    plan: Plan,
    index: int,
    pitch: float | None = None,
    duration: float | None = None,
    pause: float | None = None,
    velocity: float | None = None,
) -> Plan:
    """The contour moves with the pitch, and the syllables that follow move with the duration and pause."""
    old = plan.syllables[index]
    new = replace(
        old if pitch is None else _with_contour_moved(replace(old, pitch=pitch), pitch - old.pitch),
        duration=old.duration if duration is None else duration,
        pause=old.pause if pause is None else pause,
        velocity=old.velocity if velocity is None else velocity,
    )
    later = (new.duration - old.duration) + (new.pause - old.pause)
    following = (replace(syllable, start=syllable.start + later) for syllable in plan.syllables[index + 1 :])
    return replace(plan, syllables=(*plan.syllables[:index], new, *following))


def reconcile(plan: Plan) -> Plan:
    """The plan with its starts, pitches and contours in agreement. An unedited plan comes back equal."""
    syllables = tuple(plan.syllables)
    if not syllables:
        return plan
    # Only a planner gives a plan a style, and only a take rounds pitches that no planner made.
    is_take = not plan.style and all(_is_multiple(it.pitch, 1e-4) for it in syllables)
    tuned = [_reconcile_pitch(syllables, index, is_take, bool(plan.style)) for index in range(len(syllables))]
    return replace(plan, syllables=tuple(_reconcile_starts(tuned)))


def playable_syllables(plan: Plan) -> list[Syllable]:
    """The syllables as a performer plays them: with no gaps, and from their vowels if they were heard."""
    return from_vowels(gapless_syllables(plan))


def gapless_syllables(plan: Plan) -> list[Syllable]:
    """The reconciled syllables for a performer, which reads no `start`: pauses take up what gaps are left."""
    syllables = reconcile(plan).syllables
    joined = []
    for syllable, following in pairwise(syllables):
        interval = following.start - syllable.start
        if interval > 0 and abs(interval - syllable.duration - syllable.pause) > 1e-9:
            # A gap of under 2 ms is the file's rounding, and no rest.
            duration = syllable.duration if interval - syllable.duration > 0.002 else interval
            syllable = replace(syllable, duration=duration, pause=interval - duration)
        joined.append(syllable)
    return [*joined, *syllables[-1:]]


def _reconcile_starts(syllables: Sequence[Syllable]) -> Iterator[Syllable]:
    """Each syllable follows the pause before it, from the earliest start on."""
    # A program that writes no pauses leaves gaps for them.
    has_pauses = any(syllable.pause for syllable in syllables)
    gaps = {
        index: gap
        for index, (before, syllable) in enumerate(pairwise(syllables), 1)
        if abs(gap := syllable.start - before.end - before.pause) > 1e-5
        and not (gap > 0 and (not has_pauses or _is_rest(before, syllable, gap, syllables[0])))
    }
    is_rounding = all(abs(gap) <= _ROUNDING for gap in gaps.values())
    if is_rounding or _is_drift([(syllables[index - 1], gap) for index, gap in gaps.items()]):
        gaps = {}
    shift = min(syllable.start for syllable in syllables) - syllables[0].start
    for index, syllable in enumerate(syllables):
        shift -= gaps.get(index, 0.0)
        yield replace(syllable, start=max(syllable.start + shift, 0.0)) if shift else syllable


def _is_rest(before: Syllable, syllable: Syllable, gap: float, first: Syllable) -> bool:
    """Whether a gap after the pause of `before` is meant, and not left by a shorter or deleted syllable."""
    is_first_again = (syllable.span, syllable.contour) == (first.span, first.contour)
    if before.boundary == "major" and (syllable.span < before.span or is_first_again):
        return True  # A loop has waited for its bar line.
    # If the lengths are still as a planner made them, it is the starts that were put off by a round number.
    lengths = (before.duration, before.pause or before.duration)
    return _is_multiple(gap, 0.005) and not any(_is_multiple(length, 0.005) for length in lengths)


def _is_drift(gaps: Sequence[tuple[Syllable, float]]) -> bool:
    """Whether the gaps after these syllables come from a glide of `bpm`, which moves the grid under a note.

    They are then several, small and all one way, and are neither round numbers nor round ratios.
    """

    def looks_edited(before: Syllable, gap: float) -> bool:
        new, old = before.duration, before.duration + gap or before.duration
        is_round = any(_is_multiple(time, 0.005) for time in (gap, new, before.pause or new))
        return is_round or _is_multiple(new / old, 0.01) or _is_multiple(old / new, 0.01)

    return (
        len(gaps) > 1
        and len({gap > 0 for _, gap in gaps}) == 1
        and all(abs(gap) <= _DRIFT * (before.duration + before.pause) for before, gap in gaps)
        and 2 * sum(looks_edited(before, gap) for before, gap in gaps) < len(gaps)
    )


def _reconcile_pitch(syllables: Sequence[Syllable], index: int, is_take: bool, is_planned: bool) -> Syllable:
    """Where pitch and contour disagree, the one that holds round numbers is the one that was edited."""
    syllable = syllables[index]
    pitch, contour = syllable.pitch, syllable.contour
    neighbours = [*syllables[max(index - 1, 0) : index], *syllables[index + 1 : index + 2]]
    if syllable.notes or syllable.measured:
        return _reconcile_notes(syllable, neighbours)
    # A planner takes the mean of the points, and an older analysis of a recording that of the curve.
    total, ends = sum(contour), (contour[0] + contour[-1]) / 2
    gaps = pitch - total / len(contour), pitch - (total - ends) / max(len(contour) - 1, 1)
    if abs(gaps[0]) < _SAME_PITCH or abs(gaps[1]) < 1e-6:
        return syllable
    if all(abs(point - pitch) < 1e-3 for point in contour[:-1]) and _joins(
        syllable, syllables[index + 1 : index + 2]
    ):
        return syllable  # A steady note that is read from Praat's files ends on the next one's pitch.
    outside = max(min(contour) - pitch, pitch - max(contour))
    may_be_cut = is_take or (index == len(syllables) - 1 and not syllable.pause)
    is_far = outside > (_OUTSIDE_CUT if may_be_cut else _OUTSIDE_WHOLE)
    interval = next((gap for gap in gaps if _is_multiple(gap, 0.5, within=1e-4)), None)
    by_pitch = _with_contour_moved(syllable, gaps[0] if interval is None else interval)
    by_contour = replace(syllable, pitch=fmean(contour))

    def is_round(value: float) -> bool:
        return _is_multiple(value, 0.5) or (not is_take and _is_multiple(value * 20, 1))

    def has_round_point(other: Syllable) -> bool:
        return any(_is_multiple(point, 0.5) for point in other.contour)

    if not is_round(pitch):
        # A PitchTier that was drawn by hand may touch 220 or 440 Hz, which are round notes.
        if has_round_point(syllable) if is_planned else all(map(is_round, contour)):
            stands_out = not all(map(has_round_point, neighbours))
            return by_contour if stands_out else by_pitch if is_far or _is_flat(syllable) else syllable
        if interval is not None and _joins(by_pitch, neighbours) and not _joins(syllable, neighbours):
            return by_contour
        return by_pitch if interval is not None or is_far else syllable
    if _is_flat(syllable):
        return by_pitch
    if neighbours and all(map(_is_flat, neighbours)) and all(map(is_round, contour)):
        return by_contour  # It was on a scale, and has been given a bend.
    # A note that was played on a key has a round pitch, and so has a scoop that was written by hand.
    is_struck = is_take and any(is_round(it.pitch) and not _is_flat(it) for it in neighbours)
    if is_struck and not _joins(syllable, neighbours):
        return syllable
    return syllable if all(map(is_round, contour)) and outside <= 0 and interval is None else by_pitch


def _reconcile_notes(syllable: Syllable, neighbours: Sequence[Syllable]) -> Syllable:
    """The pitch of a measured syllable or a melisma is a point of its contour, until either is edited."""
    pitch, contour, notes = syllable.pitch, syllable.contour, [note.pitch for note in syllable.notes]
    is_a_note = bool(notes) and min(abs(note - pitch) for note in notes) < _PINNED
    if is_pinned(syllable) or (is_a_note and not syllable.measured):
        return _with_contour_on_notes(syllable) if notes else syllable
    vowel = int((syllable.onset - syllable.start) / syllable.duration * len(contour))
    middle = median_low(contour[vowel:])

    def source_among(pitches: Sequence[float]) -> float | None:
        """The likeliest of these to have been the pitch, if an edit of a round interval has parted them."""
        found = [it for it in pitches if _is_multiple(pitch - it, 0.5, within=_PINNED)]
        return min(found, key=lambda it: syllable.measured * abs(it - middle), default=None)

    if is_a_note and (point := source_among(contour)):  # The contour has moved, and the notes go with it.
        return replace(with_pitches(syllable, lambda it: _in_midi(it + point - pitch)), contour=contour)
    nearest_note = min(notes, key=lambda it: syllable.measured * abs(it - middle), default=middle)
    before = source_among(notes or contour) or nearest_note
    by_pitch = pinned(_with_contour_moved(syllable, pitch - before))
    if _is_multiple(pitch, 0.05):
        is_redrawn = not (notes or _is_flat(syllable)) and all(_is_multiple(it, 0.05) for it in contour)
    else:
        has_left = _joins(by_pitch, neighbours) and not _joins(syllable, neighbours)
        is_redrawn = has_left or all(_is_multiple(it, 0.05) for it in contour)
    if is_a_note or is_redrawn:
        return replace(syllable, pitch=middle if notes else before, notes=())
    return by_pitch


def _with_contour_on_notes(syllable: Syllable) -> Syllable:
    """Moves the part of the contour that lies under an edited note onto that note."""
    contour, steps = list(syllable.contour), len(syllable.contour) - 1
    pitch, ends = syllable.pitch, [*(note.place for note in syllable.notes[1:]), 2.0]
    is_a_note = any(abs(note.pitch - pitch) < _PINNED for note in syllable.notes)
    for note, end in zip(syllable.notes, ends, strict=True):
        own = [index for index in range(steps + 1) if note.place <= index / steps + 1e-9 < end]
        points = [contour[index] for index in own]
        # A grid may leave the point that holds a measured note just outside that note.
        reach = 0 if _is_multiple(note.pitch, 0.5) else 3
        near = syllable.contour[max(own[0] - reach, 0) : own[-1] + reach + 1] if own else (note.pitch,)
        if any(abs(point - note.pitch) < _PINNED for point in near):
            continue
        is_outside = not min(points) - _SAME_PITCH <= note.pitch <= max(points) + _SAME_PITCH
        if is_outside or _is_multiple(note.pitch, 0.5):
            pitch = note.pitch if not is_a_note and syllable.pitch in points else pitch
            for index, point in zip(own, points, strict=True):
                contour[index] = _in_midi(point + note.pitch - median_low(points))
    return replace(syllable, pitch=pitch, contour=tuple(contour))


def _with_contour_moved(syllable: Syllable, semitones: float) -> Syllable:
    moved = with_pitches(syllable, lambda point: _in_midi(point + semitones))
    return replace(moved, pitch=syllable.pitch)


def _in_midi(pitch: float) -> float:
    return min(max(pitch, 0.0), 127.0)


def _joins(syllable: Syllable, neighbours: Sequence[Syllable]) -> bool:
    """Whether its contour runs on from a neighbour's or into it, as planned speech does."""
    first, last = syllable.contour[0], syllable.contour[-1]
    return any(min(abs(it.contour[-1] - first), abs(it.contour[0] - last)) < 1e-3 for it in neighbours)


def _is_flat(syllable: Syllable) -> bool:
    return max(syllable.contour) - min(syllable.contour) < 1e-6


def _is_multiple(value: float, step: float, within: float = 1e-8) -> bool:
    return abs(value - round(value / step) * step) < within
