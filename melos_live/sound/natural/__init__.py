"""The natural voice is Kokoro, with our durations, pitch and loudness in place of its own."""
