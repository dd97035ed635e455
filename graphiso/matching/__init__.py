"""The closest match of two graphs, and the quadratic assignment problem under it."""
