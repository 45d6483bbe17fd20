"""The one error that users are meant to read."""

from collections.abc import Callable
from typing import NamedTuple


class Field(NamedTuple):
    """An input that a message names. The core does not know what its reader calls it."""

    name: str  # as Python does
    example: str = ""  # of a value, as text
    is_aside: bool = False  # in brackets, for a reader who has no button for it

    def __str__(self) -> str:
        return f"{self.name}={self.example!r}" if self.example else self.name


Part = str | Field


class InputError(ValueError):
    """Bad input. The message is plain text that names the cause and the cure."""

    def __init__(self, *parts: Part) -> None:
        self.parts = parts
        super().__init__(self.worded(str))

    @property
    def field(self) -> str | None:
        """The first input that the message names."""
        return next((part.name for part in self.parts if isinstance(part, Field)), None)

    def worded(self, name_of: Callable[[Field], str]) -> str:
        """The message in a front end's own names. An aside that it names "" is left out."""

        def text_of(part: Part) -> str:
            if isinstance(part, str):
                return part
            name = name_of(part)
            return f" ({name})" if name and part.is_aside else name

        return "".join(map(text_of, self.parts))
