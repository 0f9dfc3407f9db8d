# The part of a Channel that runs for every frame. The class Channel explains the locks.

cdef double RAW_BATCH_S = 1.0


cdef class ChannelBase:
    cdef readonly object name, sensor, working
    cdef readonly Inlet inlet
    cdef public list leaders, followers
    cdef public tuple mailboxes
    cdef readonly Ring _ring
    cdef readonly object _lock, _changed, _inbox
    cdef readonly bint _threads
    cdef public dict _counts
    cdef public object _error
    cdef public bint _classifies
    # From a restart until the next reading, the host is still subscribing, so nothing is processed unasked.
    cdef public bint _is_resuming
    cdef object samples_type, row_type

    def __init__(self, name, sensor, Ring ring not None, threads, samples_type, row_type):
        self.name = name
        self.sensor = sensor
        self.working = RLock()
        self.inlet = Inlet(ring)
        self.leaders = []
        self.followers = []
        self.mailboxes = ()
        self._ring = ring
        self._lock = RLock()
        self._changed = Condition(self._lock)
        self._inbox = deque()
        self._threads = threads
        self._counts = dict.fromkeys(("ignored", "dropped", "wakes", "errors"), 0)
        self.samples_type = samples_type
        self.row_type = row_type

    cdef bint attend(self) except -1:
        """Follow up readings that the inlet took. Returns whether this processed them, and not the worker."""
        self._is_resuming = False
        if self._threads:
            with self._lock:
                if self._has_frame():
                    self._changed.notify_all()
            return False
        with self.working:
            samples = self.take(False)
            if samples is None:
                return False
            self.process(samples)
            if not self._ring:  # the next readings are no older, so the next push need not come here to ask
                self.inlet.due = self.due_for(self.inlet.native.newest)
            return True

    cpdef work(self, bint everything=False):
        """Run the pipeline if a frame is ready, or on `everything` that waits."""
        with self.working:
            self.process(self.take(everything))

    cpdef bint _has_frame(self) except -1:
        cdef double oldest, newest
        if self._is_resuming or not jg_ring_span(&self._ring.native, &oldest, &newest):
            return False
        self.inlet.due = self.due_for(oldest)
        return newest >= self.inlet.due or self._ring.is_half_full()

    cdef double due_for(self, double oldest) except? -1:
        if self.inlet.outlet is not None:
            return self.inlet.outlet.frames.ready_at(oldest)
        return self.sensor.ready_at(oldest) if self._classifies else oldest + RAW_BATCH_S

    cdef object take(self, bint everything):
        with self._lock:
            if not self._has_frame() and not (everything and self._ring):
                return None
            samples = new_tuple(self.samples_type, self._ring.take())
            self._counts["wakes"] += 1
            self.inlet.due = -INFINITY
            if self._threads:
                self._changed.notify_all()
            return samples

    cdef process(self, samples):
        cdef ChannelBase leader
        if self.leaders and self.sensor.wanted:
            for leader in self.leaders:  # so that threads never know less than the synchronous mode would
                leader.work()
        while self._inbox:
            self._run(self.sensor.hear, self._inbox.popleft())
        if samples is None:
            return
        cdef Outlet outlet = self.inlet.outlet
        if outlet is None or self.is_followed():
            self.publish("raw", samples)
            if self._classifies:
                self._run(self.sensor.process, (samples,))
            return
        try:
            self.enqueue("smooth", outlet.label(samples, self.row_type, self.name))
        except Exception as error:
            self._note_error(error)

    cdef bint is_followed(self) except -1:
        cdef ChannelBase follower
        for follower in self.followers:
            if follower.sensor.wanted:
                return True
        return False

    cpdef _run(self, step, tuple arguments):
        try:
            for level, item in step(*arguments):
                self.publish(level, item)
        except Exception as error:
            self._note_error(error)

    cdef publish(self, level, item):
        cdef ChannelBase follower
        if level not in self.sensor.wanted:
            return
        if isinstance(item, Timeline):
            self.enqueue(level, row_tuples(self.row_type, self.name, item))
        else:
            self.enqueue(level, [read_only(item)])
        for follower in self.followers:
            if follower.sensor.follows[self.name] == level:
                follower.hear(self.name, item)

    cdef enqueue(self, level, list items):
        cdef MailboxBase mailbox
        for mailbox in self.mailboxes:
            if mailbox.source == level:
                mailbox.put(items)


cdef object read_only(item):
    """Subscribers share its arrays."""
    for part in item if isinstance(item, tuple) else [item]:
        if isinstance(part, NDARRAY):
            part.flags.writeable = False
    return item


@cython.boundscheck(True)
cpdef list row_tuples(row_type, sensor, timeline):
    """Each row as a `row_type`, which is a named tuple of the sensor, start, end, label and confidence."""
    cdef list start = timeline.start.tolist()
    cdef list end = timeline.end.tolist()
    cdef list codes = timeline.codes.tolist()
    cdef list confidence = timeline.confidence.tolist()
    cdef Py_ssize_t i
    labels = timeline.labels
    return [new_tuple(row_type, (sensor, start[i], end[i], labels[codes[i]], confidence[i])) for i in range(len(start))]
