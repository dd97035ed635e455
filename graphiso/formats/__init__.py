"""Files to graphs or matrices, one module a format."""
