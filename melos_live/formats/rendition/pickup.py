"""A rendition that opens with a pickup is moved here, for a writer that needs a bar line at time 0."""

from dataclasses import replace

from melos_live.formats.rendition.values import Rendition


def from_bar_line(rendition: Rendition) -> Rendition:
    """Gives the same music, starting at the last bar line before its first note."""
    if not rendition.pickup:
        return rendition
    beat = 60 / rendition.tempos[0].bpm
    bar, first = rendition.meter.quarters * beat, min(it.plan.syllables[0].start for it in rendition.lines)
    later = (first - rendition.pickup * beat + 1e-6) % bar - 1e-6 - first
    plans = (
        replace(
            line.plan,
            syllables=tuple(replace(it, start=max(it.start + later, 0.0)) for it in line.plan.syllables),
        )
        for line in rendition.lines
    )
    return replace(
        rendition,
        lines=tuple(replace(line, plan=plan) for line, plan in zip(rendition.lines, plans, strict=True)),
        tempos=[rendition.tempos[0], *(it._replace(time=it.time + later) for it in rendition.tempos[1:])],
        chords=[it._replace(time=max(it.time + later, 0.0)) for it in rendition.chords],
        cut_off=rendition.cut_off and rendition.cut_off + later,
        pickup=0.0,
    )
