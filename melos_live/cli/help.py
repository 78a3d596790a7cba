"""`--help`, with the options grouped by topic."""

import click

from melos_live.live.controls.table import CONTROLS, TOPICS

# Options that are no controls. One that is not named here is the command's own, and is listed first.
_OTHERS = {
    "Speech": ("style_file",),
    "Rhythm": ("link_follow", "link"),
    "A recording": ("words", "start", "end", "live_tracker"),
    "Show, scenes and takes": ("config", "scenes", "takes", "record"),
    "Sound": ("audio", "audio_device", "sound", "speakers"),
    "OSC": ("osc", "listen"),
    "MIDI": ("midi", "mpe", "legato", "bends", "bend_range", "midi_clock", "midi_in", "cc"),
    "MQTT": ("mqtt", "mqtt_prefix", "mqtt_common", "mqtt_ca"),
    "Stage page and microphone": ("web", "microphone", "microphone_device", "microphone_file"),
}
_TOPIC_OF = {name: control.topic for name, control in CONTROLS.items()}
_TOPIC_OF |= {name: topic for topic, names in _OTHERS.items() for name in names}
_FEW = 12


class CommandWithTopics(click.Command):
    @classmethod
    def like(cls, name: str, plain: click.Command) -> "CommandWithTopics":
        return cls(
            name,
            plain.context_settings,
            plain.callback,
            plain.params,
            plain.help,
            plain.epilog,
            plain.short_help,
        )

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        known = (it for it in self.get_params(ctx) if isinstance(it, click.Option))
        options = [(it.name or "", row) for it in known if (row := it.get_help_record(ctx))]
        groups: dict[str, list[tuple[str, str]]] = {topic: [] for topic in ("Options", *TOPICS, *_OTHERS)}
        for name, row in options:
            groups[_TOPIC_OF.get(name, "Options") if len(options) > _FEW else "Options"].append(row)
        for topic, rows in groups.items():
            if rows:
                with formatter.section(topic):
                    formatter.write_dl(rows)
