"""Bytes to text."""

import codecs
import re

from marketcert.reading.formats.source import Source
from verify.errors import InputError, quote

# UTF-32 comes first: its little-endian mark starts with UTF-16's.
_MARKS = {
    codecs.BOM_UTF32_LE: "UTF-32",
    codecs.BOM_UTF32_BE: "UTF-32",
    codecs.BOM_UTF16_LE: "UTF-16",
    codecs.BOM_UTF16_BE: "UTF-16",
    codecs.BOM_UTF8: "UTF-8",
}
_CODE_PAGES = ("cp1250", "cp1251", "cp1252", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257", "cp874")
_CODE_PAGES_OF_ASIA = ("gb18030", "cp932", "cp949", "cp950")
_SAMPLE = 2**16

# What does not occur in Western European text, but does when another encoding is taken for cp1252.
_NOT_WESTERN = re.compile(
    r"[^\x00-\x7fÀ-ÏÑ-ÖØ-Üß-ïñ-öø-üœ€£¥°\xa0’“”\u2018\u2013\u2014]"
    r"|[À-ü]{3}|[a-zß-ü][À-Ü]|[£¥°\u2018][a-zß-ü]{2}|[a-z][£¥][a-z]|[ÂÃ][^\x00-\x7f]"
    r"|(?<![A-Za-z])[À-ü]{2}(?![A-Za-z])"
)


def decode(source: Source, encoding: str | None = None) -> str:
    """A byte-order mark decides, then valid UTF-8, then `encoding`, then a guess that is reported."""
    content = source.content
    marked = next((name for mark, name in _MARKS.items() if content.startswith(mark)), None)
    if unicode := marked or _unmarked_utf16(content):
        return _decode_as(source, unicode)
    try:
        text = content.decode("utf-8")
    except UnicodeDecodeError as error:
        return _decode_as(source, encoding) if encoding else _guess(source, error.start)
    return _despite_utf8(source, text, encoding) if encoding and not text.isascii() else text


def _despite_utf8(source: Source, text: str, encoding: str) -> str:
    """One flag serves several files, so some may be UTF-8. But a few Asian letters can be so by chance."""
    try:
        named = source.content.decode(encoding)
    except (LookupError, ValueError):
        return text
    if named == text or text.lstrip().startswith("{"):  # JSON is UTF-8
        return text
    if len(named) < len(source.content) and text.encode(encoding, "replace").decode(encoding) != text:
        return _decode_as(source, encoding)  # as UTF-8, it would have letters that are foreign to the user
    source.doubt(
        f"the text is read as UTF-8, which gives {_first_foreign_cell(text)}, though {quote(encoding)} gives "
        f"{_first_foreign_cell(named)}; drop --encoding if that is right, or else save the file as UTF-8"
    )
    return text


def _unmarked_utf16(content: bytes) -> str | None:
    even, odd = content[:2000:2].count(0), content[1:2000:2].count(0)
    if max(even, odd) > min(len(content), 2000) / 4 and min(even, odd) < max(even, odd) / 8:
        return "UTF-16-BE" if even > odd else "UTF-16-LE"
    return None


def _decode_as(source: Source, encoding: str) -> str:
    try:
        text = source.content.decode(encoding)
    except UnicodeDecodeError as error:
        line = _line_after(source.content[: error.start].decode("latin-1"))
        raise InputError(f"{source.name}, line {line}: the text is not valid {encoding}") from None
    except (LookupError, ValueError):
        raise InputError(f"unknown encoding {quote(encoding)}") from None
    if encoding != "UTF-8":
        source.say(f"The encoding is {encoding}.")
    return text.lstrip("\ufeff")


def _line_after(text: str) -> int:
    return max(text.count("\n"), text.count("\r")) + 1


def _guess(source: Source, first_fault: int) -> str:
    if b"\0\0" in source.content[:_SAMPLE]:
        raise source.error("this is not text, nor a format that is read; save it as CSV, xlsx or JSON")
    text, encoding = source.content.decode("cp1252", "replace"), "cp1252"
    if _NOT_WESTERN.search(text):
        encoding = _detect(source, first_fault)
        text = source.content.decode(encoding, "replace")
    example = _first_foreign_cell(text)
    source.say(f"The encoding is taken to be {encoding}, which gives {example}; --encoding names another.")
    return text


def _detect(source: Source, first_fault: int) -> str:
    from charset_normalizer import from_bytes

    # Digits and separators would drown the few words that tell code pages apart.
    cells = re.split(rb'[,;\t\r\n"]', source.content[max(0, first_fault - 100) : first_fault + _SAMPLE])
    words = b" ".join(cell for cell in dict.fromkeys(cells) if not cell.isascii())
    matches = list(from_bytes(words, cp_isolation=[*_CODE_PAGES, *_CODE_PAGES_OF_ASIA]))
    fitting = [match for match in matches if _fits(source.content, match.encoding)]
    if fitting and sum(byte > 127 for byte in words) >= 40:
        best, *others = fitting
        rivals = [other for other in others if other.chaos <= best.chaos + 0.02]
        if best.chaos <= 0.02 and all(other.coherence + 0.2 <= best.coherence for other in rivals):
            return best.encoding
    readings = [
        f"{match.encoding} gives {_first_foreign_cell(source.content.decode(match.encoding))}"
        for match in fitting[:3]
    ]
    raise InputError(
        f"{source.name}, line {_line_after(source.content[:first_fault].decode('latin-1'))}: the text is not "
        "UTF-8, and its encoding is unclear; name it with --encoding, or save the file as UTF-8"
        + (f" ({'; '.join(readings)})" if readings else "")
    )


def _fits(content: bytes, encoding: str) -> bool:
    try:
        content.decode(encoding)
    except UnicodeDecodeError:
        return False
    return True


def _first_foreign_cell(text: str) -> str:
    found = re.search(r"[^\x00-\x7f]", text)
    at = found.start() if found else 0
    separators = r'[,;\t\r\n"]'
    before, after = re.split(separators, text[max(0, at - 20) : at]), re.split(separators, text[at : at + 20])
    return quote(before[-1] + after[0])
