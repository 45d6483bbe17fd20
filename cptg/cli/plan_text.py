"""A plan for the terminal."""

import re
import shlex
from collections.abc import Iterator
from itertools import groupby
from typing import Any

from cptg.city.model import City
from cptg.clock import MINUTE
from cptg.tour import wording
from cptg.tour.itinerary import Itinerary, Plan, Step, Visit, wait_between

WAIT_WORTH_SAYING = 5 * MINUTE
UNUSED_WORTH_SAYING = 60 * MINUTE
INDENT = " " * 15


def plan_text(city: City, plan: Plan, advice: dict[str, Any]) -> str:
    lines = [city.title]
    baseline = f" ({against})" if (against := wording.against_ctpls(plan)) else ""
    for number, itinerary in enumerate(plan.itineraries, 1):
        lines += ["", f"Itinerary {number}: {wording.verdict(plan, itinerary)}{baseline}"]
        lines += [itinerary.title] * (number > 1)
        lines += _itinerary(city, plan, itinerary)
        lines += _unused(plan, itinerary) if number == 1 else ()
    if not plan.itineraries:
        lines.append("No itinerary.")
    lines += [*_advice(city, advice), "", *plan.credits]
    # A name from a file must not be able to move the cursor or recolor the terminal.
    return "\n".join(re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", line) for line in lines)


def _itinerary(city: City, plan: Plan, itinerary: Itinerary) -> Iterator[str]:
    for _, group in groupby(itinerary.steps, lambda step: step.day):
        steps = list(group)
        yield f"{steps[0].start:%A} {steps[0].start.day} {steps[0].start:%B %Y}"
        for before, step in zip([steps[0], *steps], steps, strict=False):
            if (wait := wait_between(before, step)) >= WAIT_WORTH_SAYING:
                yield f"{INDENT}Wait {wording.duration(wait)}"
            yield _step(city, plan, step)
            if isinstance(step, Visit) and (why := wording.why_here(step)):
                yield f"{INDENT}  {why}"
    yield wording.totals(itinerary)
    if itinerary.missed:
        yield "Missed: " + ", ".join(city.activities[name].label for name in itinerary.missed)
    if itinerary.left_out:
        yield "Left out of your list: " + "; ".join(name for _, name in itinerary.left_out)


def _unused(plan: Plan, itinerary: Itinerary) -> list[str]:
    if (
        plan.request.aim != "variety"
        or itinerary.unused_seconds < UNUSED_WORTH_SAYING * plan.request.days
    ):
        return []
    unused = wording.duration(itinerary.unused_seconds)
    return [f"{unused} of your time is unused. --aim full gives it to more sights."]


def _step(city: City, plan: Plan, step: Step) -> str:
    text = wording.describe(step, plan.time_label)
    notes = "".join(f" [{note}]" for note in wording.cautions(step, plan))
    if isinstance(step, Visit):
        label = city.activities[step.activity].label
        return f"  {step.start:%H:%M}-{step.end:%H:%M}  {label}: {text}{notes}"
    return f"  {step.start:%H:%M}          {text}{notes}"


def _advice(city: City, advice: dict[str, Any]) -> Iterator[str]:
    def command(options: list[str]) -> str:
        return "    " + shlex.join(["cptg", "plan", city.name, *options])

    for cure in advice.get("cures", ()):
        yield from (f"  {cure['label']}:", command(cure["options"]))
    for reason in advice.get("reasons", ()):
        yield from ("", f"{reason['subject']}: {reason['reason']}")
        for cure in reason["cures"]:
            yield from (f"  {cure['label']}:", command(cure["options"]))
    if "swaps" in advice:
        yield from (
            "",
            "Swaps:" if advice["swaps"] else "No other place fits in place of that stop.",
        )
        for swap in advice["swaps"]:
            yield from (f"  {swap['name']}: {swap['cost']}", command(swap["options"]))
    if "curve" in advice:
        yield from ("", "Activities by finishing time:")
        for point in advice["curve"]:
            yield f"  {point['finish'][11:16]} {point['activities']:3} {'#' * point['activities']}"
