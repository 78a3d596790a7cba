"""This module lays out what is seen of the Pure Data panel. Each control has a name, such as melos-tempo."""

from tools.patches.menus import (
    FADERS,
    MENUS,
    MOOD_MENU,
    MORE_FADERS,
    MORE_MENUS,
    ROOTS,
    SCALE_MENU,
    STYLES,
    TITLES,
    UNITS,
    VOICES,
)
from tools.patches.pd_canvas import ALARM, PdCanvas

ROW = 21  # The height of an item in a menu.


def name_of(control: str) -> str:
    """The name on the panel, where melos-room is the room of the panel's own sound."""
    return "engine-room" if control == "room" else control


def main_window() -> PdCanvas:
    pd = PdCanvas(1240)
    _show_text(pd)
    _show_styles(pd, 20, 150)
    _show_voice(pd, 250, 150)
    _show_music(pd, 640, 150)
    _show_mixer(pd, 940, 150)
    pd.button(940, 562, "more", "chords, parts, clips, sound...", "#f5e27a")
    pd.display(940, 594, (280, 36), "harmony", 24)
    pd.display(250, 644, (970, 36), "word", 24)
    pd.display(250, 680, (970, 22), "phrase")
    return pd


def _show_text(pd: PdCanvas) -> None:
    pd.banner(20, 10, (210, 32), "Melos Live", 20)
    pd.display(230, 10, (990, 32), "status")
    pd.add(20, 50, "symbolatom", "88 0 0 0 - melos-box melos-typed 16")
    pd.add(940, 46, "text", 'Run "melos serve". Click the long box \\, type and press Enter., f 38')
    pd.button(20, 84, "say", "say")
    pd.display(90, 84, (830, 22), "text")
    for x, name in ((20, "again"), (110, "stop"), (190, "pause"), (280, "resume")):
        pd.button(x, 116, name, name)
    pd.toggle(390, 116, "loop", "loop")
    pd.toggle(470, 116, "freeze", "freeze")
    pd.toggle(570, 116, "mode", "wait for taps")
    pd.button(710, 116, "tap", "tap")
    pd.button(830, 116, "panic", "panic", ALARM)
    pd.label(940, 88, "Play")
    pd.radio(985, 84, "voice", [*VOICES, "all"], size=40, across=True)


def _show_styles(pd: PdCanvas, x: int, y: int) -> None:
    pd.banner(x, y, (210, 24), "Style: from, to")
    pd.slider(x + 3, y + 32, 204, "morph", (0, 1))
    pd.radio(x, y + 60, "from", STYLES)
    pd.radio(x + 189, y + 60, "to", [""] * len(STYLES))


def _show_voice(pd: PdCanvas, x: int, y: int) -> None:
    pd.banner(x, y, (370, 24), "Voice")
    for place, name in enumerate(FADERS):
        _show_fader(pd, x, y + 32 + 25 * place, name)
    pd.button(x, y + 283, "auto", "the style's own key and phrasing")
    pd.radio(x, y + 313, "mood", MOOD_MENU)
    pd.label(x + 115, y + 313, "amount of the mood")
    pd.slider(x + 115, y + 335, 190, "amount", (0, 1))
    pd.label(x + 115, y + 372, TITLES["lang"])
    pd.radio(x + 115, y + 394, "lang", MENUS["lang"], size=32, across=True)
    pd.label(x, y + 466, "chord: C E G, or off")
    pd.add(x + 160, y + 466, "symbolatom", "20 0 0 0 - - melos-chord 0")


def _show_fader(pd: PdCanvas, x: int, y: int, name: str) -> None:
    fader = (FADERS | MORE_FADERS)[name]
    pd.label(x, y, name.replace("_", " "))
    pd.slider(x + 115, y, 190, name_of(name), fader[:2], fader.logarithmic)
    pd.number(x + 314, y, name_of(name), (20, 400) if name == "bpm" else fader[:2])


def _show_music(pd: PdCanvas, x: int, y: int) -> None:
    pd.banner(x, y, (280, 24), "Music")
    pd.radio(x, y + 32, "root", ROOTS, size=23, across=True)
    pd.radio(x, y + 82, "scale", SCALE_MENU)
    row = y + 82
    for name in ("grid", "launch", "keys"):
        pd.label(x + 175, row - 3, TITLES[name])
        pd.radio(x + 175, row + 18, name, MENUS[name])
        row += 24 + ROW * len(MENUS[name])
    pd.label(x + 175, row - 3, "meter")
    pd.number(x + 221, row - 3, "meter", (1, 32))
    pd.radio(x + 175, row + 19, "unit", [f"/{unit}" for unit in UNITS], size=25, across=True)


def _show_mixer(pd: PdCanvas, x: int, y: int) -> None:
    pd.banner(x, y, (280, 24), "Mixer: level, pan, mute, solo")
    for place, voice in enumerate(VOICES):
        row = y + 32 + 28 * place
        pd.label(x, row, voice)
        pd.slider(x + 52, row, 108, f"{voice}-level", (0, 1))
        pd.slider(x + 172, row, 50, f"{voice}-pan", (-1, 1))
        pd.toggle(x + 232, row, f"{voice}-mute", "", ALARM)
        pd.toggle(x + 258, row, f"{voice}-solo", "", "#f5e27a")
    for row, name, high in ((y + 152, "volume", 1), (y + 178, "room", 0.6)):
        pd.label(x, row, name)
        pd.slider(x + 60, row, 217, name, (0, high))
    pd.banner(x, y + 214, (280, 24), "Scenes")
    pd.radio(x, y + 246, "recall", [str(number) for number in range(1, 9)], size=35, across=True)
    pd.number(x, y + 310, "glide", (0, 600))
    pd.label(x + 62, y + 310, "seconds to glide")
    pd.add(x, y + 340, "symbolatom", "14 0 0 0 - - melos-store 0")
    pd.label(x + 108, y + 340, "a name to store under")
    pd.toggle(x, y + 374, "record", "record", ALARM)


def second_window() -> PdCanvas:
    pd = PdCanvas(1060, height=490)
    pd.banner(20, 10, (500, 24), "Harmony")
    for x, name in ((20, "compass"), (150, "part")):
        pd.label(x, 120, TITLES.get(name, name))
        pd.radio(x, 144, name, MORE_MENUS[name])
    pd.label(20, 44, "chords: Dm Bb F A7, auto or off")
    pd.add(260, 44, "symbolatom", "36 0 0 0 - - melos-chords 0")
    pd.display(20, 74, (500, 24), "chords-now")
    pd.label(300, 120, "the chord that is sounding")
    pd.display(300, 144, (220, 60), "harmony", 24)
    pd.banner(20, 342, (1020, 24), "Visitors: the answer, and what they said")
    pd.radio(20, 374, "answer", MORE_MENUS["answer"])
    pd.display(150, 374, (890, 24), "visitor")
    pd.banner(550, 10, (490, 24), "Clips")
    for y, name, title in ((44, "clip", "clip to play"), (74, "melody", "melody, or off")):
        pd.label(550, y, title)
        pd.add(665, y, "symbolatom", f"18 0 0 0 - - melos-{name} 0")
    pd.button(810, 44, "play", "play again")
    pd.display(810, 74, (230, 22), "melody-now")
    _show_fader(pd, 550, 106, "restyle")
    pd.button(550, 134, "auto-bpm", "the clip's own bpm")
    pd.banner(550, 168, (490, 24), "The engine's own sound, with --audio")
    pd.radio(550, 200, "sound", MORE_MENUS["sound"], size=61, across=True)
    _show_fader(pd, 550, 284, "room")
    _show_fader(pd, 550, 310, "place")
    return pd
