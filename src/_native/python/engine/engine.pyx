"""What the engine does for every push and every frame, where Python would cost more than the pipelines do."""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport uint64_t

from collections import deque
from functools import wraps
from threading import Condition, RLock

from jigsaw.timeline import Timeline

cdef object new_tuple = tuple.__new__

include "common/ndarray.pxi"
include "engine/ring.pxi"
include "engine/inlet.pxi"
include "engine/mailbox.pxi"
include "engine/channel.pxi"


cdef class DispatcherBase:
    cdef public dict channels  # replaced and never changed, so that it is read without a lock
    cdef public bint threads
    cdef public object autosave

    cpdef deliver(self):
        """Do what the threads would, if there are none."""
        cdef ChannelBase channel
        cdef MailboxBase mailbox
        cdef dict channels = self.channels
        if self.threads:
            return
        for channel in channels.values():
            if channel.leaders and channel.sensor.wanted:
                channel.work()
        for channel in channels.values():
            for mailbox in channel.mailboxes:
                mailbox.deliver()
        if self.autosave is not None:
            self.autosave.tick()


def with_inlets(long_way):
    """Decorates `Engine.push`, so that a small push runs no Python unless a frame may be due."""

    @wraps(long_way)
    def push(self, sensor, values, t=None):
        cdef DispatcherBase dispatcher = self._dispatcher
        cdef ChannelBase channel = dispatcher.channels.get(sensor) if type(sensor) is str else None
        if channel is None or not channel.inlet.offer(values, t):
            long_way(self, sensor, values, t)
        elif channel.inlet.is_due() and channel.attend():
            dispatcher.deliver()
            if channel._error is not None:
                channel.raise_error()

    return push


cdef class FrameClock:
    """Knows from the times of motion samples when the pipeline will have its next frame."""

    cdef public object frame_start  # of the unfinished frame, or None before the stream
    cdef public double newest
    cdef double frame_s, delay_s, max_gap_s

    def __init__(self, double frame_s, double delay_s, double max_gap_s):
        self.frame_s = frame_s
        self.delay_s = delay_s
        self.max_gap_s = max_gap_s
        self.restart()

    def restart(self):
        self.frame_start = None
        self.newest = -INFINITY

    def ready_at(self, double oldest):
        cdef double start = oldest if self.frame_start is None else self.frame_start
        return start + self.frame_s + self.delay_s

    def follow(self, t):
        """Take note of the samples that the pipeline was given. A gap restarts the frame."""
        cdef Py_ssize_t count = len(t)
        cdef const double *times = times_in(t, count)
        if not count:
            return
        cdef Py_ssize_t run = count - 1
        while run and times[run] - times[run - 1] <= self.max_gap_s:
            run -= 1
        cdef bint is_new_run = run or self.frame_start is None or times[0] - self.newest > self.max_gap_s
        cdef double start = times[run] if is_new_run else self.frame_start
        self.newest = times[count - 1]
        self.frame_start = start + max(self.newest - start - self.delay_s, 0) // self.frame_s * self.frame_s
