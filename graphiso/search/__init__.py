"""The compiled kernels: refinement, tree search, groups, canonical order and proofs. See docs/search.md."""
