"""Where certificates go."""

from __future__ import annotations

import os
import re
from collections.abc import Sequence
from dataclasses import replace

from logicfifo.files.text import write_whole
from logicfifo.model.errors import InputError
from logicfifo.model.results import Result

_UNSAFE = re.compile(r'[\0-\x1f/\\%:*?"<>|]|^\.')
_LONGEST_NAME = 200  # bytes


def make_folder(folder: str) -> None:
    try:
        os.makedirs(folder, exist_ok=True)
    except OSError as error:
        cause = f"cannot make a folder for certificates: {error.strerror}"
        raise InputError(cause, folder) from None


def folders_for(folder: str, files: Sequence[str]) -> dict[str, str]:
    """Several files each get a folder of their own, since their queries may share names."""
    if len(files) < 2:
        return dict.fromkeys(files, folder)
    top = os.path.commonpath([os.path.dirname(os.path.abspath(file)) for file in files])
    return {file: os.path.join(folder, os.path.relpath(file or top, top) + ".d") for file in files}


def saved(result: Result, folder: str, model_file: str | None) -> Result:
    """With the path of its certificate in place of the text."""
    if result.certificate_text is None:
        return replace(result, uncertified=result.uncertified or "there is no answer")
    path = os.path.join(folder, _file_name(result.query))
    if model_file and os.path.realpath(path) == os.path.realpath(model_file):
        raise InputError("this would overwrite the input", path, fix="name another folder")
    make_folder(folder)
    write_whole(path, result.certificate_text)
    return replace(result, certificate_text=None, certificate=path)


def _file_name(query: str) -> str:
    name = _UNSAFE.sub(lambda match: f"%{ord(match[0]):02X}", query).encode()
    if len(name) > _LONGEST_NAME:
        import hashlib

        name = name[: _LONGEST_NAME - 20] + b"~" + hashlib.sha256(name).hexdigest()[:16].encode()
    return f"{name.decode(errors='ignore')}.json"
