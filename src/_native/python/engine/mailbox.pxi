# The part of a Mailbox that runs for every item.

cdef class MailboxBase:
    cdef readonly str level
    cdef readonly str source  # the level that the sensor must produce
    cdef public object label  # the last that the level "changes" gave
    cdef public Py_ssize_t dropped
    cdef public object _callback, _items, _lock, _changed
    cdef public set _wakers
    cdef public bint _threads, _ended, _calling

    def __init__(self, level, callback, backlog, threads):
        self.level = str(level)
        self.source = "smooth" if level == "changes" else self.level
        self._callback = callback
        self._threads = threads
        self._items = deque(maxlen=backlog)
        self._lock = RLock()
        self._changed = Condition(self._lock)
        self._wakers = set()

    cdef put(self, list items):
        cdef bint only_changes = self.level == "changes"
        with self._lock:
            if self._ended:
                return
            for item in items:
                if only_changes:
                    if item.label == self.label:
                        continue
                    self.label = item.label
                self.dropped += len(self._items) == self._items.maxlen
                self._items.append(item)
            if self._items and (self._threads or self._wakers):
                self._wake()

    cpdef deliver(self, caught=Exception):
        """Call back with what is queued, unless that is already going on, here or on another thread."""
        while self._callback is not None and self._items:
            with self._lock:
                if self._calling or not self._items:
                    return
                item = self._items.popleft()
                self._calling = True
            try:
                self._callback(item)
            except caught as error:
                self._note_error(error)
            finally:
                self._calling = False
                if self._threads:
                    with self._lock:
                        self._changed.notify_all()
