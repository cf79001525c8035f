"""A file's bytes: how many are allowed, what kind of file they are, and the text that they hold."""

import codecs
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import islice
from pathlib import Path, PurePath

from nedpf.base.errors import InputError, Problem

MOST_BYTES = 50 * 1024 * 1024
TEXT_SUFFIXES = (".csv", ".tsv", ".txt")
WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xls", ".ods")
TABLE_SUFFIXES = (*TEXT_SUFFIXES, *WORKBOOK_SUFFIXES)
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_OTHER_SCRIPTS = ["cp1251", "cp1253", "cp1255", "cp1256", "cp932", "gb18030", "cp949", "big5"]
CODE_PAGES = {
    "cp1252": "Western European (Windows)",
    "cp1250": "Central European (Windows)",
    "cp1251": "Cyrillic (Windows)",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "cp1255": "Hebrew",
    "cp1256": "Arabic",
    "cp1257": "Baltic",
    "cp1258": "Vietnamese",
    "cp874": "Thai",
    "cp932": "Japanese",
    "gb18030": "Simplified Chinese",
    "big5": "Traditional Chinese",
    "cp949": "Korean",
    "cp850": "Western European (DOS)",
    "cp852": "Central European (DOS)",
    "cp866": "Cyrillic (DOS)",
    "iso8859-2": "Central European (ISO)",
    "koi8-r": "Cyrillic (KOI8)",
    "mac-roman": "Western European (Mac)",
}
PASTE_IT = "If it holds a table, paste that into the dashboard, or save it as CSV."
_BINARY = "The file is binary, not text. Save the table as CSV or as an .xlsx workbook."


@dataclass(frozen=True)
class Source:
    """A file in memory. Pasted text has a name with no suffix.

    `code_page` is the user's choice among `CODE_PAGES`, in place of a guess. `folder` is the name
    of the one that it lay in, where that is known.
    """

    name: str
    data: bytes
    code_page: str | None = None
    folder: str = ""

    def __post_init__(self) -> None:
        if len(self.data) > MOST_BYTES:
            raise InputError("The file is larger than the limit of 50 MB.")
        if not self.data.strip():
            raise InputError("The file is empty.")

    @classmethod
    def at(cls, path: str | os.PathLike[str]) -> "Source":
        try:
            with Path(path).open("rb") as file:
                data = file.read(MOST_BYTES + 1)
        except (OSError, ValueError) as error:
            reason = getattr(error, "strerror", None) or "it is no valid path"
            raise InputError(f"{os.fspath(path)} cannot be read: {reason}.") from None
        return cls(Path(path).name, data, folder=Path(path).absolute().parent.resolve().name)

    @property
    def suffix(self) -> str:
        return PurePath(self.name).suffix.lower()

    @property
    def stem(self) -> str:
        return PurePath(self.name).stem

    def require_suffix(self, *suffixes: str) -> None:
        if self.suffix and self.suffix not in suffixes:
            is_workbook = self.suffix in (".xlsb", ".numbers")
            advice = "Save it as .xlsx." if is_workbook else PASTE_IT
            raise InputError(
                f"A {self.suffix} file cannot be read here: the extension must be one of "
                f"{', '.join(suffixes)}. {advice}"
            )

    def needs_code_page(self) -> bool:
        """Whether the file is text that does not show its own encoding."""
        try:
            return self.suffix not in WORKBOOK_SUFFIXES and bool(_decode(self.data)[1])
        except InputError:
            return False

    def text(self) -> tuple[str, list[str]]:
        """The text, and a note if its encoding had to be guessed."""
        if self.data.startswith(b"PK\x03\x04"):
            raise InputError(
                "The file is a workbook or a zip archive, not text. If it is a workbook, give it "
                "the extension .xlsx."
            )
        if self.code_page:
            text, guess = _decode_as(self.data, self.code_page)
        else:
            text, guess = _decode(self.data)
        text = text.lstrip("\ufeff").rstrip("\x00\x1a")
        _refuse_binary(text)
        if not text.strip():
            raise InputError("The file is empty.")
        if not guess:
            return text, []
        note = f"The file is not plain Unicode, and was read as {guess}. Check any accented names."
        return text, [note]


def _refuse_binary(text: str) -> None:
    controls = list(islice(re.finditer(r"[\x00-\x08\x0e-\x1f]", text), 3))
    if len(controls) > 2 or text.startswith("%PDF"):
        raise InputError(_BINARY)
    if controls:
        line = 1 + text.count("\n", 0, controls[0].start())
        raise InputError(Problem("it holds a control character. Is the file binary?", line))


def _decode_as(data: bytes, code_page: str) -> tuple[str, str]:
    in_words = f"code page {code_page.removeprefix('cp')}"
    try:
        return data.decode(code_page), in_words
    except UnicodeDecodeError as error:
        line = 1 + data.count(b"\n", 0, error.start)
        message = f"byte {data[error.start]:#x} is no character in {in_words}. Choose another."
        raise InputError(Problem(message, line)) from None


def _decode(data: bytes) -> tuple[str, str]:
    """The text, and the encoding in words if it is a guess."""
    head = data[:2000]
    evident = _evident_encoding(head)
    try:
        return data.decode(evident or "utf-8"), ""
    except UnicodeDecodeError:
        if evident or 0 in head:
            raise InputError(_BINARY) from None
    if text := _mostly_utf8(data):
        return text, "UTF-8 with stray bytes"
    for name in (*_script_of(data), "cp1252", "cp850"):
        try:
            return _decode_as(data, name)
        except InputError:
            continue
    raise InputError(_BINARY)


def _evident_encoding(head: bytes) -> str | None:
    """By a byte-order mark, or by the zeros that UTF-16 has in every other byte."""
    for mark, name in _MARKS:
        if head.startswith(mark):
            return name
    if head[1::2].count(0) > len(head) / 4:
        return "utf-16-le"
    if head[0::2].count(0) > len(head) / 4:
        return "utf-16-be"
    return None


def _mostly_utf8(data: bytes) -> str | None:
    """The text with its stray bytes as Latin-1, if sound UTF-8 accents far outnumber them."""
    mixed = data.decode(errors="surrogateescape")
    stray = re.compile("[\udc80-\udcff]")
    strays = len(stray.findall(mixed[:100_000]))
    accents = len(re.findall("[\x80-\u07ff]", mixed[:100_000]))
    if 2 * strays >= accents:
        return None
    return stray.sub(lambda byte: chr(ord(byte[0]) - 0xDC00), mixed)


def _script_of(data: bytes) -> list[str]:
    """A non-Latin code page, if the text has whole words outside ASCII.

    A detector cannot tell the Latin code pages apart on a few accents, so it is not asked to.
    """
    words = re.findall(rb"[@-~\x80-\xff]*[\x80-\xff][@-~\x80-\xff]*", data[:5_000])
    if not any(re.search(rb"[\x80-\xff]{3}|([\x81-\x9f].){3}", word) for word in words):
        return []
    from charset_normalizer import from_bytes

    best = from_bytes(b" ".join(words * 4), cp_isolation=_OTHER_SCRIPTS).best()
    return [best.encoding] if best else []


@contextmanager
def faults_in(name: str) -> Iterator[None]:
    """Say which of several files the faults are in. A question passes as it is."""
    try:
        yield
    except InputError as error:
        if not name or type(error) is not InputError:
            raise
        raise InputError([Problem(f"In {name}:"), *error.problems]) from None
