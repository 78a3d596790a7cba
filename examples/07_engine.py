"""The engine inside your own program: no server, no port, only events.

python 07_engine.py
"""

import asyncio

from melos_live import Engine, events


async def main() -> None:
    async with Engine(scale="D dorian", tempo=1.3) as engine:
        engine.set("echo", key=69)
        engine.say("The tide comes in // and the boats begin to lift.")
        async for event in engine:
            match event:
                case events.SyllableEvent(voice=voice, syllable=syllable):
                    print(f"{voice:5} {syllable.pitch:3.0f} {syllable.duration:.2f} s  {syllable.text}")
                case events.DoneEvent(voice="main"):
                    engine.say("The tide comes in.", voice="echo")
                case events.DoneEvent(voice="echo"):
                    break


asyncio.run(main())
