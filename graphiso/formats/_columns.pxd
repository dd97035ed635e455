cdef enum:
    END = 0x110000  # what stands past the end of a text: no character has this code

cdef inline Py_UCS4 character(str text, Py_ssize_t at) except? 0:
    return text[at] if at < len(text) else <Py_UCS4>END

cdef inline bint is_digit(Py_UCS4 letter) noexcept:
    return u"0" <= letter <= u"9"

cdef object number_or_text_at(str text, Py_ssize_t start, Py_ssize_t end)

cdef class Allowance:
    cdef object source
    cdef str what
    cdef double spent  # bytes
    cdef double granted  # up to here, the source need not be asked again
    cdef int spend(self, double amount) except -1

cdef class Columns:
    cdef dict lists  # by name; each ends at its last value
    cdef Allowance allowance
    cdef list reaching(self, str name, Py_ssize_t row)
    cdef int put(self, str name, Py_ssize_t row, object value) except -1
    cdef int put_all(self, dict values, Py_ssize_t row) except -1
    cdef dict finished(self, Py_ssize_t length)
