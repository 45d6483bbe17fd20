"""The Cities page: turn a name or some files into a city, and look after the ones there are."""

from cptg.ui.cities.by_name import add_by_name
from cptg.ui.cities.from_files import add_from_files, import_bundle
from cptg.ui.cities.shelf import your_cities
from cptg.ui.cities.tabs import city_tabs

shelf, by_name, from_files, bundle = city_tabs()
with from_files:
    add_from_files()
with by_name:
    add_by_name()
with bundle:
    import_bundle()
with shelf:
    your_cities()
