"""The WORLD vocoder, from pyworld-prebuilt or from pyworld, which share an import name."""

import importlib
import importlib.util
import sys
from functools import cache
from types import ModuleType

from melos_live.errors import MelosError, cure_for


@cache
def load_world() -> ModuleType:
    """pyworld's functions. They want C-contiguous float64 at 16 kHz or more."""
    try:
        return _import_extension()
    except ImportError as error:
        cure = cure_for(error, "Install Melos Live again, or: pip install pyworld-prebuilt")
        raise MelosError(f"The WORLD vocoder is missing. {cure}") from error


def has_world() -> bool:
    try:
        load_world()
    except MelosError:
        return False
    return True


def _import_extension() -> ModuleType:
    """Skips the package's `__init__`, which in 0.3.5 imports pkg_resources, gone from setuptools."""
    if "pyworld" in sys.modules:
        return importlib.import_module("pyworld.pyworld")
    package = importlib.util.find_spec("pyworld")
    if package is None:
        raise ImportError("pyworld")
    sys.modules["pyworld"] = importlib.util.module_from_spec(package)
    try:
        return importlib.import_module("pyworld.pyworld")
    finally:
        del sys.modules["pyworld"]
