"""This module knows which optional parts are installed, and why one is not."""

import importlib.util
import platform
import sys

from melos_live.errors import MelosError

_MODULES = {
    "natural": ("onnxruntime", "onnx", "huggingface_hub"),
    "recognise": ("ctranslate2", "safetensors", "huggingface_hub"),
}


def is_installed(extra: str) -> bool:
    return all(map(importlib.util.find_spec, _MODULES[extra]))


def check_installed(extra: str, title: str) -> None:
    if is_installed(extra):
        return
    if extra == "natural" and _has_no_onnxruntime():
        raise MelosError(
            f"{title} is not installed: onnxruntime is not made for this Python on Intel Macs or macOS 13. "
            "Install Melos Live with Python 3.13."
        )
    raise MelosError(f'{title} is not installed. In this folder: pip install ".[{extra}]"')


def _has_no_onnxruntime() -> bool:
    """pyproject.toml leaves it out on these same machines. Darwin 22 is macOS 13."""
    if sys.platform != "darwin" or sys.version_info < (3, 14):
        return False
    return platform.machine() == "x86_64" or platform.release().startswith("22.")
