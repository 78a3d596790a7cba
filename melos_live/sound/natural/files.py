"""This module fetches Kokoro's files from huggingface.co once, and cuts the model where our prosody goes."""

import os
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from melos_live import extras
from melos_live.errors import MelosError
from melos_live.held_files import SCAN, patiently, put_in_place
from melos_live.hub import HubModel

_KOKORO = HubModel(
    "the natural voice",
    "onnx-community/Kokoro-82M-v1.0-ONNX",
    ("kokoro", "v1"),
    "use --sound speech",
    revision="1939ad2a8e416c0acfeecc08a694d14ef25f2231",
)
_MODEL, _TOKENS = "onnx/model.onnx", "tokenizer.json"
# The names of tensors below hold for exactly this model.
_SHA256 = {
    _MODEL: "8fbea51ea711f2af382e88c833d9e288c6dc82ce5e98421ea61c058ce21a34cb",
    _TOKENS: "77a02c8e164413299b4b4c403b14f8e0e1c1b727db4d46a09d6327b861060a34",
}
_VOICES_VARIABLE = "MELOS_VOICES"
VOICE_SHAPE = (510, 256)  # A style vector for each count of tokens.

TEXT, STYLE = "/encoder/predictor/text_encoder/Concat_4_output_0", "/encoder/Slice_output_0"
OWN_FRAMES, FRAMES, ALIGNMENT = "/encoder/Div_output_0", "/encoder/Clip_output_0", "/encoder/Cast_4_output_0"
HERTZ, ENERGY = "/encoder/F0_proj/Conv_output_0", "/encoder/N_proj/Conv_output_0"
# Each part's inputs and outputs. Durations go in after the first, and pitch and energy after the second.
PARTS = {
    "timing": (("input_ids", "style", "speed"), (OWN_FRAMES, TEXT, STYLE)),
    "melody": ((TEXT, STYLE, FRAMES), (HERTZ, ENERGY, ALIGNMENT)),
    "sound": (("input_ids", "style", ALIGNMENT, HERTZ, ENERGY), ("waveform",)),
}


def is_installed() -> bool:
    return extras.is_installed("natural")


def check_installed() -> None:
    extras.check_installed("natural", "The natural voice")


def check_fetched() -> None:
    """Raises MelosError unless it is all there. It never downloads, since a show may be playing."""
    check_installed()
    if not all(path.exists() for path in (tokens_file(), *map(part_file, PARTS))):
        raise MelosError("The natural voice has not been downloaded. Run `melos fetch`.")


def folder() -> Path:
    return _KOKORO.folder()


def part_file(name: str) -> Path:
    return folder() / f"{name}.onnx"


def tokens_file() -> Path:
    return folder() / _TOKENS


def voices_folder() -> Path:
    return Path(os.environ.get(_VOICES_VARIABLE) or folder() / "voices").expanduser()


def fetch(voices: Iterable[str]) -> None:
    """Downloads whatever is missing, with progress bars. With nothing missing, it uses no network."""
    check_installed()
    try:
        _fetch_voices(voices)
        if not tokens_file().exists():
            put_in_place(_download(_TOKENS), tokens_file(), SCAN)
        if not all(part_file(name).exists() for name in PARTS):
            _cut(_download(_MODEL))
    except OSError as error:
        raise MelosError(
            f"Cannot keep the natural voice in {folder()}: {error.strerror}. It needs 700 MB free at first."
        ) from error


def damaged(path: Path) -> MelosError:
    """Removes a file that was downloaded or cut here, so that the next start fetches it again."""
    if folder() not in path.parents:
        return MelosError(f"{path} is not one of Kokoro's voices. Take it out of {_VOICES_VARIABLE}.")
    patiently(lambda: path.unlink(missing_ok=True), SCAN)
    return MelosError(
        f"The natural voice's {path.name} was damaged, and is removed. Run `melos fetch` again."
    )


def _download(name: str) -> Path:
    return _KOKORO.download(name, _SHA256.get(name))


def _fetch_voices(names: Iterable[str]) -> None:
    place = voices_folder()
    if os.environ.get(_VOICES_VARIABLE):
        if not any(place.glob("*.bin")):
            raise MelosError(f"{place} holds no .bin voice. Correct {_VOICES_VARIABLE}, or unset it.")
        return
    place.mkdir(exist_ok=True)
    for name in names:
        if not (place / f"{name}.bin").exists():
            put_in_place(_download(f"voices/{name}.bin"), place / f"{name}.bin", SCAN)


def _cut(model: Path) -> None:
    import onnx
    from onnx.utils import Extractor

    try:
        extractor = Extractor(onnx.load(model))
        for name, (inputs, outputs) in PARTS.items():
            draft = part_file(name).with_suffix(f".{os.getpid()}")
            try:
                onnx.save(extractor.extract_model(list(inputs), list(outputs)), draft, "protobuf")
                put_in_place(draft, part_file(name), SCAN)
            finally:
                draft.unlink(missing_ok=True)
    except OSError:
        raise
    except Exception as error:  # The checksum was right, so another download would not help.
        raise MelosError(
            f"The onnx library cannot read the natural voice ({type(error).__name__}). "
            "Run: pip install --upgrade onnx"
        ) from error
    with suppress(OSError):  # It only takes up room.
        patiently(model.unlink, SCAN)
