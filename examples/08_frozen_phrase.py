"""A piece is made from one frozen phrase: speech, then a tune, then chords under it, then a fade."""

import asyncio

from melos_live import Engine, events

CHORDS = ["D F A", "Bb D F", "G Bb D", "A C# E"]


async def turns(engine: Engine, count: int) -> None:
    """Returns as the last of these turns of the phrase ends, in time to change the next."""
    async for event in engine:
        count -= isinstance(event, events.RestEvent)
        if not count:
            return


async def main() -> None:
    async with Engine(audio=True, key="D4", range=2, bpm=132, launch="bar") as engine:
        engine.say("and the boats begin to lift")
        engine.set(freeze=1)
        await turns(engine, 2)

        # The same syllables are drawn to a beat, and over two seconds to a scale.
        engine.set(scale="D minor", scale_strength=0, grid=4)
        engine.set(scale_strength=(1, 2))
        await turns(engine, 2)

        for chord in CHORDS:
            print(chord)
            engine.set(chord=chord)
            await turns(engine, 1)

        engine.set(chord=CHORDS[0], level=(0, 4))
        await turns(engine, 2)
        engine.set(freeze=0)
        await engine.finished()


asyncio.run(main())
