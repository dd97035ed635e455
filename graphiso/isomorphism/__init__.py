"""The pipeline that decides isomorphism, and what else the search gives: groups and canonical forms."""
