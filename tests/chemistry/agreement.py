"""Checks of one molecule against InChI, its conformers, its spellings and the options. Each returns a class."""

import gzip
import re
from itertools import combinations, islice
from pathlib import Path

from chemistry.renumbering import shuffled_block
from rdkit import Chem, RDConfig
from rdkit.Chem import rdDistGeom
from rdkit.Chem.MolStandardize import rdMolStandardize

from graphiso.chemistry import canonical_key, compare

NCI = Path(RDConfig.RDDataDir, "NCI", "first_5K.smi")
AGREES, FAULT = "agrees", "FAULT"
OPTIONS = ("stereo", "isotopes", "charges", "hydrogens", "bond-orders", "salts", "tautomers")

_METAL = Chem.MolFromSmarts("[!#1;!#2;!#5;!#6;!#7;!#8;!#9;!#14;!#15;!#16;!#17;!#32;!#33;!#34;!#35;!#52;!#53;!D0]")
_CUMULENE = Chem.MolFromSmarts("[#6X3]=C=[#6]")
_FREE_CENTRE = Chem.MolFromSmarts("[$([NX4H1]),$(P(=O)[OH,O-])]")
_CAGE_NITROGEN = Chem.MolFromSmarts("[NX3x3,NX3r3]")


def smiles_in(paths):
    """Those that RDKit accepts."""
    found = []
    for path in paths:
        if ".smi" in path.suffixes:
            text = gzip.decompress(path.read_bytes()).decode() if path.suffix == ".gz" else path.read_text()
            found += [line.split()[0] for line in text.splitlines() if line.strip()]
        elif path.suffix == ".mol2":
            found += [Chem.MolToSmiles(mol) for mol in [Chem.MolFromMol2File(str(path))] if mol]
        else:
            found += [Chem.MolToSmiles(mol) for mol in Chem.SDMolSupplier(str(path)) if mol]
    return [smiles for smiles in found if smiles and Chem.MolFromSmiles(smiles)]


def own_inchi(smiles, _):
    inchi = Chem.MolToInchi(Chem.MolFromSmiles(smiles))
    if not inchi or Chem.MolFromInchi(inchi, sanitize=False) is None:
        return "InChI cannot express it, or read it back"
    result = compare(smiles, inchi)
    if result:
        return AGREES
    if result.relation == "stereo-unspecified" and _has_stereo_beyond_inchi(smiles):
        return "stereo that RDKit or InChI drops"
    return f"{FAULT}: {result.relation} from {inchi}"


def _has_stereo_beyond_inchi(smiles):
    """Whether the SMILES has a mark that the InChI does not depend on."""
    inchi = Chem.MolToInchi(Chem.MolFromSmiles(smiles))
    mol = Chem.MolFromSmiles(smiles, sanitize=False)
    marked = sum(bool(atom.GetChiralTag()) for atom in mol.GetAtoms())
    layer = inchi.partition("/t")[2].partition("/")[0]
    bonds = inchi.partition("/b")[2].partition("/")[0]
    Chem.SetBondStereoFromDirections(mol)
    marked += sum(bool(bond.GetStereo()) for bond in mol.GetBonds())
    return marked > len(re.findall(r"[-+](?!\d)", f"{layer},{bonds}")) or "=C=" in smiles


def fixed_hydrogens(smiles, rng):
    """Among spellings, tautomers and charged forms, keys and fixed-H InChIs must draw the same lines."""
    mol = Chem.MolFromSmiles(smiles)
    inchi = Chem.MolToInchi(mol, "-FixedH")
    decoded = Chem.MolFromInchi(inchi) if inchi else None
    forms = [Chem.MolToSmiles(mol), *_relatives(mol, rng), *([Chem.MolToSmiles(decoded)] if decoded else [])]
    mols = {form: Chem.MolFromSmiles(form) for form in forms}
    labels = {form: (canonical_key(form), Chem.MolToInchi(own, "-FixedH")) for form, own in mols.items() if own}
    outcome = AGREES
    for a, b in combinations(labels, 2):
        same_key, same_inchi = (ours == theirs for ours, theirs in zip(labels[a], labels[b], strict=True))
        if same_key != same_inchi and inchi:
            outcome = _class_of_disagreement(a, b, same_key)
            if outcome is None:
                return f"{FAULT}: {a} and {b} have {'one key' if same_key else 'one InChI'}"
    return outcome


def _class_of_disagreement(a, b, same_key):
    mols = [Chem.MolFromSmiles(form) for form in (a, b)]
    if any(mol.HasSubstructMatch(_METAL) for mol in mols):
        return "bonds to metals"
    flat = [Chem.MolToInchi(mol, "-FixedH -SNon") for mol in mols]
    if flat[0] == flat[1] and canonical_key(a, "stereo") == canonical_key(b, "stereo"):
        return "which stereo counts"
    if same_key:
        return "resonance" if Chem.MolToSmiles(_bare(mols[0])) == Chem.MolToSmiles(_bare(mols[1])) else None
    if any(atom.GetNumRadicalElectrons() for mol in mols for atom in mol.GetAtoms()):
        return "radicals"
    has_charges = any(atom.GetFormalCharge() for mol in mols for atom in mol.GetAtoms())
    if has_charges and Chem.MolToSmiles(_bare(mols[0])) != Chem.MolToSmiles(_bare(mols[1])):
        return "protons in ions"
    return None


def _bare(mol):
    """Atoms with their hydrogens, and nothing else."""
    bare = Chem.RWMol(Chem.AddHs(mol))
    Chem.RemoveStereochemistry(bare)
    for atom in bare.GetAtoms():
        atom.SetFormalCharge(0)
        atom.SetIsAromatic(False)
        atom.SetNoImplicit(True)
    for bond in bare.GetBonds():
        bond.SetBondType(Chem.BondType.SINGLE)
        bond.SetIsAromatic(False)
    return bare


def _relatives(mol, rng):
    """SMILES of a few tautomers, resonance forms, ions, salts and labelled forms."""
    enumerator = rdMolStandardize.TautomerEnumerator()
    enumerator.SetMaxTautomers(6)
    tautomers = list(enumerator.Enumerate(mol))
    relatives = rng.sample(tautomers, min(2, len(tautomers)))
    if Chem.GetFormalCharge(mol):
        relatives += [form for form in islice(Chem.ResonanceMolSupplier(mol, maxStructs=4), 4) if form]
    for pattern, change in (("[OH,SH;+0]", -1), ("[nX2,NX2,NX3H2;+0]", 1)):
        if sites := mol.GetSubstructMatches(Chem.MolFromSmarts(pattern)):
            ion = Chem.Mol(mol)
            atom = ion.GetAtomWithIdx(rng.choice(sites)[0])
            atom.SetNumExplicitHs(atom.GetTotalNumHs() + change)
            atom.SetNoImplicit(True)
            atom.SetFormalCharge(change)
            ion.UpdatePropertyCache(strict=False)
            relatives += [ion, *(form for form in islice(Chem.ResonanceMolSupplier(ion, maxStructs=3), 3) if form)]
    forms = [Chem.MolToSmiles(relative) for relative in relatives]
    return [form for form in dict.fromkeys(forms) if Chem.MolFromSmiles(form)]


def options(smiles, rng):
    """Adding an option must not separate two forms."""
    mol = Chem.MolFromSmiles(smiles)
    labelled = Chem.Mol(mol)
    labelled.GetAtomWithIdx(rng.randrange(mol.GetNumAtoms())).SetIsotope(99)
    forms = [smiles, *_relatives(mol, rng), Chem.MolToSmiles(labelled), Chem.MolToSmiles(mol, isomericSmiles=False)]
    forms = [*dict.fromkeys(forms), f"{rng.choice(forms)}.Cl"]
    for size in (0, 1, 1, 2):
        added, *before = rng.sample(OPTIONS, size + 1)
        finer = {}
        for form in forms:
            first = finer.setdefault(canonical_key(form, before), form)
            if first != form and canonical_key(first, [*before, added]) != canonical_key(form, [*before, added]):
                if any("too many" in note for note in compare(first, form, [*before, added]).warnings):
                    return "too many tautomers, with a warning"
                return f"{FAULT}: {added} separates {first} and {form} under {before}"
    return AGREES


def conformers(smiles, rng):
    """One conformer settles what the SMILES leaves open; two more are made with that stereo."""
    mol = Chem.AddHs(Chem.MolFromSmiles(smiles))
    settings = rdDistGeom.ETKDGv3()
    settings.randomSeed, settings.maxIterations = rng.randrange(1, 2**20), 20
    if mol.GetNumAtoms() > 80 or mol.HasSubstructMatch(_METAL) or rdDistGeom.EmbedMolecule(mol, settings) < 0:
        return "not embedded"
    Chem.AssignStereochemistryFrom3D(mol)
    for (free,) in mol.GetSubstructMatches(_FREE_CENTRE):
        mol.GetAtomWithIdx(free).SetChiralTag(Chem.ChiralType.CHI_UNSPECIFIED)
    numbers = rdDistGeom.EmbedMultipleConfs(mol, 2, settings)
    blocks = [Chem.MolToMolBlock(mol, confId=number) for number in numbers]
    if len({canonical_key(block) for block in blocks}) <= 1:
        return AGREES
    if len({Chem.MolBlockToInchi(block) for block in blocks}) > 1 and "=N" not in Chem.MolToSmiles(mol):
        return "the embedding made two stereoisomers"
    if mol.HasSubstructMatch(_CUMULENE) or mol.HasSubstructMatch(_CAGE_NITROGEN):
        return "stereo that RDKit's embedding does not keep"
    return f"{FAULT}: {compare(*blocks).differing} differ"


def spellings(smiles, rng):
    """Other SMILES of it, and shuffled drawings."""
    mol = Chem.MolFromSmiles(smiles)
    plain = Chem.MolToSmiles(mol)
    inchi = Chem.MolToInchi(mol)
    for other in Chem.MolToRandomSmilesVect(mol, 2, randomSeed=rng.randrange(1, 2**20)):
        back = Chem.MolFromSmiles(other)
        if back and Chem.MolToInchi(back) == inchi and canonical_key(other) != canonical_key(plain):
            return f"{FAULT}: {other} differs from {plain}"
    block = Chem.MolToMolBlock(mol)
    if "V2000" in block and canonical_key(shuffled_block(block, rng)) != canonical_key(block):
        return f"{FAULT}: a shuffled drawing differs"
    return AGREES


CHECKS = {check.__name__: check for check in (own_inchi, fixed_hydrogens, options, conformers, spellings)}
