"""Many visitors change settings at once on a public dashboard, through Streamlit's own protocol.

Afterwards each tour that a visitor was sent is compared with their request planned alone.
"""

import argparse
import json
import os
import random
import subprocess
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple
from urllib.parse import parse_qs, urlencode

import numpy as np
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.sync.client import ClientConnection, connect

from benchmarks.dashboard import CPTG_APP, Server, build_las_palmas, dashboard
from cptg import open_city, plan
from cptg.city.model import City
from cptg.tour.query import from_query

QUIET_SECONDS = 0.25  # after which the page asks for the proof and the other plans


class Answer(NamedTuple):
    query: str
    seconds: float
    places: list[str]
    errors: int
    fragment: str  # which a browser runs next, for the proof and the other plans


def open_session(server: Server) -> ClientConnection:
    return connect(f"ws{server.url.removeprefix('http')}/_stcore/stream", max_size=None, proxy=None)


def ask(session: ClientConnection, query: str, fragment: str = "") -> Answer:
    """Run the Plan page for an address, as a browser would, and read what it draws."""
    started, places, errors, later = time.perf_counter(), [], 0, ""
    request = BackMsg()
    request.rerun_script.query_string, request.rerun_script.fragment_id = query, fragment
    session.send(request.SerializeToString())
    while True:
        message = ForwardMsg.FromString(session.recv(timeout=180, decode=False))
        element = message.delta.new_element
        if element.bidi_component.component_name == "cptg_player":
            steps = json.loads(element.bidi_component.json)["day"]["steps"]
            places = [step["place"] for step in steps if step["kind"] == "visit"]
        if element.bidi_component.component_name == "cptg_later":
            later = message.delta.fragment_id
        errors += element.HasField("exception") or element.alert.format == element.alert.ERROR
        if message.HasField("script_finished"):
            return Answer(query, time.perf_counter() - started, places, errors, later)


def random_query(city: City, chance: random.Random) -> str:
    settings = {
        "city": city.name,
        "date": "2023-04-12",
        "from": f"{chance.randint(8, 11):02}:{chance.choice(['00', '30'])}",
        "to": f"{chance.randint(15, 21)}:{chance.choice(['00', '30'])}",
        "activities": ",".join(chance.sample(list(city.activities), chance.randint(6, 12))),
    }
    return urlencode(settings)


def visit(server: Server, city: City, seed: int, changes: int, pause: float) -> list[Answer]:
    chance, answers = random.Random(seed), []
    with open_session(server) as session:
        for _ in range(changes):
            answer = ask(session, random_query(city, chance))
            due = time.monotonic() + chance.uniform(0, 2 * pause)
            if answer.fragment and due > time.monotonic() + QUIET_SECONDS:
                time.sleep(QUIET_SECONDS)
                details = ask(session, answer.query, answer.fragment)
                answer = answer._replace(errors=answer.errors + details.errors)
            answers.append(answer)
            time.sleep(max(due - time.monotonic(), 0))
    return answers


def is_own_plan(city: City, answer: Answer) -> bool:
    request, _ = from_query(parse_qs(answer.query), city)
    best = plan(city, request).itineraries[:1]
    return answer.places == [stop.place for itinerary in best for stop in itinerary.visits]


def megabytes(server: Server) -> int:
    return int(subprocess.check_output(["ps", "-o", "rss=", "-p", str(server.pid)])) // 1024


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, default=Path("../shared/data"))
    parser.add_argument("--visitors", type=int, default=20)
    parser.add_argument("--changes", type=int, default=5, help="by each visitor in each round")
    options = parser.parse_args()
    print("| mean pause | changes | median | 95th percentile | errors | wrong plans | memory |")
    print("|---|---|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        os.environ["CPTG_HOME"] = folder
        build_las_palmas(options.data, Path(folder))
        city = open_city("las_palmas")
        with dashboard(Path(folder), CPTG_APP, CPTG_PUBLIC="1") as server:
            visit(server, city, seed=0, changes=1, pause=0)
            for turn, pause in enumerate((3, 0)):
                seeds = range(1 + turn * options.visitors, 1 + (turn + 1) * options.visitors)
                with ThreadPoolExecutor(options.visitors) as pool:
                    visits = [
                        pool.submit(visit, server, city, seed, options.changes, pause)
                        for seed in seeds
                    ]
                answers = [answer for each in visits for answer in each.result()]
                median, slow = np.percentile([answer.seconds for answer in answers], [50, 95])
                errors = sum(answer.errors for answer in answers)
                wrong = sum(not is_own_plan(city, answer) for answer in answers)
                print(
                    f"| {pause} s | {len(answers)} | {median:.2f} s | {slow:.2f} s "
                    f"| {errors} | {wrong} | {megabytes(server)} MB |"
                )


if __name__ == "__main__":
    main()
