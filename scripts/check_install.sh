#!/usr/bin/env bash
# Installs the last commit from a wheel, from the sdist and from a git URL, and runs a check outside the checkout.
set -euo pipefail
source=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
unset PYTHONPATH
git clone -q "$source" clone
python3 -m venv env
env/bin/pip install -q build
env/bin/python -m build --outdir dist clone >/dev/null
for origin in dist/*.whl dist/*.tar.gz "git+file://$work/clone"; do
    env/bin/pip install -q --no-cache-dir "$origin"
    env/bin/graphiso check clone/datasets/petersen_a.graphml clone/datasets/petersen_b.graphml >/dev/null
    env/bin/graphiso suite paper >/dev/null
    env/bin/pip uninstall -q -y graphiso
    echo "works: $origin"
done
