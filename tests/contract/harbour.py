"""A town along one street, and an island that only the ferry reaches."""

from datetime import datetime

TUESDAY = "2026-05-05"
PLACES = """id,name,activity,lat,lon,stay_minutes,opening_hours,interest
old,Old Museum,museum,45.000,9,60,Tu-Su 10:00-17:00,0.9
new,New Museum,museum,45.002,9,60,Tu-Su 10:00-17:00,0.5
green,Green,park,45.004,9,40,,0.6
inn,Inn,lunch,45.006,9,60,11:00-23:00,0.5
cellar,Cellar,bar,45.007,9,30,19:00-02:00,0.5
pier,Pier,none,45.008,9,,,
sands,Sands,beach,45.100,9,40,,0.7
"""
LINKS = "from,to,depart,arrive,mode,line\n" + "".join(
    f"pier,sands,{hour}:00,{hour}:20,ferry,F1\nsands,pier,{hour}:30,{hour}:50,ferry,F1\n"
    for hour in range(8, 20)
)


def steps_of(answer, kind=None, itinerary=0):
    steps = answer["itineraries"][itinerary]["steps"]
    return [step for step in steps if kind in (None, step["kind"])]


def visits_of(answer, itinerary=0):
    return {step["place"]: step for step in steps_of(answer, "visit", itinerary)}


def minutes_of(step):
    start, end = (datetime.fromisoformat(step[key]) for key in ("start", "end"))
    return (end - start).total_seconds() / 60


def wall(text):
    return text[11:16]
