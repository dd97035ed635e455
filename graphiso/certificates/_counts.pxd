from graphiso.certificates._colouring cimport Colouring


cdef ball_sizes(Colouring colouring, int reach, int[::1] place)
cdef clique_counts(Colouring colouring, int[::1] place)
