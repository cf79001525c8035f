"""The files in a folder or a zip. Nothing is written to disk."""

import io
import os
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import islice, takewhile
from pathlib import Path, PurePosixPath

from nedpf.base.errors import InputError
from nedpf.io.cells.source import MOST_BYTES, TABLE_SUFFIXES, Source, faults_in
from nedpf.io.parts.pointers import POINTERS, pointed_files

MOST_FILES = 200
MOST_PACKED_BYTES = 200 * 1024 * 1024
_READABLE = (*TABLE_SUFFIXES, ".m", ".json")
_DAMAGED = (zipfile.BadZipFile, zlib.error, EOFError, OSError, ValueError, RuntimeError)


@dataclass(frozen=True)
class Pack:
    """`unread` names the files that are empty, or of a kind that holds no table."""

    name: str
    sources: tuple[Source, ...]
    unread: tuple[str, ...] = ()


def folder_at(path: str | os.PathLike[str]) -> Pack:
    root = Path(path)
    names = list(islice(_names_under(root), MOST_FILES + 1))
    _require_few_enough(names)
    files = {name: root / name for name in names if _is_readable(name) and (root / name).is_file()}
    if POINTERS in files and files[POINTERS].stat().st_size <= MOST_BYTES:
        files |= pointed_files(root, _bytes_of(POINTERS, files[POINTERS]))
        names = list(dict.fromkeys([*names, *files]))
    _require_small_enough(file.stat().st_size for file in files.values())
    contents = {name: _bytes_of(name, file) for name, file in files.items()}
    return _pack(root.resolve().name, names, contents)


def _bytes_of(name: str, file: Path) -> bytes:
    try:
        return file.read_bytes()
    except OSError as error:
        raise InputError(f"{name} cannot be read: {error.strerror}.") from None


def unzipped(source: Source) -> Pack:
    try:
        with zipfile.ZipFile(io.BytesIO(source.data)) as archive:
            members = archive.infolist()
            for member in members:
                member.filename = member.filename.replace("\\", "/")  # As some Windows tools write.
            members = [m for m in members if not (m.is_dir() or _is_hidden(m.filename))]
            names = [member.filename for member in members]
            _require_few_enough(names)
            members = [member for member in members if _is_readable(member.filename)]
            _require_small_enough(member.file_size for member in members)
            contents = {member.filename: _unpacked(archive, member) for member in members}
    except InputError:
        raise
    except _DAMAGED:
        raise InputError(f"{source.name} is no zip, is damaged or has a password.") from None
    return _pack(source.stem, names, contents)


def _unpacked(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
    """No more than its stated size, and only by the method that can stop there."""
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise InputError(f"{member.filename} is packed in an unusual way. Use plain Deflate.")
    with archive.open(member) as file:
        return file.read(member.file_size)


def _names_under(root: Path) -> Iterator[str]:
    for folder, folders, files in os.walk(root):
        folders[:] = sorted(name for name in folders if not _is_hidden(name))
        for file in sorted(files, key=os.path.splitext):
            if not _is_hidden(file):
                yield (Path(folder) / file).relative_to(root).as_posix()


def _is_hidden(name: str) -> bool:
    """Also what macOS adds to a zip, and Excel beside an open workbook."""
    return any(part.startswith((".", "__MACOSX", "~$")) for part in PurePosixPath(name).parts)


def _is_readable(name: str) -> bool:
    return name.lower().endswith(_READABLE)


def _require_few_enough(names: list[str]) -> None:
    if len(names) > MOST_FILES:
        raise InputError(f"A folder or a zip may hold up to {MOST_FILES} files. Give fewer.")


def _require_small_enough(sizes: Iterable[int]) -> None:
    sizes = list(sizes)
    if sum(sizes) > MOST_PACKED_BYTES or max(sizes, default=0) > MOST_BYTES:
        raise InputError("A folder or a zip may hold up to 200 MB of tables, and 50 MB in one.")


def _pack(title: str, names: list[str], contents: dict[str, bytes]) -> Pack:
    """The files are named from the deepest folder that holds them all."""
    if len(set(names)) < len(names):
        raise InputError(f"{title} holds two files of one name. Keep one.")
    folders = zip(*(name.split("/")[:-1] for name in names), strict=False)
    start = sum(
        len(level[0]) + 1 for level in takewhile(lambda level: len(set(level)) == 1, folders)
    )
    sources = []
    unread = []
    for name in names:
        if contents.get(name, b"").strip():
            with faults_in(name):
                sources.append(Source(name[start:], contents[name]))
        else:
            unread.append(name[start:])
    if not sources:
        raise InputError(f"{title} holds no table. Those end in {', '.join(_READABLE)}.")
    return Pack(title, tuple(sources), tuple(unread))
