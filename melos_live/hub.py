"""This module downloads the files of pretrained models from huggingface.co, and says where they are kept."""

import hashlib
import logging
from dataclasses import dataclass
from pathlib import Path

from melos_live.errors import MelosError
from melos_live.held_files import SCAN, patiently


@dataclass(frozen=True, slots=True)
class HubModel:
    """This is a model on the hub. Messages call it `title`, and offer `otherwise` if it cannot be had."""

    title: str
    repository: str
    place: tuple[str, str]
    otherwise: str
    revision: str | None = None

    def folder(self) -> Path:
        """It lies beside the hub's own cache, so that HF_HOME moves both."""
        from huggingface_hub import cached_assets_path

        try:
            return cached_assets_path("melos-live", *self.place)
        except OSError as error:
            raise MelosError(
                f"Cannot make a folder for {self.title}: {error.strerror}. Set HF_HOME to one that you own."
            ) from error

    def download(self, name: str, sha256: str | None = None) -> Path:
        """Shows progress on a terminal. A file with another checksum is removed. The disk raises OSError."""
        from huggingface_hub import hf_hub_download

        logging.getLogger("huggingface_hub").setLevel(logging.ERROR)
        into = self.folder() / "download"
        try:
            path = Path(hf_hub_download(self.repository, name, revision=self.revision, local_dir=into))
        except Exception as error:  # The hub lets its HTTP library's errors through.
            if isinstance(error, OSError) and error.filename:
                raise
            raise MelosError(
                f"Cannot download {self.title}'s {name} from huggingface.co ({type(error).__name__}). "
                f"Connect to the internet once and run `melos fetch`, or {self.otherwise}."
            ) from error
        if sha256 and _checksum(path) != sha256:
            patiently(path.unlink, SCAN)
            raise MelosError(
                f"The download of {self.title}'s {name} has the wrong checksum, and is removed. "
                "Run `melos fetch` again."
            )
        return path


def _checksum(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
