"""This package is what `import melos_live` offers."""

from melos_live.api.engine import Engine
from melos_live.api.plans import arrange, load, plan
from melos_live.formats.models.style_file import load_style
from melos_live.prosody.styles.style import blend

__all__ = ["Engine", "arrange", "blend", "load", "load_style", "plan"]
