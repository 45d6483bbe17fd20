"""A city's places, streets and timetable, and how they are built and stored."""
