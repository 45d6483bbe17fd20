"""What a city may be called. Its name becomes a file's name, so it can never be a path."""

import re
import unicodedata

from cptg.errors import InputError

_MOST_LETTERS = 60
_WINDOWS_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", re.IGNORECASE)


def is_name(name: str) -> bool:
    return (
        len(name) <= _MOST_LETTERS
        and name[:1].isalnum()
        and all(unicodedata.category(letter)[0] in "LMN" or letter in "_-. '" for letter in name)
        and not name.endswith((".", " "))
        and not _WINDOWS_DEVICE.fullmatch(name)
    )


def checked_name(name: str) -> str:
    name = unicodedata.normalize("NFC", name.strip())
    if not is_name(name):
        raise InputError(
            f"{name[: 2 * _MOST_LETTERS]!r} cannot be a city's name. Use up to {_MOST_LETTERS} "
            "letters, digits, spaces, - and _, beginning with a letter or a digit."
        )
    return name


def title_of(name: str) -> str:
    """The name for showing: las_palmas is Las Palmas."""
    words = name.replace("_", " ")
    return words.title() if words.islower() else words
