#!/usr/bin/env bash
# Runs the kernels' tests on a copy built with bounds checks, assertions, ASan and UBSan. Needs GCC and the extra "dev".
set -euo pipefail
python=$(command -v "${PYTHON:-python3}")
source=$(cd "$(dirname "$0")/.." && pwd)
copy=$(mktemp -d)
trap 'rm -rf "$copy"' EXIT
git -C "$source" ls-files -z | (cd "$source" && xargs -0 cp --parents -t "$copy")
cd "$copy"
GRAPHISO_SANITIZE=1 "$python" setup.py -q build_ext --inplace
# Python's own allocator would hide small blocks from ASan, and Python never frees everything at exit.
LD_PRELOAD="$(cc -print-file-name=libasan.so) $(cc -print-file-name=libstdc++.so)" ASAN_OPTIONS=detect_leaks=0 \
    PYTHONMALLOC=malloc PYTHONPATH="$copy" "$python" -m pytest -q -s "${@:-tests/search}" \
    tests/certificates tests/matching tests/formats tests/isomorphism tests/subgraphs \
    tests/chemistry/common tests/chemistry/substructure tests/procrustes/structured \
    tests/procrustes/methods/test_formulas.py
