"""Projection onto the simplex without a sort, by Michelot's method."""

from libc.math cimport INFINITY


def project_rows(const double[:, :] rows, const unsigned char[:, ::1] allowed, double[:, ::1] out):
    """Write into `out` the nearest nonnegative rows that sum to 1 and are zero where not `allowed`."""
    cdef Py_ssize_t i, j, kept, count, previous, n = rows.shape[1]
    cdef double threshold, total, top, value
    cdef double* active
    with nogil:
        for i in range(rows.shape[0]):
            active, count, top = &out[i, 0], 0, -INFINITY
            for j in range(n):
                active[count] = rows[i, j]
                count += allowed[i, j]
            for j in range(count):
                top = max(top, active[j])
            # Each threshold is at most the true one, so entries below it never come back.
            threshold, previous = top - 1, -1
            while count != previous and count > 0:
                kept, total = 0, 0
                for j in range(count):
                    value = active[kept] = active[j]
                    total += value if value > threshold else 0
                    kept += value > threshold
                threshold = (total - 1) / kept
                previous, count = (count if previous >= 0 else 0), kept
            for j in range(n):
                out[i, j] = max(rows[i, j] - threshold, 0) if allowed[i, j] else 0
