"""What Wikidata and Wikimedia Commons say of a city's places, for a user who asks."""

import html
import json
import os
import re
from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import urlencode

from cptg import limits
from cptg.errors import Field, InputError
from cptg.progress import Progress, part_of, quiet
from cptg.sources.online import web
from cptg.sources.tables.cells import tidy

CREDIT = "Descriptions from Wikidata (CC0), pictures from Wikimedia Commons"
_BATCH = 50  # ids or titles, the most that both take from an ordinary client
_PICTURE_PIXELS = 330  # one of the standard widths
_ATTEMPTS = 3
_OTHER_WIKIS = {"commons", "species", "meta", "mediawiki", "wikidata", "sources", "outreach"}


class Facts(NamedTuple):
    description: str = ""
    editions: float = 0  # of Wikipedia that have an article
    picture: str = ""  # the address of a thumbnail
    picture_page: str = ""
    picture_credit: str = ""  # its author and licence


def facts_of(
    items: Sequence[str], language: str, contact: str | None, progress: Progress = quiet
) -> dict[str, Facts]:
    """By item. A picture whose licence is not stated is left out."""
    web.check_allowed()
    contact = (contact or os.environ.get("CPTG_CONTACT", "")).strip()
    if not re.fullmatch(r"[!-~]+@[!-~]+\.[!-~]+|https?://[!-~]+", contact):
        raise InputError(
            "Wikimedia asks who runs a program. Give ", Field("contact"), " your e-mail address."
        )
    agent = f"{web.USER_AGENT.removesuffix(')')}; {contact})"
    ask = {"action": "wbgetentities", "props": "descriptions|sitelinks|claims"}
    ask |= {"languages": language.lower(), "languagefallback": "1"}
    facts, files = {}, {}
    try:
        for answer in _answers(web.WIKIDATA, ask, "ids", items, agent, part_of(progress, 0, 0.7)):
            for item, entity in answer["entities"].items():
                item = entity.get("redirects", {}).get("from", item)
                facts[item], files[item] = _facts(entity), _picture_file(entity)
        titles = sorted({title for title in files.values() if title})
        pictures = dict(_pictures(titles, agent, part_of(progress, 0.7, 1)))
    except (LookupError, TypeError, AttributeError):
        raise web.ServiceError("Wikimedia", "gave an answer that makes no sense") from None
    return {
        item: Facts(*known[:2], *pictures.get(files[item], ())) for item, known in facts.items()
    }


def _facts(entity: dict[str, Any]) -> Facts:
    descriptions = [text["value"] for text in dict(entity.get("descriptions") or {}).values()]
    wikis = [site for site in entity.get("sitelinks") or () if site.endswith("wiki")]
    editions = sum(site.removesuffix("wiki") not in _OTHER_WIKIS for site in wikis)
    return Facts(tidy(next(iter(descriptions), ""))[:250], editions)


def _picture_file(entity: dict[str, Any]) -> str:
    claims = dict(entity.get("claims") or {}).get("P18", [])
    usable = [c for c in claims if c.get("rank") != "deprecated" and "datavalue" in c["mainsnak"]]
    best = min(usable, key=lambda claim: claim.get("rank") != "preferred", default=None)
    return f"File:{best['mainsnak']['datavalue']['value']}" if best else ""


def _pictures(
    titles: list[str], agent: str, progress: Progress
) -> Iterator[tuple[str, tuple[str, str, str]]]:
    ask = {"action": "query", "prop": "imageinfo", "iiprop": "url|extmetadata"}
    ask |= {"iiurlwidth": str(_PICTURE_PIXELS), "iiextmetadatafilter": "Artist|LicenseShortName"}
    for answer in _answers(web.COMMONS, ask, "titles", titles, agent, progress):
        asked_as = {row["to"]: row["from"] for row in answer["query"].get("normalized", ())}
        pages = answer["query"]["pages"]
        for page in pages.values() if isinstance(pages, dict) else pages:
            for info in page.get("imageinfo", [])[:1]:
                about = dict(info.get("extmetadata") or {})
                author, licence = (
                    tidy(
                        html.unescape(
                            re.sub(r"<[^<>]*>", "", str(about.get(name, {}).get("value", "")))
                        )
                    )
                    for name in ("Artist", "LicenseShortName")
                )
                if licence and "thumburl" in info:
                    credit = f"{author[:150] or 'Author not stated'}, {licence[:60]}"
                    links = tidy(info["thumburl"]), tidy(info.get("descriptionurl", ""))
                    yield asked_as.get(page["title"], page["title"]), (*links, credit)


def _answers(
    service: web.Service,
    ask: dict[str, str],
    field: str,
    values: Sequence[str],
    agent: str,
    progress: Progress,
) -> Iterator[dict[str, Any]]:
    for first in range(0, len(values), _BATCH):
        progress(first / len(values), f"Asking {service.name}")
        query = urlencode(ask | {field: "|".join(values[first : first + _BATCH]), "format": "json"})
        address = f"{service.address}?{query}"
        fetch = partial(_fetch, service, address, agent)
        yield json.loads(
            web.cached("answer.json", address, web.LONGEST_KEPT_SECONDS, fetch).read_bytes()
        )


def _fetch(service: web.Service, address: str, agent: str, path: Path) -> None:
    for attempt in range(1, _ATTEMPTS + 1):
        try:
            with web.turn_at(service, 1, quiet):
                web.download(service.name, address, path, 64 * limits.MB, quiet, agent=agent)
            break
        except web.Refused as refusal:
            if refusal.status != 429 or attempt == _ATTEMPTS:
                raise
    try:  # A fault comes as HTTP 200 too.
        is_sound = json.loads(path.read_bytes()).get("error") is None
    except (ValueError, AttributeError, RecursionError):
        is_sound = False
    if not is_sound:
        raise web.ServiceError(service.name, "gave an answer that makes no sense")
