"""The answers to `cptg plan --explain`, `--why`, `--swap` and `--curve`, ready for JSON."""

from typing import Any

from cptg.city.lookup import find_place
from cptg.city.model import City
from cptg.errors import InputError
from cptg.tour.advice.coverage_curve import coverage_curve
from cptg.tour.advice.left_out import Reason, why_not_activity, why_not_place
from cptg.tour.advice.swaps import swaps
from cptg.tour.itinerary import Cure, Itinerary, Plan
from cptg.tour.query import KEYS, to_query
from cptg.tour.request import Request


def gather_advice(
    city: City,
    plan: Plan,
    itinerary: Itinerary | None,
    explain: bool,
    why: list[str],
    swap: list[str],
    curve: bool,
) -> dict[str, Any]:
    advice: dict[str, Any] = {}
    if plan.cures:
        advice["cures"] = list(map(_cure, plan.cures))
    if itinerary and (explain or why):
        missed = itinerary.missed if explain else ()
        advice["reasons"] = [
            *(_reason(name, why_not_activity(city, plan, itinerary, name)) for name in missed),
            *(_reason(place, why_not_place(city, plan, itinerary, place)) for place in why),
        ]
    if itinerary and swap:
        advice["swaps"] = [row for place in swap for row in _swaps(city, plan, itinerary, place)]
    if curve:
        advice["curve"] = [
            {"finish": finish.isoformat(), "activities": count}
            for finish, count in coverage_curve(city, plan)
        ]
    return advice


def _reason(subject: str, reason: Reason) -> dict[str, Any]:
    return {"subject": subject, "reason": reason.text, "cures": list(map(_cure, reason.cures))}


def _cure(cure: Cure) -> dict[str, Any]:
    return {"label": cure.label, "options": _options(cure.request)}


def _swaps(city: City, plan: Plan, itinerary: Itinerary, text: str) -> list[dict[str, Any]]:
    place = city.places.id[find_place(city, text)]
    visit = next((visit for visit in itinerary.visits if visit.place == place), None)
    if visit is None:
        raise InputError(
            f"--swap names '{text}', which is not in the itinerary. Name one of its stops."
        )
    return [
        {
            "stop": place,
            "place": swap.place,
            "name": swap.name,
            "cost": swap.cost,
            "options": _options(swap.request),
        }
        for swap in swaps(city, plan, itinerary, visit)
    ]


def _options(request: Request) -> list[str]:
    """The options of `cptg plan` that make this request."""
    return [
        f"--{name}" if KEYS[name].is_switch else f"--{name}={text}"
        for name, texts in to_query(request).items()
        for text in texts
    ]
