"""Text from data, made safe for the labels and messages that Streamlit reads as Markdown."""

import re

_PUNCTUATION = re.compile(r"[!-/:-@\[-`{-~]")
# Streamlit finds links, emoji, icons and arrows after it has undone the escapes, so these
# are broken up by an invisible character too.
_SPOTTED_LATER = re.compile(r":(?=[^\s\d]|\d+:)|@|(?<=www)\.|(?<=[-<>~])[->=]", re.IGNORECASE)
_WORD_JOINER = "\u2060"


def plain(text: object) -> str:
    """Markdown that shows exactly `text`, on one line."""
    line = " ".join(str(text).split())
    line = _SPOTTED_LATER.sub(rf"{_WORD_JOINER}\g<0>{_WORD_JOINER}", line)
    return _PUNCTUATION.sub(r"\\\g<0>", line)
