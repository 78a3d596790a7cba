"""This script proves that no install needs a compiler, on every system and Python that Melos is meant for.

python benchmarks/wheels.py

Run it when a dependency changes. It asks the package index, so it is no part of the tests. The base and
`[all]` are each resolved twice: from wheels only, and as a plain install would be. An installer takes a
package's newest version even if that has no wheel, so the two have to agree. What a marker keeps out of
`[all]` must really have no wheel.
"""

import os
import subprocess
import sys
import tomllib
from pathlib import Path

from packaging.requirements import Requirement

PROJECT = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text("utf-8"))["project"]
PYTHONS = ("3.11", "3.12", "3.13", "3.14")
# uv's name for each, and what its markers see: the system, the processor and, on a Mac, Darwin's release.
SYSTEMS = {
    "macOS 13 arm64": ("aarch64-apple-darwin", "darwin", "arm64", "22.6.0"),
    "macOS 14 arm64": ("aarch64-apple-darwin", "darwin", "arm64", "23.6.0"),
    "macOS 13 x86_64": ("x86_64-apple-darwin", "darwin", "x86_64", "22.6.0"),
    "macOS 15 x86_64": ("x86_64-apple-darwin", "darwin", "x86_64", "24.6.0"),
    "Windows x86_64": ("x86_64-pc-windows-msvc", "win32", "AMD64", "11"),
    "Linux x86_64": ("x86_64-manylinux_2_28", "linux", "x86_64", "6.1.0"),
    "Linux aarch64": ("aarch64-manylinux_2_28", "linux", "aarch64", "6.1.0"),
}
NEEDED = ({"python-rtmidi", "supriya-midi"}, {"pyworld-prebuilt"}, {"linkpython-extern"}, {"ufal-udpipe"})
TRAINING_TOOLS = {"lightgbm", "praat-parselmouth"}
# num2words needs docopt, which has no wheel. It is one Python file, so nothing is compiled.
WHEELS_ONLY = ("--only-binary", ":all:", "--no-binary", "docopt")


class Target:
    """A target is one Python on one system."""

    def __init__(self, python, triple, system, machine, release):
        self._options = ["--python-version", python, "--python-platform", triple]
        self._markers = {
            "python_version": python,
            "sys_platform": system,
            "platform_machine": machine,
            "platform_release": release,
        }
        self._environment = os.environ | {"UV_PYTHON_DOWNLOADS": "never"}
        if system == "darwin":
            self._environment["MACOSX_DEPLOYMENT_TARGET"] = f"{int(release.split('.')[0]) - 9}.0"

    def split(self, lines):
        """Gives the requirements that apply, and the others. uv does not know another system's release."""
        taken, left_out = [], []
        for it in map(Requirement, lines):
            applies = not it.marker or it.marker.evaluate(self._markers)
            (taken if applies else left_out).append(f"{it.name}{it.specifier}")
        return taken, left_out

    def resolve(self, requirements, *options):
        """Gives the version of each package. Raises ValueError with the resolver's reason."""
        command = [sys.executable, "-m", "uv", "pip", "compile", "-", "--no-header", "--no-annotate", "-q"]
        result = subprocess.run(
            [*command, *self._options, *options],
            input="\n".join(requirements),
            capture_output=True,
            text=True,
            env=self._environment,
        )
        if result.returncode:
            raise ValueError(" ".join(result.stderr.split()))
        return dict(line.split("==") for line in result.stdout.split())

    def from_wheels(self, requirements):
        """Gives the packages. Raises ValueError if a plain install would build one."""
        wheels, plain = self.resolve(requirements, *WHEELS_ONLY), self.resolve(requirements)
        for name, version in plain.items():
            if wheels.get(name) != version:
                raise ValueError(f"{name} {version} has no wheel; {wheels.get(name, 'none')} has")
        return wheels.keys()

    def has_wheel(self, requirement):
        try:
            return bool(self.resolve([requirement], "--no-deps", *WHEELS_ONLY))
        except ValueError:
            return False


def verdict(target):
    """Raises ValueError with the first problem."""
    base, _ = target.split(PROJECT["dependencies"])
    packages = target.from_wheels(base)
    for names in NEEDED:
        if not names & packages:
            raise ValueError(f"{' or '.join(sorted(names))} is left out")
    if tools := TRAINING_TOOLS & packages:
        raise ValueError(f"the base holds tools for training: {', '.join(sorted(tools))}")
    extras = PROJECT["optional-dependencies"]
    taken, left_out = target.split(it for name in Requirement(extras["all"][0]).extras for it in extras[name])
    target.from_wheels(base + taken)
    if needless := list(filter(target.has_wheel, left_out)):
        raise ValueError(f"{', '.join(needless)} has a wheel, and is left out")
    return "wheels only" + "".join(f"; [all] goes without {it}" for it in left_out)


def main():
    failed = False
    for name, system in SYSTEMS.items():
        for python in PYTHONS:
            try:
                line = verdict(Target(python, *system))
            except ValueError as error:
                failed, line = True, f"FAILED: {error}"
            print(f"{name}, Python {python}: {line}", flush=True)
    sys.exit(failed)


if __name__ == "__main__":
    main()
