"""Open a file of any kind as sheets, going by its content and never by its name."""

import gzip
import io
import re
import zipfile
import zlib
from pathlib import Path
from typing import IO

from yieldhedge.data.reading.formats.delimited import delimited_sheet, split_again
from yieldhedge.data.reading.formats.fixed_width import fixed_format_sheet
from yieldhedge.data.reading.formats.json_replies import json_sheet
from yieldhedge.data.reading.formats.workbook import is_workbook, workbook_sheets
from yieldhedge.data.reading.sheets import check_size
from yieldhedge.data.reading.table import Origin, Sheet
from yieldhedge.decoding import decode
from yieldhedge.limits import MAX_DATA_BYTES

_SNIFFED = 4096
# An accented letter of UTF-8 as Windows-1252 shows it.
_MISREAD = re.compile(f"[ÃÂ][{bytes(range(0x80, 0xC0)).decode('cp1252', errors='ignore')}]")
# FAOSTAT's archives hold these lists beside the data.
_CODE_LIST = re.compile(r"(Codes|Elements|Flags)\.csv$|^__MACOSX|/$")


def open_sheets(path: Path, origin: Origin, wanted: list[str]) -> list[Sheet]:
    """The sheets of a workbook, of which `wanted` may name some, or the one sheet of a text."""
    raw = _unpack(_read_bytes(path, origin), origin)
    if is_workbook(raw):
        return [split_again(sheet) for sheet in workbook_sheets(raw, origin, wanted)]
    if wanted:
        raise origin.error("`sheet` is set, but this is not a workbook; remove that setting")
    text = _as_text(raw, origin)
    check_size(origin, text.count("\n"), 1)
    if re.match(r'\s*(\{\s*["}]|\[\s*[{\]\[])', text):
        return [json_sheet(text, origin)]
    return [fixed_format_sheet(text, origin) or split_again(delimited_sheet(text, origin))]


def _read_bytes(path: Path, origin: Origin) -> bytes:
    try:
        _check_bytes(path.stat().st_size, origin)
        with path.open("rb") as file:
            return _read_within_limit(file, origin)
    except OSError as error:
        raise origin.error(f"cannot be opened ({error.strerror}); check the path") from None


def _read_within_limit(file: IO[bytes] | gzip.GzipFile, origin: Origin) -> bytes:
    content = io.BytesIO()
    while block := file.read(1 << 20):
        content.write(block)
        _check_bytes(content.tell(), origin)
    return content.getvalue()


def _check_bytes(size: int, origin: Origin) -> None:
    if size > MAX_DATA_BYTES:
        raise origin.error(
            f"it holds more than the limit of {MAX_DATA_BYTES / 1e6:g} MB; export only the places "
            "and columns that you need"
        )


def _unpack(raw: bytes, origin: Origin) -> bytes:
    try:
        if raw.startswith(b"\x1f\x8b"):
            raw = _read_within_limit(gzip.GzipFile(fileobj=io.BytesIO(raw)), origin)
        if not raw.startswith(b"PK\x03\x04"):
            return raw
        archive = zipfile.ZipFile(io.BytesIO(raw))
        _check_bytes(sum(member.file_size for member in archive.infolist()), origin)
        if is_workbook(raw):
            return raw
        names = [name for name in archive.namelist() if not _CODE_LIST.search(name)]
        if len(names) != 1:
            raise origin.error(f"the archive holds {len(names)} files; unpack it and name one")
        return _unpack_member(archive.read(names[0]), origin)
    except (OSError, EOFError, RuntimeError, zlib.error, zipfile.BadZipFile) as error:
        raise origin.error(f"it is damaged or cut off ({error}); get a fresh copy") from None


def _unpack_member(raw: bytes, origin: Origin) -> bytes:
    """A workbook inside an archive has its own size checked; an archive is not opened further."""
    return _unpack(raw, origin) if is_workbook(raw) else raw


def _as_text(raw: bytes, origin: Origin) -> str:
    start = raw[:_SNIFFED]
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > 0.4 * len(start) and min(even, odd) < 0.02 * len(start):
        # UTF-16, which does not always have a byte-order mark.
        text = raw.decode("utf-16-le" if odd > even else "utf-16-be", errors="replace")
        text = text.removeprefix("\ufeff")
    else:
        text = decode(raw)
        if "Ã" in text or "Â" in text:
            # Edited on two systems: UTF-8, but with some letters in Windows-1252.
            text = _MISREAD.sub(lambda pair: pair[0].encode("cp1252").decode(), text)
    if not text.strip():
        raise origin.error("the file is empty; export it again")
    controls = re.findall("[\x00-\x08\x0e-\x19]", text[:_SNIFFED])
    if text.startswith("%PDF") or len(controls) > max(8, 0.05 * len(start)):
        raise origin.error("it is neither text nor a workbook; save it as CSV or xlsx")
    if re.match(r"\s*<[!?a-zA-Z]", text):
        raise origin.error("it is a web page or XML, not a table; save the data as CSV or xlsx")
    return text.replace("\r\n", "\n").replace("\r", "\n")
