"""An itinerary as a file to take along, one module for each format."""
