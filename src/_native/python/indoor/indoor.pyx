"""Binding of the room matcher."""

from cpython.mem cimport PyMem_Free, PyMem_Malloc
from libc.stdint cimport int32_t


cdef extern from "indoor/match.h" nogil:
    enum: JG_SHORTLIST
    ctypedef struct jg_expected:
        pass
    ctypedef struct jg_room:
        const int32_t *point
        const jg_expected *expected
        const float *silent
        size_t points, scans
        double stranger
    ctypedef struct jg_radio_map:
        const jg_room *room
        size_t rooms, points
        double gain_precision, worst_misfit, strongest_dbm, stranger_dbm, stranger_precision
    ctypedef struct jg_scans:
        const int32_t *point
        const float *dbm
        const int32_t *start
        size_t count
    ctypedef struct jg_match:
        size_t room
        double score
    ctypedef struct jg_evidence:
        double fit, misfit, foreign
    ctypedef struct jg_shared:
        pass
    size_t jg_match_rooms(
        const jg_radio_map *radio, const jg_scans *scans, float *dbm, jg_shared *shared, double *rough, jg_match *out)
    jg_evidence jg_weigh_match(
        const jg_radio_map *radio, const jg_scans *scans, const jg_match *match, float *dbm, jg_shared *shared)


SHORTLIST = JG_SHORTLIST


cdef void *allocate(size_t size) except NULL:
    cdef void *memory = PyMem_Malloc(size)
    if memory == NULL:
        raise MemoryError
    return memory


cdef class RoomKernel:
    cdef jg_room room
    cdef object kept
    cdef size_t point_limit

    def __cinit__(self, const int32_t[::1] point not None, const float[:, :, ::1] expected not None,
                  const float[::1] silent not None, double stranger):
        cdef Py_ssize_t points = point.shape[0], templates = silent.shape[0], place
        shape = expected.shape[0], expected.shape[1], expected.shape[2]
        if not points or templates < 2 or shape != (templates, points, 3):
            raise ValueError("a room needs an access point, a scan, and three values for each pair")
        for place in range(points):
            if point[place] < <Py_ssize_t>self.point_limit:
                raise ValueError("a room's access points must rise from 0")
            self.point_limit = <size_t>point[place] + 1
        self.kept = point, expected, silent
        self.room = jg_room(
            &point[0], <const jg_expected *>&expected[0, 0, 0], &silent[0], points, templates - 1, stranger)


cdef class MapKernel:
    cdef jg_radio_map radio
    cdef tuple kept
    cdef bytearray listed

    def __cinit__(self, rooms, double gain_precision, double worst_misfit, double strongest_dbm, double stranger_dbm,
                  double stranger_precision):
        self.kept = tuple(rooms)
        cdef jg_room *room = <jg_room *>allocate(len(self.kept) * sizeof(jg_room))
        self.radio = jg_radio_map(
            room, 0, 0, gain_precision, worst_misfit, strongest_dbm, stranger_dbm, stranger_precision)
        for one in self.kept:
            room[self.radio.rooms] = (<RoomKernel?>one).room
            self.radio.rooms += 1
            self.radio.points = max(self.radio.points, (<RoomKernel>one).point_limit)
        self.listed = bytearray(self.radio.points)
        cdef size_t index, place
        for index in range(self.radio.rooms):
            for place in range(room[index].points):
                self.listed[room[index].point[place]] = 1

    def __dealloc__(self):
        PyMem_Free(<void *>self.radio.room)

    def match(self, list scans not None, dict points not None):
        """The best rooms for scans of {name: dBm}, their scores, and the evidence for the first.

        None if no room lists any of their access points, which `points` numbers.
        """
        cdef size_t readings = sum([len(scan) for scan in scans]), filled = 0, number, found, i
        cdef bint known, any_known = False
        cdef jg_evidence evidence
        cdef jg_scans packed = jg_scans(NULL, NULL, NULL, 0)
        cdef jg_match[JG_SHORTLIST] best
        cdef size_t words = 3 * self.radio.points + 2 * readings + len(scans) + 1
        cdef double *rough = <double *>allocate(self.radio.rooms * sizeof(double) + 4 * words)
        cdef jg_shared *shared = <jg_shared *>(rough + self.radio.rooms)
        cdef float *by_point = <float *>(shared + self.radio.points)
        cdef float *dbm = by_point + self.radio.points
        cdef int32_t *point = <int32_t *>(dbm + readings)
        cdef int32_t *start = point + readings
        try:
            start[0] = 0
            for scan in scans:
                for name, strength in (<dict?>scan).items():
                    number = points.get(name, self.radio.points)
                    known = number < self.radio.points and self.listed[number] != 0
                    point[filled], dbm[filled] = <int32_t>number if known else -1, strength
                    any_known |= known
                    filled += 1
                packed.count += 1
                start[packed.count] = <int32_t>filled
            if not any_known:
                return None
            packed.point, packed.dbm, packed.start = point, dbm, start
            with nogil:
                found = jg_match_rooms(&self.radio, &packed, by_point, shared, rough, best)
                evidence = jg_weigh_match(&self.radio, &packed, best, by_point, shared)
        finally:
            PyMem_Free(rough)
        weighed = evidence.fit, evidence.misfit, evidence.foreign
        return [best[i].room for i in range(found)], [best[i].score for i in range(found)], weighed
