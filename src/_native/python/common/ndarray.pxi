# Reads an array's own fields. The buffer protocol costs more than a small push does, and NumPy's headers would be
# needed at every build. These first fields are part of NumPy's binary interface, in versions 1 and 2 alike.
import numpy as np

cdef extern from *:
    """
    typedef struct {
        PyObject_HEAD
        PyTypeObject *scalar;
        char kind, code, byte_order;
    } jg_dtype;

    typedef struct {
        PyObject_HEAD
        char *data;
        int ndim;
        Py_ssize_t *shape, *strides;
        PyObject *base;
        jg_dtype *dtype;
        int flags;
    } jg_ndarray;
    """
    const bint PY_LITTLE_ENDIAN
    ctypedef struct jg_dtype:
        char code, byte_order
    ctypedef struct jg_ndarray:
        char *data
        int ndim
        Py_ssize_t *shape
        Py_ssize_t *strides
        jg_dtype *dtype
        int flags

cdef enum:
    CONTIGUOUS_AND_ALIGNED = 0x101

cdef object NDARRAY = np.ndarray
cdef object FLOAT64 = np.dtype(np.float64)
cdef object empty = np.empty


cdef inline jg_ndarray *fields_of(object array) noexcept:
    """For what is known to be an array."""
    return <jg_ndarray *><void *>array


cdef inline char plain_type(object array) noexcept:
    """The dtype's character, such as "f", if C can read the array as it lies. Otherwise 0."""
    if type(array) is not NDARRAY or fields_of(array).flags & CONTIGUOUS_AND_ALIGNED != CONTIGUOUS_AND_ALIGNED:
        return 0
    cdef jg_dtype *dtype = fields_of(array).dtype
    if dtype.byte_order == (c'>' if PY_LITTLE_ENDIAN else c'<'):
        return 0
    return c'd' if dtype.code == c'g' and sizeof(long double) == sizeof(double) else dtype.code


cdef inline bint are_times(object t, Py_ssize_t count) noexcept:
    """Whether it is a plain array of so many doubles."""
    return plain_type(t) == b"d" and fields_of(t).ndim == 1 and fields_of(t).shape[0] == count


cdef inline const double *times_in(object t, Py_ssize_t count) except NULL:
    if not are_times(t, count):
        raise ValueError(f"the times must be a contiguous array of {count} float64")
    return <const double *>fields_of(t).data
