"""Hours and days as people type them in a list, brought into OpenStreetMap's syntax."""

import functools
import re

from anyascii import anyascii

from cptg.hours.syntax import COMMENT, WEEKDAYS, mapped_hours

EVERY_DAY = 0b1111111
DAYTIME = "09:00-18:00"  # for a place that names only its days, and whose activity has no hours

_LONGEST = 500
_WORDS = {
    word.replace("_", " "): meant
    for meant, words in {
        "Mo": "m mon monday mondays montag montags lundi lunes lunedi maandag",
        "Tu": "tue tues tuesday tuesdays dienstag dienstags mardi martes martedi dinsdag",
        "We": "w wed weds wednesday wednesdays mittwoch mercredi miercoles mercoledi woensdag",
        "Th": "thu thur thurs thursday thursdays donnerstag jeudi jueves giovedi donderdag",
        "Fr": "f fri friday fridays freitag vendredi viernes venerdi vrijdag",
        "Sa": "sat saturday saturdays samstag samedi sabado sabados sabato zaterdag",
        "Su": "sun sunday sundays sonntag sonntags dimanche domingo domingos domenica zondag",
        "Mo-Su": """daily every_day everyday all_week taglich taeglich tous_les_jours todos_los_dias
            diario tutti_i_giorni todos_os_dias dagelijks""",
        "Mo-Fr": "weekdays weekday workdays wochentags en_semaine laborables",
        "Sa-Su": "weekends weekend wochenende fines_de_semana fin_de_semana",
        "PH": "holidays public_holidays bank_holidays feiertage festivos jours_feries",
        "off": "closed geschlossen ruhetag ferme cerrado chiuso fechado gesloten",
        "00:00-24:00": "open_24_hours 24_hours 24_hrs 24h 24_h always_open all_day",
        "12:00": "noon midday",
        "24:00": "midnight",
        "-": "to till until through thru bis au a al",
        ",": "and und et y e",
        "except": "except excluding sauf ausser excepto tranne",
        "": "open on from only uhr von de du le los il dalle",
    }.items()
    for word in words.split()
} | {"alle": "-"}
_WORD = re.compile(rf"(?<![a-z.])(?:{'|'.join(sorted(_WORDS, key=len, reverse=True))})\b(?!\.m)")
_DAY = "(?:" + "|".join((*WEEKDAYS, "PH")) + r")\b"
_DAYS = rf"{_DAY}(?: ?[-,] ?{_DAY})*"
_TIME = r"(\d\d?)(?:[:.](\d\d))? ?(?:([ap])\.?m\b\.?)?"
_SPAN = re.compile(rf"(?i)(?<![\d:.]){_TIME} ?[-–—] ?{_TIME}(?![\d:])")
_HAS_TIMES = re.compile(r"\d:\d|24/7|sunrise|sunset|dawn|dusk|\"")
_TIMES = re.compile(r"\(?(?:\d\d:\d\d|sunrise|sunset|dawn|dusk)[^;]*")


def typed_hours(text: str) -> str:
    """Hours that name their times, or that are simply closed; "" for anything else."""
    hours = _in_syntax(text)
    return hours if _HAS_TIMES.search(hours) or hours in ("off", "closed") else ""


@functools.lru_cache(4096)
def on_typed_days(text: str, usual: str) -> str:
    """The usual times on the days that a text such as "Monday closed" allows; else ""."""
    days = _in_syntax(text)
    if not days or typed_hours(text):
        return ""
    times = found[0] if (found := _TIMES.search(usual)) else DAYTIME
    rules = [rule.strip().removesuffix(" open") for rule in days.split(";")]
    is_shut = [rule.endswith(("off", "closed")) for rule in rules]
    rules = [rule if shut else f"{rule} {times}" for rule, shut in zip(rules, is_shut, strict=True)]
    return mapped_hours("; ".join([times] * all(is_shut) + rules))


def typed_weekdays(text: str) -> int | None:
    """Bits from Monday up, for "Sat-Sun", "daily except Sunday" or a timetable's "12345"."""
    if re.fullmatch(r"[1-7]-[1-7]", text):
        text = "-".join(WEEKDAYS[int(digit) - 1] for digit in text[::2])
    elif re.fullmatch(r"[1-7 ,._-]+", text):
        text = ",".join(WEEKDAYS[int(digit) - 1] for digit in re.findall(r"\d", text))
    rules = [rule.strip() for rule in _in_syntax(text).split(";")]
    if not all(
        re.fullmatch(rf"{_DAYS}( off| closed)?", rule) and "PH" not in rule for rule in rules
    ):
        return None
    bits = EVERY_DAY * rules[0].endswith(("off", "closed"))
    for rule in rules:
        named = 0
        for part in rule.split()[0].split(","):
            first, last = (WEEKDAYS.index(day) for day in (part[:2], part[-2:]))
            named |= sum(1 << (first + later) % 7 for later in range((last - first) % 7 + 1))
        bits = bits & ~named if rule.endswith(("off", "closed")) else bits | named
    return bits


def is_read_as_afternoon(text: str) -> bool:
    """Whether a time with no "pm" was taken for one, as in 9:00-5:00."""
    spans = _SPAN.finditer(text)
    return any(not (span[3] or span[6]) and _long_span(span) != span[0] for span in spans)


def _in_syntax(text: str) -> str:
    # The syntax also admits a year, a quoted remark and "unknown", which name no hours.
    if len(text) > _LONGEST or re.fullmatch(r'(?i)(\d{4}[ -]*)*|[ -]*|".*"|unknown|open', text):
        return ""
    if not COMMENT.search(text):
        text = _SPAN.sub(_long_span, text)
    hours = mapped_hours(text)
    if not hours or re.search(rf"(off|closed); {_DAYS}(;|$)", hours):  # as from "closed Mondays"
        return mapped_hours(_from_prose(text))
    return hours


def _long_span(span: re.Match[str]) -> str:
    """A span on the 24-hour clock. "1-5 pm" and "9:00-5:00" both end in the afternoon."""
    first, first_minute, first_half, last, last_minute, last_half = span.groups()
    begin, end = int(first), int(last)
    before = span.string[: span.start()]
    is_a_date = re.search(
        r"(?i)(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec|week)\w* ?$|\[$", before
    )
    if (
        (is_a_date and not (first_minute or last_half))
        or max(begin, end) > 12
        or not (begin and end)
    ):
        return span[0]
    if first_half or last_half:
        end = end % 12 + 12 * ((last_half or "p").lower() == "p")
        is_late = first_half.lower() == "p" if first_half else begin % 12 + 12 <= (end or 24)
        begin = begin % 12 + 12 * is_late
    elif last.startswith("0") or re.search(r"\b(1[3-9]|2[0-4])[:.]\d\d", span.string):
        return span[0]  # whoever writes 05:00 or 18:00 uses the long clock
    elif begin <= 5 and not first.startswith("0"):
        begin, end = begin + 12, end + 12 if end > begin else end
    elif (end, last_minute or "00") <= (begin, first_minute or "00"):
        end += 12
    else:
        return span[0]
    return f"{begin:02}:{first_minute or '00'}-{end or 24:02}:{last_minute or '00'}"


def _from_prose(text: str) -> str:
    text = re.sub(r"[()]", ";", anyascii(text).lower().replace("&", ",")).rstrip(". ")
    text = _WORD.sub(lambda word: _WORDS[word[0]], text)
    text = re.sub(r"\b(mo|tu|we|th|fr|sa|su|ph)\b\.?", lambda day: _day_code(day[1]), text)
    text = _SPAN.sub(_long_span, re.sub(r" ?- ?", "-", " ".join(text.split())))
    for pattern, meant in (
        (r"\b(\d\d?) ?h\b", r"\1:00"),
        (rf"({_DAY}) ?[ /,] ?(?={_DAY})", r"\1,"),
        (rf"({_DAY}) ?: ?", r"\1 "),
        (rf"[ ,;]*except ({_DAYS}) (\d[^;]*)", r" \2; \1 off"),
        (rf"[ ,;]*except ({_DAYS})", r"; \1 off"),
        (rf"(^|[,;.] ?|(?<=\d) )off:? ({_DAYS})(?= ?([,;]|$))", r"; \2 off"),
        (rf"^(\d[\d:,\- ]*\d) ({_DAYS})(?= ?(;|$))", r"\2 \1"),
        (r" ?[|/] ?(?=[A-Z])", "; "),
        (r" ?[/,] ?(?=\d\d?:)", ","),
    ):
        text = re.sub(pattern, meant, text)
    return text.strip(" ;,")


def _day_code(day: str) -> str:
    return day.upper() if day == "ph" else day.capitalize()
