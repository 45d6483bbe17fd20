"""From a request to a graph, and from its best paths to itineraries."""
