#!/usr/bin/env bash
# Builds a manylinux wheel of the last commit into dist/, and tries it where no compiler can be found.
set -euo pipefail
source=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
unset PYTHONPATH

git clone -q "$source" clone
python3 -m venv tools
tools/bin/pip install -q auditwheel build patchelf
tools/bin/python -m build --outdir plain clone >build.log 2>&1 || { cat build.log; exit 1; }
PATH="$work/tools/bin:$PATH" auditwheel repair --strip --wheel-dir repaired plain/*.whl
wheel=$(echo repaired/*.whl)

python3 -m venv user
(
    export PATH="$work/user/bin"
    pip install -q --only-binary :all: "$wheel[chem,plot]"
    data=clone/datasets
    graphiso check $data/petersen_a.graphml $data/petersen_b.graphml --certificate proof.json --plot same.png
    graphiso verify proof.json $data/petersen_a.graphml $data/petersen_b.graphml
    graphiso check --smiles CCO OCC
    graphiso suite paper
    python -c "
import importlib, pkgutil, graphiso
for module in pkgutil.walk_packages(graphiso.__path__, 'graphiso.'):
    if not module.name.endswith('__main__'):
        importlib.import_module(module.name)"
) >trial.log 2>&1 || { cat trial.log; exit 1; }

mkdir -p "$source/dist"
cp "$wheel" plain/*.tar.gz "$source/dist"
echo "works without a compiler: dist/$(basename "$wheel")"
