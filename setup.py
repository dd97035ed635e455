"""Builds the Cython kernels. Everything else is in pyproject.toml.

GRAPHISO_SANITIZE=1 builds them with bounds checks, assertions and AddressSanitizer.
"""

import multiprocessing
import os
import sys
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

CAN_FORK = multiprocessing.get_start_method() == "fork"  # otherwise each worker would run this file again
CHECKED = os.environ.get("GRAPHISO_SANITIZE") == "1"
if CHECKED:
    FLAGS = ["-O1", "-g", "-fsanitize=address,undefined", "-fno-sanitize-recover=all"]
else:
    FLAGS = [] if sys.platform == "win32" else ["-O3", "-g0"]

kernels = [
    Extension(
        ".".join(path.with_suffix("").parts),
        [path.as_posix()],
        extra_compile_args=FLAGS,
        extra_link_args=FLAGS,
        define_macros=[] if CHECKED else [("CYTHON_WITHOUT_ASSERTIONS", None)],
    )
    for path in sorted(Path("graphiso").rglob("*.pyx"))
]
setup(
    ext_modules=cythonize(
        kernels,
        build_dir="build/checked" if CHECKED else "build/cython",
        nthreads=os.cpu_count() if CAN_FORK else 0,
        compiler_directives={
            "language_level": 3,
            "boundscheck": CHECKED,
            "wraparound": False,
            "cdivision": True,
            "auto_pickle": False,
        },
    ),
    options={"build_ext": {"parallel": os.cpu_count()}},
)
