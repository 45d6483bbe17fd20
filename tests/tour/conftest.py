import pytest

from tests.tour.towns import Place, town


@pytest.fixture(scope="session")
def village(tmp_path_factory):
    """Everything within a short walk, along one street."""
    places = [
        Place("museum", "history", 120, ((600, 1020),), 9, 0.0, days="Tu-Su"),
        Place("gallery", "paint", 90, ((600, 1020),), 8, 0.1),
        Place("tower", "view", 30, interest=7, east_km=0.2),
        Place("hill", "view", 30, interest=3, east_km=0.9),
        Place("stalls", "shop", 30, ((480, 780),), 5, 0.3),
        Place("inn", "eat", 45, ((690, 870), (1110, 1320)), 4, 0.4),
        Place("diner", "eat", 45, interest=1, east_km=0.5),
        Place("cellar", "wine", 40, ((1140, 1440),), 6, 0.6),
    ]
    return town(tmp_path_factory.mktemp("village"), places)
