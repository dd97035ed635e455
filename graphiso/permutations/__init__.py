"""Permutation problems for the engine: built from matrices, solved by their structure, and rounded."""
