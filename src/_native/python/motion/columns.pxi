# A kernel writes into scratch memory, and only the columns that it filled become arrays. Most small pushes fill none.
from cpython.mem cimport PyMem_Free, PyMem_Malloc

cdef object FLOAT32 = np.dtype(np.float32)
cdef object INT32 = np.dtype(np.int32)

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
    cdef jg_ndarray *fields = fields_of(array)
    memcpy(fields.data, values, fields.shape[0] * fields.strides[0])
    return array


cdef int check_room(size_t count, size_t capacity) except -1:
    if count > capacity:
        raise SystemError("a kernel made more rows than were reserved")
    return 0
