"""What each aim is after, in the solver's terms: the worth of a visit, and the ranks above it."""

import numpy as np

from cptg.clock import HOUR, MINUTE
from cptg.graph import Welcome
from cptg.tour.graph.offers import GLIMPSE_SHARE, KEPT_REWARD, Offers, place_rewards, trip_rewards
from cptg.tour.meals import is_break, spanned_meals
from cptg.tour.standing import sight_ranks
from cptg.tour.trip import Day, Trip

# Each rank outweighs any number of the lesser ones. The least is a place of one's own, at 1.
COUNT_RANK, MEAL_RANK, TIMES_RANK = 1 << 34, 1 << 28, 1 << 16

# In the units of a reward, as a minute of travel costs 1.
BEST_SIGHT_WORTH = 400.0  # for half an hour at the city's best
HALVING_RANK = 8  # the ninth best is worth half of that
# Worth grows with the stay, to this power: hardly for a minor sight, nearly in full for the best.
STAY_EXPONENTS = 0.35, 0.8
REPEAT_COST = 8.0  # times the square of the visits that the activity has had
CATCH_ALL_REPEAT_COST = 1.0  # bridges, streets and statues are not the same thing twice
CATCH_ALLS = ("landmark", "sight")
RIDE_COST = 15.0
VARIETY_GAIN = 25.0
BREAK_GAIN = 70.0
SHORTEST_DAY_WITH_A_BREAK = 5 * HOUR
STOP_COSTS = {"relaxed": 60.0, "normal": 22.0, "packed": 10.0}  # which a minor sight does not repay
MOST_REPEATS = 12
LEAST_INTEREST = 0.2  # of a sight that is worth a stop for its own sake


def repeats_are_wanted(trip: Trip) -> bool:
    return trip.request.aim != "variety" or bool(trip.request.times)


def worth_of(trip: Trip, day: Day, offers: Offers) -> np.ndarray:
    """By row of the offers."""
    share = np.where(offers.is_glimpse, GLIMPSE_SHARE, 1)
    plain = trip_rewards(trip)[offers.place]
    if trip.request.aim == "variety":
        return share * plain
    # By rank, since some cities are mapped far more fully than others.
    esteem = 1 / (1 + sight_ranks(trip.city)[offers.place] / HALVING_RANK)
    halves = offers.stay / (30 * MINUTE)
    length = halves ** np.interp(esteem * (halves > 1), (0, 1), STAY_EXPONENTS)
    as_sight = BEST_SIGHT_WORTH * esteem * length * share
    as_sight += KEPT_REWARD * np.isin(offers.place, list(trip.kept))
    is_a_break = np.array([is_break(name) for name in day.activities], bool)
    return np.where(is_a_break[offers.activity], plain, as_sight)


def is_worth_a_stop(trip: Trip, day: Day, offers: Offers) -> np.ndarray:
    """By row: what the traveller has named, and what is not among the dregs of its activity."""
    places = trip.city.places
    interest = places.interest.to_numpy()[offers.place]
    best = np.full(len(day.activities), -np.inf)
    np.maximum.at(best, offers.activity, interest)
    asked = {*trip.required, *dict(trip.request.times)}
    is_easy = np.array([is_break(name) or name in asked for name in day.activities], bool)
    is_good = is_easy[offers.activity] | (
        interest >= np.minimum(LEAST_INTEREST, best)[offers.activity]
    )
    is_named = np.isin(offers.place, [*trip.kept, *trip.pinned, *day.fixed_places])
    is_good &= place_rewards(trip.city)[offers.place] >= 0
    return is_good | is_named | places.is_own.to_numpy()[offers.place]


def ranked_places(trip: Trip) -> tuple[int, ...]:
    """Under `highlights`, as many of one's own places as fit."""
    if trip.request.aim != "highlights":
        return ()
    return tuple(np.flatnonzero(trip.city.places.is_own.to_numpy()).tolist())


def welcomes_of(trip: Trip, day: Day, offers: Offers) -> list[tuple[Welcome, ...]]:
    """For each of the day's activities, what each visit that it may still have would bring."""
    request = trip.request
    begin, end = (day.clock.moment(time).time() for time in (day.begin, day.deadline))
    is_whole_day = request.aim != "variety" and day.begin < day.deadline
    meals = spanned_meals(trip.city, request, begin, end) if is_whole_day else []
    own = offers.activity[np.isin(offers.place, ranked_places(trip))]
    welcomes = []
    for index, name in enumerate(day.activities):
        most = _most_visits(trip, name, int((own == index).sum()))
        if day.is_closed:  # every offer is a stop that the traveller has accepted
            most = day.had.count(name) + len(set(offers.place[offers.activity == index]))
        visits = range(day.had.count(name), most)
        welcomes.append(tuple(_welcome(trip, day, name, visit, name in meals) for visit in visits))
    return welcomes


def _most_visits(trip: Trip, activity: str, own_places: int) -> int:
    if wished := dict(trip.request.times).get(activity):
        return wished
    if trip.request.aim == "variety" or trip.city.activities[activity].is_meal:
        return 1
    return max(1 if is_break(activity) else MOST_REPEATS, own_places)


def _welcome(trip: Trip, day: Day, activity: str, earlier: int, is_mealtime: bool) -> Welcome:
    request = trip.request
    rank = TIMES_RANK * (activity in dict(request.times))
    if earlier == 0:
        rank += COUNT_RANK * (request.aim != "highlights") + MEAL_RANK * is_mealtime
    if request.aim == "variety":
        return Welcome(rank)
    if is_break(activity):
        is_due = earlier == 0 and day.deadline - day.begin >= SHORTEST_DAY_WITH_A_BREAK
        return Welcome(rank, BREAK_GAIN if is_due else -BREAK_GAIN * earlier)
    cost = CATCH_ALL_REPEAT_COST if activity in CATCH_ALLS else REPEAT_COST
    gain = -cost * earlier**2 if earlier else VARIETY_GAIN
    return Welcome(rank, gain - STOP_COSTS[request.pace])
