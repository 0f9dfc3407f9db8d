# A kernel writes into scratch memory, and only the columns that it filled become arrays. Most small pushes fill none.
from cpython.mem cimport PyMem_Free, PyMem_Malloc

cdef object FLOAT64 = np.dtype(np.float64)
cdef object FLOAT32 = np.dtype(np.float32)
cdef object INT32 = np.dtype(np.int32)
cdef object empty = np.empty

cdef enum:
    MOST_BLOCKS = 24


cdef class Scratch:
    """Blocks of memory that are freed together."""

    cdef void *blocks[MOST_BLOCKS]
    cdef size_t count

    def __dealloc__(self):
        cdef size_t i
        for i in range(self.count):
            PyMem_Free(self.blocks[i])

    cdef void *take(self, size_t size) except NULL:
        cdef void *block = PyMem_Malloc(size) if self.count < MOST_BLOCKS else NULL
        if block == NULL:
            raise MemoryError
        self.blocks[self.count] = block
        self.count += 1
        return block


cdef object column(const void *values, shape, dtype):
    """A new array that holds a copy of the values."""
    array = empty(shape, dtype)
    cdef Py_buffer view
    PyObject_GetBuffer(array, &view, PyBUF_C_CONTIGUOUS)
    memcpy(view.buf, values, view.len)
    PyBuffer_Release(&view)
    return array


cdef int check_room(size_t count, size_t capacity) except -1:
    if count > capacity:
        raise SystemError("a kernel made more rows than were reserved")
    return 0
