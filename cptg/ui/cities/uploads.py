"""Uploaded files, and a short life on disk for the readers that need a path."""

import re
import tempfile
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path

from streamlit.runtime.uploaded_file_manager import UploadedFile

from cptg import limits, settings
from cptg.errors import InputError

_public_turn = threading.Lock()  # strangers build one at a time, which bounds the memory


def most_megabytes(usual_bytes: int) -> int:
    return (limits.PUBLIC_UPLOAD_BYTES if settings.is_public() else usual_bytes) // limits.MB


def check_total(uploads: list[UploadedFile]) -> None:
    size = sum(upload.size for upload in uploads)
    is_over = len(uploads) > limits.PUBLIC_FILES or size > limits.PUBLIC_UPLOAD_BYTES
    if settings.is_public() and is_over:
        raise InputError(
            f"This public server takes {limits.PUBLIC_FILES} files and "
            f"{limits.PUBLIC_UPLOAD_BYTES // limits.MB} MB in all. Remove some, or run cptg on "
            "your own computer."
        )


@contextmanager
def on_disk() -> Iterator[Callable[[UploadedFile], Path]]:
    """Gives a function that saves an upload. All of them are deleted at the end."""
    turn = _public_turn if settings.is_public() else nullcontext()
    with turn, tempfile.TemporaryDirectory(prefix="cptg-") as folder:

        def save(upload: UploadedFile) -> Path:
            # The browser states the name, so it must never act as a path.
            name = re.sub(r"[^\w.() -]", "_", upload.name)[-60:].strip(". ") or "upload"
            try:
                path = Path(tempfile.mkdtemp(dir=folder)) / name
                path.write_bytes(upload.getbuffer())
            except OSError as error:
                raise InputError(f"Cannot save {name}: {error.strerror}. Make room.") from None
            return path

        yield save
