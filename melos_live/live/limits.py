"""These limits keep a show's memory bounded, whatever it is sent."""

MAX_VOICES = 64
MAX_TEXT = 50_000  # Characters in one message, and waiting in one stream.
MAX_QUEUE = 256  # Texts waiting for one voice.
MAX_FROZEN = 8  # Phrases.
