"""The same molecule with its atoms in another order."""

from rdkit import Chem


def renumbered(mol, rng):
    return Chem.RenumberAtoms(mol, rng.sample(range(mol.GetNumAtoms()), mol.GetNumAtoms()))


def shuffled_block(block, rng):
    """A V2000 MOL block with its atom lines and its bond lines in another order. No toolkit has a hand in it."""
    lines = block.split("\n")
    atom_count, bond_count = int(lines[3][:3]), int(lines[3][3:6])
    atoms, bonds = lines[4 : 4 + atom_count], lines[4 + atom_count : 4 + atom_count + bond_count]
    order = rng.sample(range(atom_count), atom_count)
    number = {old + 1: new + 1 for new, old in enumerate(order)}
    atoms = [atoms[old][:39] + "  0" + atoms[old][42:] for old in order]  # a parity would go by the old numbers
    shuffled = []
    for line in rng.sample(bonds, bond_count):
        ends = [number[int(line[:3])], number[int(line[3:6])]]
        if line[9:12].strip() in ("", "0") and line[6:9] != "  9":
            rng.shuffle(ends)
        shuffled.append(f"{ends[0]:3}{ends[1]:3}{line[6:]}")
    rest = []
    for line in lines[4 + atom_count + bond_count :]:
        if line[:6] in ("M  CHG", "M  ISO", "M  RAD"):
            fields = line[9:].split()
            line = line[:9] + "".join(
                f"{number[int(v)]:4}{x:>4}" for v, x in zip(fields[::2], fields[1::2], strict=True)
            )
        rest.append(line)
    return "\n".join(lines[:4] + atoms + shuffled + rest)
