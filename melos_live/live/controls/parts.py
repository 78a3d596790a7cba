"""This module reads the `part` control, and finds the voice that a part follows in the end."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from melos_live.errors import InputError
from melos_live.live.controls.arguments import quoted, words
from melos_live.live.controls.table import MAIN
from melos_live.music.harmony.values import ROLES

CHOIR = "choir"


class Role(NamedTuple):
    """A role is a `name` among `ROLES`, and the voice that it is played with."""

    name: str
    leader: str


def parse_role(given: Sequence[str]) -> Role:
    if len(given) > 2 or given[0].lower() not in ROLES:
        raise InputError(
            f"{quoted(' '.join(given))} is no part; give one of {', '.join(ROLES)}, "
            "and then the voice to follow, as in 'alto main'"
        )
    return Role(given[0].lower(), given[1] if given[1:] else MAIN)


def added_voices(asked: object, controls: Mapping[str, object]) -> dict[str, dict[str, object]]:
    """Gives the voices that `part` adds where it is given for a whole show, each named after its role.

    The leader of a `choir` sings soprano, unless the show's `controls` say how high it lies.

    >>> added_voices("bass alto poet", {})
    {'bass': {'part': 'bass poet'}, 'alto': {'part': 'alto poet'}}
    """
    voices: dict[str, dict[str, object]] = {}
    for each in asked if isinstance(asked, list | tuple) else [asked]:
        given = words([each])
        if given in ([], ["off"]):
            continue
        leader = given.pop() if len(given) > 1 and given[-1].lower() not in (*ROLES, CHOIR) else MAIN
        for word in map(str.lower, given):
            if word == CHOIR and controls.get("key") is None and controls.get("compass") is None:
                voices[leader] = {"key": "A4", "compass": "soprano"}
            for role in ("alto", "tenor", "bass") if word == CHOIR else (word,):
                if role not in ROLES:
                    raise InputError(f"part: {quoted(word)} is not one of {', '.join(ROLES)}, {CHOIR}")
                voices[role] = {"part": f"{role} {leader}"}
            if word == "chords" and controls.get("sound") is None:
                voices[word]["sound"] = "pad"
    return voices


def final_role(voice: str, roles: Mapping[str, Role]) -> Role:
    """Follows a part of a part to the voice with the words. Raises InputError if they go in a circle.

    >>> final_role("flute", {"flute": Role("double", "low"), "low": Role("bass", "main")})
    Role(name='bass', leader='main')
    """
    chain, name = [voice], "double"
    while (role := roles.get(chain[-1])) is not None:
        name = role.name if name == "double" else name
        if role.leader in chain:
            circle = " follows ".join([*chain[chain.index(role.leader) :], role.leader])
            raise InputError(f"part: {circle}, so nobody would lead; give the part to another voice")
        chain.append(role.leader)
    return Role(name, chain[-1])
