"""Proves that the base install needs no compiler, on every system and Python that it is meant for.

python benchmarks/wheels.py

Run it when a dependency changes. It asks the package index, so it is no part of the tests. Each target is
resolved twice: from wheels only, and as a plain install would be. An installer takes a package's newest
version even if that has no wheel, so the two have to agree.
"""

import os
import subprocess
import sys
from pathlib import Path

PROJECT = Path(__file__).parents[1] / "pyproject.toml"
PYTHONS = ("3.11", "3.12", "3.13", "3.14")
SYSTEMS = {
    "macOS arm64": "aarch64-apple-darwin",
    "macOS x86_64": "x86_64-apple-darwin",
    "Windows x86_64": "x86_64-pc-windows-msvc",
    "Linux x86_64": "x86_64-manylinux_2_28",
    "Linux aarch64": "aarch64-manylinux_2_28",
}
OLDEST_MACOS = os.environ.get("MACOSX_DEPLOYMENT_TARGET", "13.0")
NEEDED = ({"python-rtmidi", "supriya-midi"}, {"pyworld-prebuilt"}, {"linkpython-extern"}, {"ufal-udpipe"})
TRAINING_TOOLS = {"lightgbm", "praat-parselmouth"}


def resolve(python, platform, *options):
    """The version of each package. Raises ValueError with the resolver's reason."""
    command = [sys.executable, "-m", "uv", "pip", "compile", PROJECT, "--no-header", "--no-annotate", "-q"]
    result = subprocess.run(
        [*command, "--python-version", python, "--python-platform", platform, *options],
        capture_output=True,
        text=True,
        env=os.environ | {"MACOSX_DEPLOYMENT_TARGET": OLDEST_MACOS, "UV_PYTHON_DOWNLOADS": "never"},
    )
    if result.returncode:
        raise ValueError(" ".join(result.stderr.split()))
    return dict(line.split("==") for line in result.stdout.split())


def problems(python, platform):
    try:
        # num2words needs docopt, which has no wheel. It is one Python file, so nothing is compiled.
        wheels = resolve(python, platform, "--only-binary", ":all:", "--no-binary", "docopt")
        plain = resolve(python, platform)
    except ValueError as error:
        return [str(error)]
    return [
        *(
            f"{name} {version} has no wheel; {wheels.get(name, 'none')} has"
            for name, version in plain.items()
            if wheels.get(name) != version
        ),
        *(f"{' or '.join(sorted(names))} is left out" for names in NEEDED if not names & wheels.keys()),
        *(f"{name} is a training tool" for name in sorted(TRAINING_TOOLS & wheels.keys())),
    ]


def main():
    failed = False
    for system, platform in SYSTEMS.items():
        for python in PYTHONS:
            found = problems(python, platform)
            failed = failed or bool(found)
            print(f"{system}, Python {python}: {'; '.join(found) or 'wheels only'}", flush=True)
    sys.exit(failed)


if __name__ == "__main__":
    main()
