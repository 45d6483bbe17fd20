"""A city's places: which there are, what each is for, and how much it is worth."""
