"""From routes to a working day: departures, officers and breaks. Numbers only."""
