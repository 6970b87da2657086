"""Writing a file whole or not at all."""

import os
import secrets
from collections.abc import Iterable
from pathlib import Path

from console.errors import ConsoleError


def write_atomically(path: Path, content: Iterable[bytes]) -> None:
    temporary = path.with_name(f".{path.name}.{secrets.token_hex(4)}.tmp")
    try:
        try:
            with temporary.open("wb") as file:
                file.writelines(content)
                file.flush()
                os.fsync(file.fileno())
            temporary.replace(path)
        finally:
            temporary.unlink(missing_ok=True)
    except OSError as error:
        cure = (
            "If it is open in Excel, close it; or else choose another place."
            if isinstance(error, PermissionError)
            else "Choose a file in a folder that exists and has free space."
        )
        raise ConsoleError(f"{path} was not written: {error.strerror}. {cure}") from None
