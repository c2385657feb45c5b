"""Writing files so that a failure leaves the old ones whole."""

import contextlib
import os
import shutil
import uuid
from collections.abc import Mapping
from pathlib import Path

from soa_gui.core.errors import InputError


def check_writable(path: Path) -> None:
    """Refuse a path that is sure to fail, before any long work is done for it."""
    try:
        if path.is_dir():
            raise InputError(f"Cannot write {path}: it is a folder.")
        if not path.parent.is_dir():
            raise InputError(f"Cannot write {path}: the folder {path.parent} does not exist.")
        if path.exists() and not path.is_file():
            raise InputError(f"Cannot write {path}: it is not an ordinary file.")
        if not os.access(path if path.exists() else path.parent, os.W_OK):
            raise InputError(f"Cannot write {path}: permission denied.")
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror or error}.") from error


def write_files(contents: Mapping[Path, bytes]) -> None:
    """Write files that belong together. None is replaced until all are safely on disk."""
    drafts: dict[Path, Path] = {}
    try:
        for path, data in contents.items():
            check_writable(path)
            target = path.resolve()  # write through a link rather than replace it
            drafts[target] = target.with_name(f".soa-{uuid.uuid4().hex}.tmp")
            with drafts[target].open("xb") as draft:
                draft.write(data)
                draft.flush()
                os.fsync(draft.fileno())
            if target.exists():
                shutil.copymode(target, drafts[target])
        for path, draft_path in drafts.items():
            draft_path.replace(path)
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror or error}.") from error
    finally:
        for draft_path in drafts.values():
            with contextlib.suppress(OSError):
                draft_path.unlink()
