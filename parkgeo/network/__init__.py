"""The street graph, the blocks on it, and the distances between them."""
