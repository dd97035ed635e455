"""Sorting many graphs or molecules into isomorphism classes."""
