"""Common substructures by brute force, and random molecules to try them on."""

from itertools import combinations, product

import networkx as nx
from rdkit import Chem


def random_molecule(rng, atoms, marked=0.0):
    """Small, with rings and double bonds, and with a mark on the given share of the centres and double bonds."""
    mol = Chem.RWMol()
    for v in range(atoms):
        mol.AddAtom(Chem.Atom(rng.choice("CCCCCCNO")))
        for _ in range(bool(v) + (rng.random() < 0.2)):
            room = [atom.GetIdx() for atom in mol.GetAtoms() if free_valence(atom) and atom.GetIdx() != v]
            room = [w for w in room if not mol.GetBondBetweenAtoms(v, w)]
            if room:
                w = rng.choice(room)
                is_double = rng.random() < 0.2 and min(free_valence(mol.GetAtomWithIdx(u)) for u in (v, w)) > 2
                mol.AddBond(v, w, Chem.BondType.DOUBLE if is_double else Chem.BondType.SINGLE)
    Chem.SanitizeMol(mol)
    for found in Chem.FindPotentialStereo(Chem.Mol(mol)):
        if rng.random() >= marked:
            continue
        if found.type == Chem.StereoType.Atom_Tetrahedral:
            if (atom := mol.GetAtomWithIdx(found.centeredOn)).GetSymbol() == "C":
                atom.SetChiralTag(rng.choice([Chem.CHI_TETRAHEDRAL_CW, Chem.CHI_TETRAHEDRAL_CCW]))
        elif max(list(found.controllingAtoms)[::2]) < atoms:
            bond = mol.GetBondWithIdx(found.centeredOn)
            bond.SetStereoAtoms(*list(found.controllingAtoms)[::2])
            bond.SetStereo(rng.choice([Chem.BondStereo.STEREOCIS, Chem.BondStereo.STEREOTRANS]))
    return Chem.MolFromSmiles(Chem.MolToSmiles(mol, canonical=False))


def free_valence(atom):
    return {"C": 4, "N": 3, "O": 2}[atom.GetSymbol()] - sum(bond.GetBondTypeAsDouble() for bond in atom.GetBonds())


def ends(bond):
    return bond.GetBeginAtomIdx(), bond.GetEndAtomIdx()


def as_network(mol, any_element=False, any_bond=False, ring_matches_ring=False, whole_rings=False):
    graph = nx.Graph()
    for atom in mol.GetAtoms():
        graph.add_node(atom.GetIdx(), kind=(any_element or atom.GetSymbol(), ring_matches_ring and atom.IsInRing()))
    for bond in mol.GetBonds():
        ring = (ring_matches_ring or whole_rings) and bond.IsInRing()
        graph.add_edge(*ends(bond), kind=(any_bond or bond.GetBondType(), ring))
    return graph


def embeddings(part, graph):
    matcher = nx.isomorphism.GraphMatcher(graph, part, node_match=dict.__eq__, edge_match=dict.__eq__)
    return ({v: w for w, v in found.items()} for found in matcher.subgraph_monomorphisms_iter())


def shape(mol, part, image):
    """The handedness at each three bonds of the part, and cis or trans along each three, where the molecule says."""
    found = {}
    for v in part:
        atom = mol.GetAtomWithIdx(image[v])
        around = [bond.GetOtherAtomIdx(image[v]) for bond in atom.GetBonds()]
        for three in combinations(sorted(part[v]), 3) if atom.GetChiralTag() else ():
            places = [around.index(image[w]) for w in three]
            places += set(range(4)) - set(places)
            found[v, three] = (sum(a > b for a, b in combinations(places, 2)) + int(atom.GetChiralTag())) % 2
    for v, w in map(sorted, part.edges):
        bond = mol.GetBondBetweenAtoms(image[v], image[w])
        is_cis = bond.GetStereo() in (Chem.BondStereo.STEREOZ, Chem.BondStereo.STEREOCIS)
        for x, y in product(set(part[v]) - {w}, set(part[w]) - {v}) if bond.GetStereo() else ():
            found[x, v, w, y] = (is_cis + len({image[x], image[y]} & set(bond.GetStereoAtoms()))) % 2
    return found


def agree(shapes):
    return all(a[key] == b[key] for a, b in combinations(shapes, 2) for key in a.keys() & b.keys())


def is_allowed(part, connected, whole_rings):
    rings = nx.Graph([(v, w) for v, w, (_, ring) in part.edges(data="kind") if ring])
    return not (connected and not nx.is_connected(part)) and not (whole_rings and nx.has_bridges(rings))


def brute_force(mols, maximise="bonds", connected=True, stereo=False, **likeness):
    """The size, and if connected also the count that breaks ties."""
    first, *_ = graphs = [as_network(mol, **likeness) for mol in mols]
    parts = [first.subgraph([v]) for v in first if connected]
    parts += [first.edge_subgraph(bonds) for k in range(first.size()) for bonds in combinations(first.edges, k + 1)]

    def score(part):
        counts = (part.size(), len(part)) if maximise == "bonds" else (len(part), part.size())
        return counts if connected else counts[:1]

    for part in sorted(parts, key=score, reverse=True):
        if is_allowed(part, connected, likeness.get("whole_rings")):
            images = [list(embeddings(part.copy(), graph)) for graph in graphs[1:]]
            if all(images) and not stereo:
                return score(part)
            shapes = [[shape(mol, part, image) for image in own] for mol, own in zip(mols[1:], images, strict=True)]
            if any(map(agree, product([shape(mols[0], part, {v: v for v in part})], *shapes))):
                return score(part)
    return (0, 0) if connected else (0,)


def random_options(rng):
    options = {name: rng.random() < 0.25 for name in ("any_element", "any_bond", "ring_matches_ring", "whole_rings")}
    connected = rng.random() < 0.8
    return options | {"connected": connected, "maximise": rng.choice(["bonds", "atoms"]) if connected else "bonds"}


def assert_matches_brute_force(result, mols, options):
    """Also that the answer itself is valid, and that RDKit finds its SMARTS."""
    counts = len(result.bonds[0]), len(result.atoms[0])
    counts = counts if result.maximise == "bonds" else counts[::-1]
    assert result.optimal
    assert (result.size, counts[1])[: 1 + result.connected] == brute_force(mols, **options)
    part = nx.Graph([ends(mols[0].GetBondWithIdx(bond)) for bond in result.bonds[0]])
    query = Chem.MolFromSmarts(result.smarts)
    assert (query.GetNumAtoms(), query.GetNumBonds()) == (len(result.mapping), part.size())
    for mol, image, bonds in zip(mols, result.mappings, result.bonds, strict=True):
        assert not image or mol.HasSubstructMatch(query, useChirality=True)
        for own, other in zip(result.bonds[0], bonds, strict=True):
            assert {image[v] for v in ends(mols[0].GetBondWithIdx(own))} == set(ends(mol.GetBondWithIdx(other)))
    if options.get("stereo"):
        assert agree([shape(mol, part, image) for mol, image in zip(mols, result.mappings, strict=True)])
