"""Writing a file so that a failure never leaves half of it."""

import os
import secrets
import shutil
from pathlib import Path


def save(path: str | os.PathLike[str], content: bytes) -> None:
    """Write beside the file, and then take its place. A device or a pipe is written directly."""
    target = Path(os.path.realpath(path))
    if Path(path).exists() and not (target.is_file() and os.access(target.parent, os.W_OK)):
        Path(path).write_bytes(content)
        return
    whole = target.with_name(f".pbsched-{secrets.token_hex(4)}")
    try:
        with whole.open("xb") as file:
            if target.exists():
                target.open("ab").close()  # A file that is read-only stays as it is.
                shutil.copymode(target, whole)
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        whole.replace(target)
    finally:
        whole.unlink(missing_ok=True)
