import numpy as np
import pytest
from streamlit.material_icon_names import ALL_MATERIAL_ICONS

from cptg import settings
from cptg.city.places.catalogue import activity_named, check_activity, load_catalogue, load_entries
from cptg.errors import InputError


def contrast_with_white(color):
    channels = np.array(list(bytes.fromhex(color[1:]))) / 255
    linear = np.where(channels <= 0.04045, channels / 12.92, ((channels + 0.055) / 1.055) ** 2.4)
    return 1.05 / (linear @ [0.2126, 0.7152, 0.0722] + 0.05)


def test_each_activity_has_its_own_icon_and_a_color_dark_enough_for_white_text():
    activities = load_catalogue().values()
    assert {activity.icon for activity in activities} <= ALL_MATERIAL_ICONS
    assert (
        len({a.icon for a in activities}) == len({a.color for a in activities}) == len(activities)
    )
    assert min(contrast_with_white(activity.color) for activity in activities) >= 4.5


def test_rules_name_only_activities_that_exist():
    entries = load_entries()
    named = {name.lstrip("!") for entry in entries.values() for name in entry.yields_to}
    assert named <= {*entries, "*"}


@pytest.mark.parametrize("text", ["cafe", "CAFÉ", " Café "])
def test_known_activity_is_found_in_any_spelling(text):
    assert activity_named(text, load_catalogue()).id == "cafe"


@pytest.mark.parametrize("text", ["Wine, beer; more", "温泉", "<b>Boat</b>", *"abcdefgh"])
def test_unknown_activity_is_new_valid_and_suits_any_time(text):
    activity = activity_named(text, load_catalogue())
    check_activity(activity)
    assert activity.suitable_hours == "24/7"
    assert contrast_with_white(activity.color) >= 4.5


@pytest.mark.parametrize(
    ("right", "wrong"),
    [
        ('"#6d4c41"', '"brown"'),
        ("stay_minutes = 75", "stay = 75"),
        ('"Tu-Su 10:00-17:00"', '"mornings"'),
        ('"amenity=planetarium"', '"name~("'),
        ('"amenity=planetarium"', '"= ="'),
    ],
)
def test_mistake_in_an_edited_catalogue_names_the_activity(tmp_path, monkeypatch, right, wrong):
    text = (settings.DATA_DIR / "activities.toml").read_text("utf-8")
    (tmp_path / "activities.toml").write_text(text.replace(right, wrong, 1), "utf-8")
    monkeypatch.setattr(settings, "DATA_DIR", tmp_path)
    with pytest.raises(InputError, match=r"\[museum\] in activities.toml"):
        load_entries.__wrapped__()
