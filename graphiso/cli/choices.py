"""The values that help pages list and the shell completes.

They are written out, since asking the API would import NumPy and the solvers at each press of Tab. A test holds
them against the API.
"""

CHECK_METHODS = ("auto", "convex-iteration", "log-det", "relaxation", "search")
RECOVER_METHODS = ("auto", "relaxation", "log-det", "convex-iteration")
PROCRUSTES_METHODS = ("auto", "relaxation", "trace", "log-det", "convex-iteration", "rank-reduction")
CONIC_SOLVERS = ("clarabel", "scs", "mosek")
SOLVERS = ("structured", *CONIC_SOLVERS)
NORMS = ("fro", "l1", "l2", "linf")
MATRIX_NORMS = (*NORMS, "rows", "entries")
FACTORS = ("orthogonal", "rotation", "permutation")
IGNORABLE = ("stereo", "isotopes", "charges", "hydrogens", "bond-orders", "salts", "tautomers")
NAMED_CONSTRAINTS = (
    "orthogonal", "rotation", "oblique", "symmetric", "semidefinite", "projection", "permutation", "nonnegative",
    "none",
)  # fmt: skip
LIMITS = ("bytes", "nodes", "edges", "depth", "expansion")
SUITES = (
    "paper", "classic", "strongly-regular", "cfi", "trees-and-grids", "directed-and-labelled", "weighted", "molecules",
    "subgraphs", "substructures", "differences", "registrations",
)  # fmt: skip
FORMATS = (
    "adjlist", "arg", "dimacs", "dl", "dot", "dreadnaut", "edgelist", "gdf", "gexf", "gml", "graph6", "graphml",
    "inchi", "json", "lad", "leda", "lgl", "mat", "matrix", "metis", "mol", "mol2", "mtx", "multiline-adjlist", "npy",
    "npz", "pace", "pajek", "pdb", "pdbqt", "sdf", "sif", "smiles", "table", "tgf", "xgmml", "xlsx", "xyz",
)  # fmt: skip


def listed(choices: tuple[str, ...]) -> str:
    return f"{', '.join(choices[:-1])} or {choices[-1]}"
