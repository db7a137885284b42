"""The one place where files are read, decoded and written."""

import codecs
import os
import re
import shutil
import sys
import uuid
from collections.abc import Iterable, Iterator
from contextlib import suppress
from io import BytesIO
from typing import BinaryIO

from ._errors import BrpError, InvalidInstance, shown, warn
from ._limits import MAX_FILE_BYTES

Path = str | os.PathLike[str]
STANDARD_STREAM = "-"

_NOT_YARDS = (".md", ".jsonl", ".html", ".png", ".svg", ".pdf", ".toml")
_CONTROL = re.compile(rb"[\x00-\x08\x0b\x0c\x0e-\x1f\x7f]|\xc2[\x80-\x9f]")
_DESCRIPTOR_FOLDER = re.compile(r"/dev/fd|/proc/\d+(/task/\d+)?/fd")
_MOST_LINKS = 40
# UTF-32's mark starts with UTF-16's, so it goes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)


def as_path(path: object) -> str:
    if isinstance(path, (str, os.PathLike)):
        text = os.fsdecode(path)
        if "\0" not in text:
            return text
    raise BrpError(f"expected a path, not {shown(path)}")


def name_of(path: str) -> str:
    return "standard input" if path == STANDARD_STREAM else path


def files_under(path: str) -> Iterator[str]:
    """The file itself, or a folder's files in order, less hidden ones and those of other kinds."""
    if not os.path.isdir(path):
        yield path
        return
    for name in sorted(os.listdir(path)):
        inner = os.path.join(path, name)
        is_paperwork = name.upper().startswith(("README", "LICENSE", "THUMBS.DB", "DESKTOP.INI"))
        if name.startswith((".", "~$")) or is_paperwork or name.lower().endswith(_NOT_YARDS):
            continue
        is_loop = os.path.realpath(path).startswith(os.path.realpath(inner) + os.sep)
        if os.path.isfile(inner) or (
            os.path.isdir(inner) and not is_loop and not os.path.samefile(path, inner)
        ):
            yield from files_under(inner)


def read_bytes(path: str) -> bytes:
    if path == STANDARD_STREAM:
        if sys.stdin is None:
            raise BrpError("there is no standard input to read; give a file's name")
        has_bytes = hasattr(sys.stdin, "buffer")
        return _within_limit(sys.stdin.buffer if has_bytes else BytesIO(sys.stdin.read().encode()))
    with open(path, "rb") as file:
        check_file_size(os.fstat(file.fileno()).st_size)
        return _within_limit(file)


def _within_limit(stream: BinaryIO) -> bytes:
    chunks, size = [], 0
    while chunk := stream.read(2**20):
        size += len(chunk)
        check_file_size(size)
        chunks.append(chunk)
    return b"".join(chunks)


def check_file_size(size: int) -> None:
    if size > MAX_FILE_BYTES:
        raise InvalidInstance(f"the file is over the size limit of {MAX_FILE_BYTES >> 20} MiB")


def decode(data: bytes, encoding: str | None = None, guessed: list[str] | None = None) -> str:
    """Text with plain newlines. A byte-order mark wins over `encoding`.

    An encoding that had to be guessed is added to `guessed`.
    """
    guessed = [] if guessed is None else guessed
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), encoding)
    if encoding is None and (start := data[:400]).count(0) > len(start) // 4:
        encoding = "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
        guessed.append(encoding)
    try:
        text = data.decode(encoding or "utf-8")
    except LookupError, TypeError:
        raise BrpError(f"unknown encoding {shown(encoding)}") from None
    except UnicodeError:
        if encoding is not None:
            raise InvalidInstance(f"the file is not valid {encoding} text; see encoding") from None
        guessed.append("cp1252")
        text = data.decode("cp1252", errors="replace")
        if "\0" not in text:
            warn(
                "text that is not UTF-8 was read as Windows-1252; if names look wrong, set encoding"
            )
    if "\0" in text:
        raise InvalidInstance("the file is not text; save it as CSV or xlsx")
    # Joined files repeat the mark, and DOS ends a file with Ctrl-Z.
    return text.replace("\ufeff", "").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")


def write_atomically(path: Path, content: str | bytes | Iterable[str]) -> None:
    """Readers see the old file or the whole new one, even if the process dies."""
    path = as_path(path)
    parts = [content] if isinstance(content, (str, bytes)) else content
    chunks = (p if isinstance(p, bytes) else p.encode("utf-8", "backslashreplace") for p in parts)
    if path == STANDARD_STREAM or descriptor_named(path) == 1:
        _write_to_stdout(chunks)
    elif (descriptor := descriptor_named(path)) is not None:
        with open(descriptor, "wb", closefd=False) as stream:
            stream.writelines(chunks)
    elif os.path.exists(path) and not os.path.isfile(path):
        # A pipe or a device cannot be replaced.
        with open(path, "wb") as device:
            device.writelines(chunks)
    else:
        try:
            _replace(os.path.realpath(path), chunks)
        except OSError as error:
            raise OSError(error.errno, error.strerror or str(error), path) from None


def descriptor_named(path: str) -> int | None:
    """The open stream that a path such as /dev/stdout means.

    Such a path leads to the file that the shell opened, perhaps to append to it. Replacing that
    file would wipe it.
    """
    for _ in range(_MOST_LINKS):
        folder, name = os.path.split(os.path.abspath(path))
        if name.isdecimal() and _DESCRIPTOR_FOLDER.fullmatch(os.path.realpath(folder)):
            return int(name)
        if not os.path.islink(path):
            break
        path = os.path.join(folder, os.readlink(path))
    return None


def _write_to_stdout(chunks: Iterable[bytes]) -> None:
    if sys.stdout is None:
        raise BrpError("there is no standard output to write to; give a file's name")
    sys.stdout.flush()
    if sys.stdout.isatty():
        chunks = (_CONTROL.sub(lambda found: ascii(found[0])[2:-1].encode(), c) for c in chunks)
    if hasattr(sys.stdout, "buffer"):
        sys.stdout.buffer.writelines(chunks)
    else:
        # A notebook's output takes only text.
        sys.stdout.writelines(chunk.decode("utf-8", "replace") for chunk in chunks)
    sys.stdout.flush()


def _replace(path: str, chunks: Iterable[bytes]) -> None:
    temporary = os.path.join(os.path.dirname(path), f".{uuid.uuid4().hex}.tmp")
    try:
        with open(temporary, "xb") as file:
            file.writelines(chunks)
            file.flush()
            os.fsync(file.fileno())
        if os.path.exists(path):
            shutil.copymode(path, temporary)
        os.replace(temporary, path)
        _sync_folder(os.path.dirname(path))
    finally:
        if os.path.exists(temporary):
            os.unlink(temporary)


def _sync_folder(folder: str) -> None:
    """Until its folder is on disk, a power cut can undo a rename. Not every system can sync one."""
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
