"""This module finds the recogniser's model: it fetches one of Whisper's sizes, or takes the user's folder."""

import hashlib
import shutil
from collections.abc import Callable
from pathlib import Path

from melos_live import extras
from melos_live.errors import InputError, MelosError
from melos_live.held_files import SCAN, put_in_place
from melos_live.hub import HubModel
from melos_live.recognition.sizes import DEFAULT_SIZE, SIZES

_WEIGHTS, _BESIDE, _CONVERTED = "model.safetensors", ("config.json", "tokenizer.json"), "model.bin"
_OURS = "ctranslate2"


def is_installed() -> bool:
    return extras.is_installed("recognise")


def check(model: str) -> None:
    """Refuses a `model` that is neither a size nor a folder with a model in it. It is quick."""
    extras.check_installed("recognise", "The recogniser")
    if model in SIZES or Path(model, _CONVERTED).is_file():
        return
    if not Path(model).is_dir():
        raise InputError(f"{model} is no recogniser. Give {', '.join(SIZES)}, or a folder that holds one.")
    if missing := [name for name in (_WEIGHTS, *_BESIDE) if not Path(model, name).is_file()]:
        raise InputError(f"{model} lacks {', '.join(missing)}. Copy them there from a Whisper model.")


def fetched_sizes() -> list[str]:
    check(DEFAULT_SIZE)
    return [size for size in SIZES if (_on_hub(size).folder() / _OURS / _CONVERTED).exists()]


def fetch(model: str, tell: Callable[[str], None] = lambda _: None) -> Path:
    """Gives the folder that CTranslate2 loads. Once that is there, no network is used."""
    from filelock import FileLock

    check(model)
    if model not in SIZES and Path(model, _CONVERTED).is_file():
        return Path(model)
    hub = _on_hub(model)
    ready = hub.folder() / _OURS
    try:
        if not (ready / _CONVERTED).exists():
            with FileLock(hub.folder() / "lock"):
                if not (ready / _CONVERTED).exists():
                    _convert(_download(model, hub, tell) if model in SIZES else Path(model), ready)
                    shutil.rmtree(hub.folder() / "download", ignore_errors=True)
    except OSError as error:
        raise MelosError(
            f"Cannot keep the recogniser in {hub.folder()}: {error.strerror}. Make room, or set HF_HOME."
        ) from error
    return ready


def damaged(folder: Path) -> MelosError:
    """Removes a model that was converted here, so that it is made again. The user's own is left alone."""
    if folder.parents[1:2] != (_on_hub(DEFAULT_SIZE).folder().parent,):
        return MelosError(f"{folder} holds no Whisper model that can be loaded. Check its files.")
    shutil.rmtree(folder, ignore_errors=True)
    return MelosError("The recogniser's model was damaged, and is removed. Run `melos fetch` again.")


def _on_hub(model: str) -> HubModel:
    """A user's folder is converted into a place that is named after its weights."""
    name, revision = model, SIZES[model][1] if model in SIZES else None
    if not revision:
        weights = Path(model, _WEIGHTS).resolve()
        name = hashlib.sha256(repr((weights, weights.stat().st_mtime_ns)).encode()).hexdigest()[:16]
    otherwise = "give --recogniser a folder"
    return HubModel("the recogniser", f"openai/whisper-{name}", ("whisper", name), otherwise, revision)


def _download(size: str, hub: HubModel, tell: Callable[[str], None]) -> Path:
    megabytes, _, checksum = SIZES[size]
    tell(f"Downloading the recogniser, Whisper {size}, from huggingface.co: {megabytes} MB, this once.")
    for name in _BESIDE:
        hub.download(name)
    return hub.download(_WEIGHTS, checksum).parent


def _convert(source: Path, ready: Path) -> None:
    """The folder appears whole or not at all."""
    from melos_live.recognition.conversion import convert

    draft = ready.with_name("draft")
    draft.mkdir(exist_ok=True)
    try:
        convert(source, draft)
        shutil.rmtree(ready, ignore_errors=True)
        put_in_place(draft, ready, SCAN)
    except OSError:
        raise
    except Exception as error:  # The libraries' own classes, or a KeyError from another kind of model.
        raise InputError(
            f"{source} holds no multilingual Whisper model that can be read ({type(error).__name__}). "
            "Replace its files."
        ) from error
    finally:
        shutil.rmtree(draft, ignore_errors=True)
