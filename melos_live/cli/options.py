"""Options that commands share. Each is None when not given; `cli.show.show_of` puts them together."""

from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any, TypeVar

import click

from melos_live.cli.terminal import argument_text
from melos_live.errors import InputError
from melos_live.formats.show.values import MOST_SPEAKERS
from melos_live.live.controls.parts import CHOIR
from melos_live.live.controls.table import CONTROLS, Control
from melos_live.music.harmony.values import ROLES
from melos_live.recognition.sizes import DEFAULT_SIZE, SIZES
from melos_live.sound.catalogue import DEFAULT_SOUND, OFF, SOUNDS

Command = TypeVar("Command", bound=Callable[..., Any])
Decorator = Callable[[Command], Command]

_WEEK = 7 * 24 * 3600
FILE = click.Path(path_type=Path, readable=False)
# These two have options of their own: `plan --alternatives`, and `--sound`, which gives only a default.
LIVE_CONTROLS = tuple(name for name in CONTROLS if name not in ("alternatives", "sound"))
_LIVE_ONLY = ("mode", "keys", "freeze", "lag", "patience", "follow")
RENDER_CONTROLS = tuple(name for name in LIVE_CONTROLS if name not in _LIVE_ONLY)
PLAN_CONTROLS = tuple(
    name for name in RENDER_CONTROLS if name not in ("loop", "part") and CONTROLS[name].topic != "Mixer"
)


def _together(*decorators: Any) -> Any:
    def decorate(command: Any) -> Any:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return decorate


def _flag(name: str, help: str) -> Any:
    return click.option(f"--{name}/--no-{name}", default=None, help=help)


def _control(control: Control) -> Any:
    name = control.name.replace("_", "-")
    if control.kind == "switch":
        return _flag(name, f"{control.help}.")
    if control.kind == "part":
        help = f"Add a voice to the text's: {', '.join(ROLES)}; or {CHOIR}, for four parts. Repeatable."
        return click.option("--part", metavar="ROLE", multiple=True, help=help)
    notes = [f"{control.low:.10g} to {control.high:.10g}"] if control.kind in ("number", "integer") else []
    if control.default is not None:
        notes.append(f"default {control.default}".removesuffix(".0"))
    kind = "|".join(control.choices) if control.kind == "choice" else control.kind.upper()
    extra = {
        "style": ", or a style file",
        "clip": ", or to a file's",
        "scale": "; or a Scala file, as in 'D just.scl'",
    }.get(control.kind, "")
    help = f"{control.help}{extra}." + (f"  [{'; '.join(notes)}]" if notes else "")
    return click.option(f"--{name}", metavar="N" if notes and " to " in notes[0] else kind, help=help)


def control_options(names: Iterable[str]) -> Decorator[Any]:
    """One option for each of these controls, with `--config` and the options that name files for them."""
    decorator: Decorator[Any] = _together(
        *(_control(CONTROLS[name]) for name in names),
        click.option(
            "--style-file", type=FILE, multiple=True, help="Offer this style by its name. Repeatable."
        ),
        click.option(
            "--clip", metavar="NAME=FILE", multiple=True, help="Load a clip under this name. Repeatable."
        ),
        click.option("--pronunciations", type=FILE, help="Your own words, in lines such as: lead = led."),
        click.option("--config", type=FILE, help="A show file. Options override it."),
    )
    return decorator


def _words(_context: click.Context, _parameter: click.Parameter, words: tuple[str, ...]) -> str | None:
    return " ".join(map(argument_text, words)) if words else None


def _length(_context: click.Context, _parameter: click.Parameter, seconds: float | None) -> float | None:
    if seconds is not None and not 0.1 <= seconds <= _WEEK:
        raise InputError(
            f"--seconds {seconds:g} is no length for a piece. Give from 0.1 to {_WEEK} (a week)."
        )
    return seconds


# fmt: off
text_options: Decorator[Any] = _together(
    click.argument("text", nargs=-1, callback=_words, metavar="[TEXT]"),
    click.option("-f", "--file", type=FILE, help="Read the text from a file. A TEXT of - is standard input."),
)

recogniser_option: Decorator[Any] = click.option(
    "--recogniser", metavar="MODEL",
    help=f"Whisper's size, {', '.join(SIZES)}; or a folder with a model.  [default {DEFAULT_SIZE}]")

recognition_options: Decorator[Any] = _together(
    _flag("recognise", "Find the words that are spoken. The default with --recogniser."), recogniser_option)

recording_options: Decorator[Any] = _together(
    click.option("--text", "words", metavar="WORDS", help="What a recording says, or a file that holds it."),
    click.option("--from", "start", type=float, metavar="SECONDS", help="Hear the recording from here on."),
    click.option("--to", "end", type=float, metavar="SECONDS", help="Hear the recording up to here."),
    click.option("--live-tracker", is_flag=True, help="Use the causal pitch tracker of `melos listen`."),
    recognition_options,
)

note_options: Decorator[Any] = _together(
    _flag("mpe", "MIDI with one member channel a note."),
    click.option("--legato/--detached", default=None, help="Overlap MIDI notes; detached by default."),
    click.option("--bends/--no-bends", default=None, help="Without pitch bends, MIDI suits a piano."),
    click.option("--bend-range", type=click.IntRange(1, 96), metavar="N",
                 help="Semitones of a full pitch bend.  [default 12; 48 with --mpe]"),
)

sound_option: Decorator[Any] = click.option(
    "--sound", type=click.Choice([*SOUNDS, OFF]),
    help="For each voice that names no sound of its own. "
         + "; ".join(f"{it.name}: {it.help}" for it in SOUNDS.values()) + f".  [default {DEFAULT_SOUND}]")

speakers_option: Decorator[Any] = click.option(
    "--speakers", type=click.IntRange(1, MOST_SPEAKERS), metavar="N",
    help="Channels of the sound. Three or more are a ring, in which each voice has its --place.")

rendering_options: Decorator[Any] = _together(
    click.option("--seconds", type=float, metavar="N", callback=_length,
                 help="Stop after this long. Loops go round until then."),
    recording_options, sound_option, speakers_option, control_options(RENDER_CONTROLS), note_options)

output_options: Decorator[Any] = _together(
    click.option("--osc", metavar="HOST:PORT", multiple=True,
                 help="Send OSC here. Repeatable. Add any of ,ahead=SECONDS ,offset=SECONDS ,numbers ,ascii "
                      ",intsint ,controls.  [default 127.0.0.1:9001]"),
    click.option("--midi", metavar="PORT", help="Send MIDI here: part of a name, or virtual[:NAME]."),
    note_options,
    _flag("midi-clock", "Send MIDI clock, Start, Stop, Continue and Song Position."),
    _flag("link-follow", "Join Ableton Link, and follow its start and stop without sending any."),
    _flag("link", "Share tempo, bars, start and stop by Ableton Link, with the whole local network."),
    click.option("--mqtt", metavar="URL", help="A broker: mqtt://[USER@]HOST:PORT, or mqtts:// for TLS."),
    click.option("--mqtt-prefix", metavar="TOPIC", help="This engine's own topics.  [default melos]"),
    click.option("--mqtt-common", metavar="TOPIC", help="Topics of all engines.  [default melos-all]"),
    click.option("--mqtt-ca", type=FILE, help="The certificate to trust, in place of the system's."),
)

audio_options: Decorator[Any] = _together(
    _flag("audio", "Make sound. The default for play, and with --sound, --speakers or --audio-device."),
    click.option("--audio-device", metavar="NAME", help="The sound card: its number, or part of its name."),
    sound_option,
    speakers_option,
)

input_options: Decorator[Any] = _together(
    click.option("--listen", metavar="HOST:PORT", help="Take OSC here.  [default for serve 127.0.0.1:9000]"),
    click.option("--midi-in", metavar="PORT", help="Take keys, controllers, programs and clock from here."),
    click.option("--cc", metavar="N=CONTROL", multiple=True,
                 help="Map a controller, as in 74=tempo. Repeatable. "
                      "Add any of ,low=X ,high=X ,voice=NAME ,channel=N."),
)

keeping_options: Decorator[Any] = _together(
    click.option("--scenes", type=FILE, metavar="FILE", help="Keep scenes in this TOML file."),
    click.option("--scene", metavar="NAME", help="Start in this scene."),
    click.option("--resume", type=FILE, metavar="FILE",
                 help="Keep the state in this file while playing, and start from it."),
    click.option("--takes", type=FILE, metavar="FOLDER",
                 help="Let the record command write takes here."),
    _flag("record", "Record from the start, into --takes."),
)

live_options: Decorator[Any] = _together(
    text_options, control_options(LIVE_CONTROLS), audio_options, output_options, input_options,
    keeping_options)

stage_options: Decorator[Any] = _together(
    click.option("--web", metavar="[HOST:]PORT", help="Serve the stage page; on 0.0.0.0 for other devices."),
    click.option("--microphone", metavar="VOICE", is_flag=False, flag_value="mic",
                 help="Listen to the microphone as a voice of this name.  [default name mic]"),
    click.option("--microphone-device", metavar="NAME", help="The input: its number, or part of its name."),
    click.option("--microphone-file", type=FILE, help="Listen to a recording in place of the microphone."),
)
# fmt: on
