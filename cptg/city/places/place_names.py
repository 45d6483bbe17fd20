"""What a place's name says, and how it reads in the traveller's language."""

import re
import unicodedata

from anyascii import anyascii

from cptg.cache import remembered
from cptg.city.model import City

_CLOSED_NOTE = re.compile(
    r"(?i)[(\[–-] ?(\w+ )?(closed|ferm[ée]e?|cerrad[oa]|chius[oa]|geschlossen|fechad[oa]|gesloten"
    r"|stengt|stängd|lukket|suljettu|zamknięt[eya]|закрыт[аоы]?)\b"
)
# The scripts, other than Latin, that readers of a language know.
_SCRIPTS = {
    language: tuple(scripts.split())
    for scripts, languages in {
        "CYRILLIC": "be bg kk ky mk mn ru sr tg uk",
        "GREEK": "el",
        "ARABIC": "ar fa ps ur",
        "HEBREW": "he yi",
        "CJK": "zh",
        "CJK HIRAGANA KATAKANA": "ja",
        "HANGUL": "ko",
        "THAI": "th",
        "DEVANAGARI": "hi mr ne",
        "GEORGIAN": "ka",
        "ARMENIAN": "hy",
    }.items()
    for language in languages.split()
}
_ALSO_TAGGED = {"nb": "no", "nn": "no"}


def is_marked_closed(name: str) -> bool:
    """Whether a mapper has written so, as in "Toy Museum (closed)"."""
    return bool(_CLOSED_NOTE.search(name))


def name_in(city: City, place: int, language: str | None) -> str:
    """The map's name in that language; else the local one, in letters that the reader knows."""

    def names() -> list[str]:
        translated = _translations(city, language) if language else {}
        pairs = zip(city.places["id"].tolist(), city.places["name"].tolist(), strict=True)
        return [translated.get(place) or legible(name, language) for place, name in pairs]

    return remembered((city.fingerprint, "names", language), names)[place]


def legible(name: str, language: str | None) -> str:
    """A name as it is, or transliterated if it has letters of a script unknown to the reader."""
    if language is None or name.isascii():
        return name
    known: tuple[str, ...] = ("LATIN", "MODIFIER", "FEMININE", "MASCULINE")
    known += _SCRIPTS.get(_base(language), ())
    letters = (unicodedata.name(letter, "") for letter in name if letter.isalpha())
    return name if all(letter.startswith(known) for letter in letters) else anyascii(name) or name


def _translations(city: City, language: str) -> dict[str, str]:
    base = _base(language)
    names: dict[str, str] = {}
    for code in (
        _ALSO_TAGGED.get(base),
        base,
        language.lower().replace("_", "-"),
    ):  # the closest is read last
        rows = city.translations[city.translations["language"] == code]
        names.update(zip(rows["id"], rows["name"], strict=True))
    return names


def _base(language: str) -> str:
    return re.split("[-_]", language.lower())[0]
