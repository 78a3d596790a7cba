"""Random messages drawn from the table, so that a new control joins the property tests by itself."""

from melos_live.live.controls.table import COMMANDS, CONTROLS
from tests.live.fakes import STYLES


def any_control(chance):
    """A control's name, then its arguments."""
    control = CONTROLS[chance.choice([*CONTROLS, "style", "morph", "morph"])]
    if control.unset and chance.random() < 0.15:
        return control.name, control.unset
    return control.name, *_arguments(control, chance)


def any_command(chance, texts):
    """A command's name, then its arguments."""
    command = COMMANDS[chance.choice([*COMMANDS, *["say", "note", "recall", "resume"] * 3])]
    match command.kind:
        case "text":
            return command.name, chance.choice(texts)
        case "note":
            return command.name, chance.choice([60, 64, 67]), chance.choice([0, 90])
        case "scene":
            glide = [chance.uniform(0, 3)] if command.name == "recall" and chance.random() < 0.5 else []
            return command.name, chance.choice("ab"), *glide
        case "trigger":
            return (command.name,)
    return command.name, command.from_fraction(chance.random())


def _arguments(control, chance):
    names = chance.choices(list(STYLES), k=2)
    glide = chance.choice([[], [], [chance.uniform(0, 2)]])
    match control.kind:
        case "style":
            return chance.choice([names[:1], [names[0], chance.random(), names[1], chance.random()]])
        case "morph":
            return [*chance.choice([names, names, []]), chance.uniform(control.low, control.high), *glide]
        case "scale":
            degrees = [chance.uniform(0, 12) for _ in range(5)]
            return chance.choice([["F#", chance.choice(control.choices[1:])], degrees])
        case "chord":
            return [chance.uniform(0, 127) for _ in range(chance.randint(1, 4))]
        case "mood":
            return [chance.choice(control.choices[1:]), chance.uniform(control.low, control.high), *glide]
        case "clip":
            return ["off"]
        case "voice":
            return ["alto"]
    value = control.from_fraction(chance.choice([0, 1, chance.random(), chance.random()]))
    return [value, *glide] if control.glides else [value]
