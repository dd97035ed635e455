"""Suites of pairs with known answers."""
