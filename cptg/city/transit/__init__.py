"""A city's timetable, from feeds, the user's own links or an estimate."""
