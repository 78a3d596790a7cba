"""This module rewrites Whisper's published weights in CTranslate2's form, with NumPy and no PyTorch."""

import json
from pathlib import Path
from typing import Any

import numpy as np
from ctranslate2.specs import WhisperSpec
from safetensors import safe_open


def convert(source: Path, into: Path) -> None:
    """`source` holds model.safetensors, config.json and tokenizer.json. The result has 8-bit weights."""
    config = json.loads((source / "config.json").read_bytes())
    spec = WhisperSpec(
        config["encoder_layers"],
        config["encoder_attention_heads"],
        config["decoder_layers"],
        config["decoder_attention_heads"],
    )
    with safe_open(source / "model.safetensors", "numpy") as file:
        _fill(spec, _Weights(file))
    tokens = _vocabulary(json.loads((source / "tokenizer.json").read_bytes()), config["vocab_size"])
    spec.register_vocabulary(tokens)
    spec.config.suppress_ids = config.get("suppress_tokens") or []
    spec.config.suppress_ids_begin = config.get("begin_suppress_tokens") or []
    spec.config.lang_ids = list(range(tokens.index("<|en|>"), tokens.index("<|translate|>")))
    spec.validate()
    spec.optimize(quantization="int8")
    spec.save(str(into))


class _Weights:
    """This copies the arrays of a safetensors file into layers of the specification."""

    def __init__(self, file: Any) -> None:
        self._file = file

    def array(self, name: str) -> Any:
        return self._file.get_tensor(f"model.{name}").astype(np.float32, copy=False)

    def norm(self, layer: Any, name: str) -> None:
        layer.gamma, layer.beta = self.array(f"{name}.weight"), self.array(f"{name}.bias")

    def linear(self, layer: Any, *names: str) -> None:
        """Several are stacked into one. Whisper's keys have no bias."""
        weights = [self.array(f"{name}.weight") for name in names]
        biases = [
            np.zeros(len(weight), np.float32) if name.endswith("k_proj") else self.array(f"{name}.bias")
            for name, weight in zip(names, weights, strict=True)
        ]
        layer.weight, layer.bias = np.concatenate(weights), np.concatenate(biases)

    def attention(self, layer: Any, name: str, *groups: str) -> None:
        """Each group names the projections that are computed together, such as "kv"."""
        self.norm(layer.layer_norm, f"{name}_layer_norm")
        for linear, group in zip(layer.linear, (*groups, ["out"]), strict=True):
            self.linear(linear, *(f"{name}.{part}_proj" for part in group))


def _fill(spec: Any, weights: _Weights) -> None:
    weights.linear(spec.encoder.conv1, "encoder.conv1")
    weights.linear(spec.encoder.conv2, "encoder.conv2")
    spec.decoder.embeddings.weight = weights.array("decoder.embed_tokens.weight")
    spec.decoder.projection.weight = spec.decoder.embeddings.weight
    for side, half in (("encoder", spec.encoder), ("decoder", spec.decoder)):
        half.position_encodings.encodings = weights.array(f"{side}.embed_positions.weight")
        weights.norm(half.layer_norm, f"{side}.layer_norm")
        for index, layer in enumerate(half.layer):
            name = f"{side}.layers.{index}"
            weights.attention(layer.self_attention, f"{name}.self_attn", "qkv")
            if side == "decoder":
                weights.attention(layer.attention, f"{name}.encoder_attn", "q", "kv")
            weights.norm(layer.ffn.layer_norm, f"{name}.final_layer_norm")
            weights.linear(layer.ffn.linear_0, f"{name}.fc1")
            weights.linear(layer.ffn.linear_1, f"{name}.fc2")


def _vocabulary(tokenizer: dict[str, Any], size: int) -> list[str]:
    numbers = tokenizer["model"]["vocab"] | {it["content"]: it["id"] for it in tokenizer["added_tokens"]}
    tokens = sorted(numbers, key=numbers.get)
    # Older tokenizers leave out the timestamps, which come last.
    return [*tokens, *(f"<|{step * 0.02:.2f}|>" for step in range(size - len(tokens)))]
