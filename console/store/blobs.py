"""Bulky things, stored once under their hash."""

import hashlib
import io
import json
import zlib
from typing import IO, Any

from console.errors import ConsoleError
from console.store.workspace import Workspace

_PART_BYTES = 4 << 20


def find(ws: Workspace, sha256: str) -> int | None:
    blob: int | None = ws.value("SELECT id FROM blobs WHERE sha256 = ?", sha256)
    return blob


def put_file(ws: Workspace, file: IO[bytes], sha256: str) -> int:
    """Reads a part at a time, so that a large file is never in memory."""
    if (known := find(ws, sha256)) is not None:
        return known
    blob = ws.append("blobs", sha256=sha256, size=file.seek(0, io.SEEK_END))
    file.seek(0)
    while part := file.read(_PART_BYTES):
        ws.append("blob_parts", blob_id=blob, data=zlib.compress(part, 1))
    return blob


def put_json(ws: Workspace, value: object) -> int:
    data = json.dumps(value, default=str, separators=(",", ":")).encode()
    return put_file(ws, io.BytesIO(data), hashlib.sha256(data).hexdigest())


def get(ws: Workspace, blob: int) -> bytes:
    parts = ws.rows("SELECT data FROM blob_parts WHERE blob_id = ? ORDER BY id", blob)
    try:
        data = b"".join(zlib.decompress(part) for (part,) in parts)
    except (zlib.error, TypeError):
        data = None
    expected = ws.value("SELECT sha256 FROM blobs WHERE id = ?", blob)
    if data is None or hashlib.sha256(data).hexdigest() != expected:
        raise ConsoleError(f"Stored object {blob} of {ws.path} is damaged. Restore a backup.")
    return data


def get_json(ws: Workspace, blob: int) -> Any:
    return json.loads(get(ws, blob))
