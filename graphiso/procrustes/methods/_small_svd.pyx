"""The checks of a small singular value decomposition in one call. In NumPy they take longer than it does itself."""

from libc.math cimport fabs, sqrt

cdef enum:
    MOST = 16

MAX_SIDE = MOST


def examine(
    const double[:, :] M, const double[:, :] U, const double[:] values, const double[:, :] Vt, const double[:, :] X
):
    """||U U' - I|| + ||V'V - I||, ||M - U diag(values) V'||, ||X X' - I||, and whether X is a square reflection.

    M is no taller than it is wide, and X is U V'.
    """
    cdef Py_ssize_t i, j, k, m = M.shape[0], n = M.shape[1]
    cdef double entry, misfit = 0
    if not (
        m <= n <= MOST
        and U.shape[0] == U.shape[1] == values.shape[0] == Vt.shape[0] == X.shape[0] == m
        and Vt.shape[1] == X.shape[1] == n
    ):
        raise ValueError("these are not the parts of a small decomposition")
    for i in range(m):
        for j in range(n):
            entry = 0
            for k in range(m):
                entry += U[i, k] * values[k] * Vt[k, j]
            entry -= M[i, j]
            misfit += entry * entry
    return defect(U) + defect(Vt), sqrt(misfit), defect(X), m == n and is_mirrored(X)


cdef double defect(const double[:, :] Q) noexcept:
    cdef Py_ssize_t i, j, k
    cdef double entry, total = 0
    for i in range(Q.shape[0]):
        for j in range(i + 1):
            entry = 0
            for k in range(Q.shape[1]):
                entry += Q[i, k] * Q[j, k]
            if i == j:
                total += (entry - 1) * (entry - 1)
            else:
                total += 2 * entry * entry
    return sqrt(total)


cdef bint is_mirrored(const double[:, :] X) noexcept:
    """The sign of the determinant, by elimination with row exchanges."""
    cdef double[MOST][MOST] rows
    cdef Py_ssize_t i, j, k, pivot, n = X.shape[0]
    cdef double share
    cdef bint is_negative = False
    for i in range(n):
        for j in range(n):
            rows[i][j] = X[i, j]
    for k in range(n):
        pivot = k
        for i in range(k + 1, n):
            if fabs(rows[i][k]) > fabs(rows[pivot][k]):
                pivot = i
        if rows[pivot][k] == 0:
            return False
        for j in range(k, n):
            rows[k][j], rows[pivot][j] = rows[pivot][j], rows[k][j]
        is_negative ^= (pivot != k) ^ (rows[k][k] < 0)
        for i in range(k + 1, n):
            share = rows[i][k] / rows[k][k]
            for j in range(k + 1, n):
                rows[i][j] -= share * rows[k][j]
    return is_negative
