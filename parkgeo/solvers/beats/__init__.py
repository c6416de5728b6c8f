"""Beats: cut the city into one patch for each officer, and give each its loops."""
