"""Hold molecule keys against InChI, conformers, shuffled files and each other, on RDKit's NCI set and any others.

    python scripts/chemistry_agreement.py [--every N] [--only CHECK,...] [FILE...]

Each check prints how many molecules fall in each class of docs/chemistry.md, and every one that falls in none.
The status is 1 if there is such a one. tests/chemistry/test_agreement.py runs the same checks on a few.
"""

import argparse
import random
import sys
from collections import Counter
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))

from chemistry import agreement
from rdkit import RDLogger


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("files", nargs="*", type=Path, help="of molecules, instead of the NCI set")
    parser.add_argument("--every", type=int, default=1, help="take only every Nth molecule")
    parser.add_argument("--only", default=",".join(agreement.CHECKS))
    arguments = parser.parse_args()
    RDLogger.DisableLog("rdApp.*")
    molecules = agreement.smiles_in(arguments.files or [agreement.NCI])[:: arguments.every]
    faults = 0
    for name in arguments.only.split(","):
        tally: Counter[str] = Counter()
        for smiles in molecules:
            outcome = agreement.CHECKS[name](smiles, random.Random(smiles))
            if outcome.startswith(agreement.FAULT):
                print(f"{name}: {smiles}: {outcome}", flush=True)
                outcome = agreement.FAULT
            tally[outcome] += 1
        print(f"{name}: {dict(tally)}", flush=True)
        faults += tally[agreement.FAULT]
    return int(faults > 0)


if __name__ == "__main__":
    sys.exit(main())
