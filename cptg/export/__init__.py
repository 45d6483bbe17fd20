"""An itinerary as a file to take along."""
