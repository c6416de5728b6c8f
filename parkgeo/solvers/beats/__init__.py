"""Beats: cut the city into one patch for each officer, and give each its loops.

Straight cuts divide the city into compact cells of equal work, and the route search finds a loop
through each. Annealing then moves and swaps blocks across the borders, and judges each trial beat
by walking its day. Overlapping hulls, and pieces that a beat's own streets do not join, are charged
for. Under a limit, overworked beats are halved and the whole is tried again with fewer. With a
fixed staff, a last search chooses which blocks are on which loops.
"""
