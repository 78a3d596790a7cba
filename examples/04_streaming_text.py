"""A text is said while it is still being written, as by a typist, a recogniser or a language model.

A program that prints its words needs no Python at all:  your-program | melos play -
"""

import asyncio
from collections.abc import AsyncIterator

from melos_live import Engine

TEXT = (
    "It was the best of times, it was the worst of times, it was the age of wisdom, it was the age of "
    "foolishness, it was the epoch of belief, it was the epoch of incredulity, it was the season of light."
)


async def typist() -> AsyncIterator[str]:
    for word in TEXT.split():
        print(word, end=" ", flush=True)
        yield word + " "
        await asyncio.sleep(0.2)
    print()


async def main() -> None:
    async with Engine(audio=True, lang="en") as engine:
        await engine.stream(typist())
        await engine.finished()


asyncio.run(main())
