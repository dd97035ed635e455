"""Reads RDKit's matrix of bond orders. For one small molecule, NumPy's calls cost more than parsing it."""


def bonds_of(const double[:, ::1] orders):
    """The bonds, and each atom's number of pi bonds."""
    cdef Py_ssize_t v, w, extra
    cdef list bonds = [], pi_bonds = []
    for v in range(orders.shape[0]):
        extra = 0
        for w in range(orders.shape[1]):
            if orders[v, w] > 0:
                extra += <Py_ssize_t>orders[v, w] - 1
                if v < w:
                    bonds.append((v, w))
        pi_bonds.append(extra)
    return bonds, pi_bonds
