"""When each loop of a territory is made, as tables of tours, visits and breaks."""
