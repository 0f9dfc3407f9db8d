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
include "engine/outlet.pxi"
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
