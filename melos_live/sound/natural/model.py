"""This module runs Kokoro in three steps, with onnxruntime."""

import json
import os
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from melos_live.sound.natural import files

Singles = NDArray[np.float32]

RATE = 24_000
FRAME = 1 / 40  # Seconds. Tokens last whole frames; pitch and energy have two values a frame.
_MOST_THREADS = 4


@dataclass(frozen=True, slots=True)
class Encoded:
    """This holds tokens as a timbre would say them: `own_frames` has the length that it would give each."""

    own_frames: Singles
    tensors: dict[str, Any]


class Kokoro:
    """Kokoro turns tokens into lengths, then into a melody, and then into sound."""

    def __init__(self) -> None:
        import onnxruntime

        settings = onnxruntime.SessionOptions()
        settings.intra_op_num_threads = min(os.cpu_count() or 1, _MOST_THREADS)
        settings.log_severity_level = 4
        # Threads that spin between operations would take the cores from the clock and the sound card.
        settings.add_session_config_entry("session.intra_op.allow_spinning", "0")
        self._options = onnxruntime.RunOptions()
        self._options.log_severity_level = 4
        self._parts = {}
        try:
            path = files.tokens_file()
            self.tokens: dict[str, int] = json.loads(path.read_bytes())["model"]["vocab"]
            for name in files.PARTS:
                path = files.part_file(name)
                self._parts[name] = onnxruntime.InferenceSession(path, settings, ["CPUExecutionProvider"])
        except MemoryError:
            raise
        except Exception as error:  # onnxruntime's errors share no base class.
            raise files.damaged(path) from error

    def encode(self, tokens: Sequence[str], timbre: Singles) -> Encoded:
        tensors = {
            "input_ids": np.array([[self.tokens[token] for token in tokens]]),
            "style": timbre[None, min(max(len(tokens) - 3, 0), len(timbre) - 1)],
            "speed": np.ones(1, np.float32),
        }
        return Encoded(self._run("timing", tensors)[0].ravel(), tensors)

    def melody(self, encoded: Encoded, frames: NDArray[np.int64]) -> tuple[Singles, Singles]:
        """Its own hertz and energy for tokens of these lengths."""
        encoded.tensors[files.FRAMES] = frames[None].astype(np.float32)
        hertz, energy, _ = self._run("melody", encoded.tensors)
        return hertz.ravel(), energy.ravel()

    def sound(self, encoded: Encoded, hertz: Singles, energy: Singles, first: int, end: int) -> Singles:
        """Samples at `RATE` between these two frames, for the lengths last given to `melody`."""
        curves = {files.HERTZ: hertz, files.ENERGY: energy}
        tensors = encoded.tensors | {
            name: curve[None, None, 2 * first : 2 * end].astype(np.float32) for name, curve in curves.items()
        }
        tensors[files.ALIGNMENT] = np.ascontiguousarray(tensors[files.ALIGNMENT][..., first:end])
        return self._run("sound", tensors)[0].ravel()

    def _run(self, part: str, tensors: dict[str, Any]) -> list[Singles]:
        inputs, outputs = files.PARTS[part]
        results = self._parts[part].run(
            list(outputs), {name: tensors[name] for name in inputs}, self._options
        )
        tensors.update(zip(outputs, results, strict=True))
        return list(results)
