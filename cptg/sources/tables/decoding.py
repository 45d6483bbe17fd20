"""Bytes to text: by the file's own marks where it has them, else by a guess that is stated."""

import codecs
import contextlib
import io
import re
from collections import Counter
from collections.abc import Callable
from itertools import pairwise
from typing import IO
from unicodedata import normalize

import charset_normalizer

from cptg.errors import Field, InputError

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",  # begins with UTF-16's mark, so it comes first
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_DECLARATION = re.compile(rb"""\s*<\?xml[^>]{0,100}encoding=["']([\w-]+)""")
_SAMPLE_BYTES = 200_000

# charset-normalizer needs more accented letters than a short list has to tell the Latin code
# pages apart. So they are judged by how well the letters fit one language, likeliest page first.
_WESTERN = (
    "àâæçéèêëîïôœùûü",
    "áéíñóúü¿¡ºª",
    "äöüßé",
    "àèéìòù",
    "áàâãçéêíóôõúºª",
    "àçèéíïòóúü·",
    "åäöéšž",
    "æøåé",
    "áéíóúæö",  # Icelandic, less the letters whose bytes are far more often Turkish
    "äöõüšž",
)
_CENTRAL = ("ąćęłńóśźż", "áčďéěíňóřšťúůýž", "áäčďéíĺľňóôŕšťúýž", "áéíóöőúüű", "ăâîşţ", "čćđšž")
_LATIN_PAGES = {
    "windows-1252": _WESTERN,
    "windows-1250": _CENTRAL,
    "windows-1254": ("çğıİöşüâ",),
    "windows-1257": ("ąčęėįšųūž", "āčēģīķļņšūž"),
    "iso-8859-2": _CENTRAL,
    "mac-roman": _WESTERN,
    "cp850": _WESTERN,
}
_PUNCTUATION = "\u00a0–—‘’“”„«»…°€£•´"
_OTHER_PAGES = [
    *("windows-1251", "windows-1253", "iso-8859-7", "koi8-r", "windows-1255", "windows-1256"),
    *("cp932", "cp949", "gb18030", "big5", "cp874"),
]
# The code page that Windows uses in these time zones.
_PAGES_BY_ZONE = {
    "cp1250": "Warsaw Prague Bratislava Budapest Ljubljana Zagreb Sarajevo Belgrade Bucharest",
    "cp1251": "Moscow Kyiv Kiev Minsk Sofia Skopje Yekaterinburg Novosibirsk Almaty",
    "cp1253": "Athens Nicosia",
    "cp1254": "Istanbul",
    "cp1255": "Jerusalem",
    "cp1256": "Cairo Riyadh Dubai Amman Tehran",
    "cp1257": "Vilnius Riga Tallinn",
    "cp874": "Bangkok",
    "cp932": "Tokyo",
    "cp949": "Seoul",
    "cp950": "Taipei Hong_Kong",
    "gb18030": "Shanghai",
}


def decode(source: str, data: bytes, encoding: str | None = None) -> tuple[str, str | None]:
    """The text, and the name of its encoding if that had to be guessed."""
    known = _marked_encoding(data) or encoding or _declared_encoding(data)
    if not known and (text := _mostly_utf8(data)):
        return text, "UTF-8 mixed with windows-1252"
    guess = None if known else _guess_encoding(data)
    try:
        text = data.decode(known or guess or "utf-8")
    except LookupError:
        raise InputError(
            f"{source} cannot be read as '{known}', which is no known encoding. Give ",
            Field("encoding"),
            " a name such as utf-8 or windows-1252.",
        ) from None
    except UnicodeError:
        raise InputError(
            f"{source} is not text in {known or 'any usual encoding'}. "
            "Save it as UTF-8, or name its encoding with ",
            Field("encoding"),
            ".",
        ) from None
    text = text.rstrip("\0\x1a").replace("\ufeff", "")
    if text.count("\0") > 1 + len(text) // 1000:
        raise InputError(f"{source} is not a text file. Save it as CSV or xlsx.")
    return text, guess


def as_utf8_lines(source: str, data: bytes) -> bytes:
    """Any text as UTF-8 with plain line ends. ASCII, which most big files are, is not decoded."""
    if not data.isascii() or b"\0" in data:
        try:
            data = normalize("NFC", decode(source, data)[0]).replace("\xa0", " ").encode()
        except InputError:
            raise InputError(f"{source} is not a text file. Save it as CSV, in UTF-8.") from None
    if b"\r" in data:
        data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return data.rstrip(b"\x1a")


def opened_as_text(open_bytes: Callable[[], IO[bytes]]) -> IO[str]:
    """A stream too big to guess at: UTF-16 by its mark, else UTF-8 with the rest for `recoded`."""
    with open_bytes() as head:
        is_utf16 = _MARKS.get(head.read(2)) == "utf-16"
    decoding = ("utf-16", "replace") if is_utf16 else ("utf-8-sig", "surrogateescape")
    return io.TextIOWrapper(open_bytes(), *decoding)


def recoded(text: str, timezone: str) -> tuple[str, str | None]:
    """Lines that were not UTF-8, read in the code page of a time zone; and that page, if used."""
    with contextlib.suppress(UnicodeEncodeError):
        text.encode()
        return text, None
    page = _page_in(timezone)
    lines = text.encode(errors="surrogateescape").split(b"\n")
    texts = (line.decode() if _is_utf8(line) else line.decode(page, "replace") for line in lines)
    return "\n".join(texts), page


def local_page(data: bytes, timezone: str) -> str | None:
    """The code page of a time zone, if these bytes are words of another script in it."""
    page, runs = _page_in(timezone), [len(run) for run in re.findall(rb"[\x80-\xff]+", data)]
    if page in ("cp1250", "cp1252", "cp1254", "cp1257") or 2 * runs.count(1) > sum(runs):
        return None
    with contextlib.suppress(UnicodeError):
        data.decode(page)
        return page.replace("cp125", "windows-125")
    return None


def _page_in(timezone: str) -> str:
    city = timezone.rpartition("/")[2]
    return next((page for page, zones in _PAGES_BY_ZONE.items() if city in zones.split()), "cp1252")


def first_sign(data: bytes) -> str:
    """The first character that is not a space, if it is ASCII, whatever the encoding."""
    return data.lstrip(b"\0\xef\xbb\xbf\xfe\xff \t\r\n")[:1].decode("latin-1")


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    # UTF-16 with no mark: digits and separators leave zeros in every other byte.
    even, odd = data[:2000:2].count(0), data[1:2000:2].count(0)
    if abs(even - odd) > len(data[:2000]) // 10:
        return "utf-16-be" if even > odd else "utf-16-le"
    return "utf-8" if not data.isascii() and _is_utf8(data) else None


def _declared_encoding(data: bytes) -> str | None:
    # Editors save a file in another encoding and leave its claim to be UTF-8 or UTF-16 in place.
    declaration = _DECLARATION.match(data)
    if declaration and not declaration[1].lower().startswith(b"utf"):
        return declaration[1].decode()
    return None


def _is_utf8(data: bytes) -> bool:
    try:
        data.decode()
    except UnicodeError:
        return False
    return True


def _mostly_utf8(data: bytes) -> str | None:
    """The text, where a few bytes were pasted into UTF-8 from a file in a code page."""
    strays = len(data) - len(data.decode(errors="ignore").encode())
    sound = len(data.decode(errors="ignore")) - len(data.decode("ascii", errors="ignore"))
    if not 0 < strays <= sound:
        return None
    meant = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}
    return data.decode(errors="surrogateescape").translate(meant).removeprefix("\ufeff")


def _guess_encoding(data: bytes) -> str | None:
    if data.isascii():
        return None
    sample = b" ".join(word for word in re.split(rb"[\0-@]+", data) if not word.isascii())
    sample = sample[:_SAMPLE_BYTES].rpartition(b" ")[0] if len(sample) > _SAMPLE_BYTES else sample
    runs = [len(run) for run in re.findall(rb"[\x80-\xff]+", sample)]
    if sum(run for run in runs if run >= 3) > sum(runs) / 2:  # whole words of another script
        best = charset_normalizer.from_bytes(sample, cp_isolation=_OTHER_PAGES).best()
        if best:
            return best.encoding.replace("cp125", "windows-125")
    return min(_LATIN_PAGES, key=lambda page: _misfit(sample, page))


def _misfit(sample: bytes, page: str) -> float:
    """How unlike text in one of its languages the sample looks in this code page."""
    try:
        text = sample.decode(page)
    except UnicodeError:
        return float("inf")
    counts = Counter(sign for sign in text if not sign.isascii())
    foreign = min(
        sum(n for sign, n in counts.items() if sign not in letters + letters.upper() + _PUNCTUATION)
        for letters in _LATIN_PAGES[page]
    )
    letters = "".join(_LATIN_PAGES[page])
    unknown = sum(n for sign, n in counts.items() if sign.lower() not in letters + _PUNCTUATION)
    inner_capitals = sum(a.islower() and b.isupper() for a, b in pairwise(text))
    inner_marks = len(re.findall(r"\w[“”„«»…°€£•‘]\w", text))
    # A stray foreign name must not outweigh how much commoner the Western page is.
    head_start = 1 + counts.total() / 4 if page == "windows-1252" else 0
    return max(foreign - head_start, foreign / 4) + unknown + inner_capitals + inner_marks
