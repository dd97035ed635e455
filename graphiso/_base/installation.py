"""Whether this copy of the package can run."""

import os
from importlib.machinery import EXTENSION_SUFFIXES


def require_kernels() -> None:
    """Inside a checkout, Python finds the sources before an installed copy, and they may never have been built."""
    package = os.path.dirname(os.path.dirname(os.path.abspath(__file__)))
    if not any(os.path.exists(os.path.join(package, "search", f"_clock{suffix}")) for suffix in EXTENSION_SUFFIXES):
        raise ImportError(
            f"{package} holds graphiso's sources without their compiled parts: start Python in another folder, "
            f'or run "pip install -e ." in {os.path.dirname(package)}'
        )
