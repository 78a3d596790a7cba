"""A canon for four voices: each comes in when the one before has sung its first line."""

import asyncio

from melos_live import Engine, events

# Two slashes force a pause, which is the next voice's cue.
TEXT = "Frère Jacques, frère Jacques, // dormez-vous, dormez-vous ? Sonnez les matines, sonnez les matines !"
KEYS = {"bass": "C3", "tenor": "G3", "alto": "C4", "soprano": "G4"}


async def main() -> None:
    # With no variation every voice finds the same tune; the scale and the grid make the four agree.
    async with Engine(audio=True, variation=0, range=1.5, scale="C pentatonic", grid=2) as engine:
        for voice, key in KEYS.items():
            print(voice)
            engine.set(voice, key=key)
            engine.say(TEXT, voice)
            async for event in engine:
                if isinstance(event, events.RestEvent) and event.voice == voice:
                    break
        await engine.finished()


asyncio.run(main())
