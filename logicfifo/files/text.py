"""The one place that decodes input, and the one that writes output."""

from __future__ import annotations

import codecs
import contextlib
import os
import re
import stat
import sys
import unicodedata
from functools import partial
from itertools import islice

from logicfifo.files.limits import MAX_ACCENTS, MAX_FILE_BYTES
from logicfifo.model.errors import InputError

Path = str | os.PathLike[str]

_PIECE = 1 << 16
_MARKS = (  # UTF-32's little-endian mark starts with UTF-16's
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
    (codecs.BOM_UTF8, "utf-8"),
)
_NAME_THE_ENCODING = "save the file as UTF-8, or name its encoding, as in --encoding cp1251"
_INVISIBLE = re.compile("[\ufeff\u200b\u200e\u200f\u2060\xad]")
_ODD_SPACE = re.compile("[\xa0\u2000-\u200a\u202f\u205f\u3000]")
_MARKS_OR_SYMBOLS = re.compile(rf"[^\w\0-\x7f]{{{MAX_ACCENTS},}}")
_LINE_END = re.compile("\r\r\n|\r\n|[\r\f\x85\u2028\u2029]")
_CONTROL = re.compile("[\0-\x08\x0b\x0e-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def read_text(path: Path, encoding: str | None = None) -> str:
    """A file's text, as `tidy` leaves it. `encoding` is for a file that is not Unicode."""
    file = os.fspath(path)
    try:
        with open(file, "rb") as stream:
            # In pieces, since `read` sets aside all the room that it is offered.
            pieces = iter(partial(stream.read, _PIECE), b"")
            data = b"".join(islice(pieces, MAX_FILE_BYTES // _PIECE + 1))
    except OSError as error:
        raise InputError(f"cannot read it: {error.strerror}", file, fix=_similar(file)) from None
    try:
        if len(data) > MAX_FILE_BYTES:
            raise _too_long()
        return tidy(_decode(data, encoding, file))
    except InputError as error:
        raise error.located(file) from None


def tidy(text: str) -> str:
    """Text that looks the same becomes the same: line ends, spaces and accents (NFC)."""
    if len(text) > MAX_FILE_BYTES:
        raise _too_long()
    text = _LINE_END.sub("\n", text).rstrip("\x1a")  # DOS ends a file with Ctrl-Z
    if not text.isascii():
        text = composed(_ODD_SPACE.sub(" ", _INVISIBLE.sub("", text)))
    if control := _CONTROL.search(text):
        raise InputError(
            f"the control character U+{ord(control[0]):04X} is not text",
            line=line_at(text, control.start()),
            fix="remove it; the file must be plain text",
        )
    return text


def composed(text: str) -> str:
    for run in _MARKS_OR_SYMBOLS.finditer(text):
        marks = sum(unicodedata.category(character)[0] == "M" for character in run[0])
        if marks > MAX_ACCENTS:
            cause = f"a run of accents passes the limit of {MAX_ACCENTS}"
            raise InputError(cause, line=line_at(text, run.start()))
    return unicodedata.normalize("NFC", text)


def line_at(text: str, offset: int) -> int:
    return text.count("\n", 0, offset) + 1


def warn(cause: str, file: str | None = None, line: int | None = None) -> None:
    """Through the logger `logicfifo`, which writes to standard error unless it is set up."""
    import logging

    logging.getLogger("logicfifo").warning("warning: %s", InputError(cause, file, line))


def _too_long() -> InputError:
    return InputError(f"the file is larger than the limit of {MAX_FILE_BYTES >> 20} MiB")


def _similar(file: str) -> str | None:
    import difflib

    folder, name = os.path.split(file)
    try:
        names = [] if os.path.exists(file) else os.listdir(folder or ".")
    except OSError:
        return None
    nearest = difflib.get_close_matches(name, names[:5000], n=1, cutoff=0.8)
    return f"did you mean '{os.path.join(folder, nearest[0])}'?" if nearest else None


def _decode(data: bytes, encoding: str | None, file: str) -> str:
    for mark, marked in _MARKS:
        if data.startswith(mark):
            return _decode_as(data[len(mark) :], marked)
    if wide := _unmarked_wide(data):
        return _decode_as(data, wide)
    if encoding:
        _decode_as(b"    ", encoding)  # a misspelt name is an error, whatever the file holds
        if data.isascii() or not _is_utf8(data):
            return _decode_as(data, encoding)
    try:
        return data.decode()
    except UnicodeDecodeError:
        return _western(data, file)


def _unmarked_wide(data: bytes) -> str | None:
    """Every format is full of ASCII punctuation, whose high bytes are zero in UTF-16 and 32."""
    head = data[: 1 << 16]
    zeros = [head[start::4].count(0) for start in range(4)]
    if sum(zeros) * 32 <= len(head):
        return None
    if len(data) % 4 == 0 and zeros[3] * 4 == len(head) and zeros[2] * 8 > len(head):
        return "utf-32-le"
    if len(data) % 4 == 0 and zeros[0] * 4 == len(head) and zeros[1] * 8 > len(head):
        return "utf-32-be"
    return "utf-16-le" if zeros[1] + zeros[3] >= zeros[0] + zeros[2] else "utf-16-be"


def _is_utf8(data: bytes) -> bool:
    try:
        data.decode()
    except UnicodeDecodeError:
        return False
    return True


def _decode_as(data: bytes, encoding: str) -> str:
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(encoding, "replace").count("\n") + 1
        cause = f"the byte 0x{data[error.start]:02X} is not {encoding} text"
        raise InputError(cause, line=line, fix=_NAME_THE_ENCODING) from None
    except (LookupError, ValueError):
        fix = "use a name such as cp1251, latin-2 or shift_jis"
        raise InputError(f"'{encoding}' is no text encoding", fix=fix) from None


def _western(data: bytes, file: str) -> str:
    """Line by line, since a file that two editors saved has lines of both kinds."""
    lines = []
    first = None
    for number, line in enumerate(data.splitlines(keepends=True), 1):
        if line.isascii() or _is_utf8(line):
            lines.append(line.decode())
            continue
        first = first or number
        try:
            lines.append(_decode_as(line, "cp1252"))
        except InputError:
            cause = "the text is neither UTF-8 nor Windows-1252"
            raise InputError(cause, line=number, fix=_NAME_THE_ENCODING) from None
    text = tidy("".join(lines))  # a binary file gets its error and no warning
    warn(f"not UTF-8, so read as Windows-1252; if that is wrong, {_NAME_THE_ENCODING}", file, first)
    return text


def write_whole(path: Path, content: str | bytes) -> None:
    """Write all of it or leave the file as it was. Text is written as UTF-8."""
    file = os.fspath(path)
    data = content.encode(errors="backslashreplace") if isinstance(content, str) else content
    try:
        if file in ("-", "/dev/stdout", "/dev/fd/1"):
            sys.stdout.flush()
            sys.stdout.buffer.write(data)
            sys.stdout.buffer.flush()
        elif file == "/dev/stderr" or (os.path.exists(file) and not os.path.isfile(file)):
            with open(file, "ab") as stream:  # a device or a pipe cannot be replaced
                stream.write(data)
        else:
            _replace(os.path.realpath(file), data)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(f"cannot write it: {error.strerror}", file) from None


def _replace(file: str, data: bytes) -> None:
    mode = None
    with contextlib.suppress(FileNotFoundError), open(file, "r+b") as old:  # read-only stays so
        mode = stat.S_IMODE(os.fstat(old.fileno()).st_mode)
    draft = os.path.join(os.path.dirname(file), f".logicfifo-{os.urandom(6).hex()}")
    try:
        with open(draft, "xb") as stream:
            if mode is not None:
                os.chmod(draft, mode)
            stream.write(data)
            stream.flush()
            os.fsync(stream.fileno())
        os.replace(draft, file)
    finally:
        with contextlib.suppress(FileNotFoundError):
            os.unlink(draft)
