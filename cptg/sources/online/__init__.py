"""The only code that uses the network: place names, maps, timetables and the basemap's style."""
