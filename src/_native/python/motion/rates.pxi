# The library's jg_rates. A sampling's `stage` here is its place in the caller's list of them.

def default_rates():
    """The rate while unsure, the rates that a steady activity steps through, `rows` and `confirm`."""
    cdef jg_rates_settings plan = jg_rates_defaults()
    steady = [plan.steps[i].sampling.rate_hz for i in range(plan.step_count) if plan.steps[i].code == 0]
    return plan.unsure.rate_hz, steady, plan.rows, plan.confirm


cdef class RatesKernel:
    """The rate while unsure has place 0, and each of the `steps`, a code and a rate, the next."""

    cdef jg_rates *native

    def __cinit__(self, double unsure_hz, steps, size_t rows, size_t confirm, double min_confidence):
        cdef Scratch scratch = Scratch.__new__(Scratch)
        cdef jg_rate_step *listed = <jg_rate_step *>scratch.take(len(steps) * sizeof(jg_rate_step))
        for i, (code, rate_hz) in enumerate(steps):
            listed[i] = jg_rate_step(code, jg_sampling(rate_hz, i + 1))
        cdef jg_rates_settings plan = jg_rates_settings(
            jg_sampling(unsure_hz, 0), listed, len(steps), rows, confirm, min_confidence
        )
        cdef jg_error error
        self.native = jg_rates_create(&plan, &error)
        if not self.native:
            fail(&error)

    def __dealloc__(self):
        jg_rates_destroy(self.native)

    @property
    def advice(self):
        return jg_rates_push(self.native, NULL).stage

    def push_codes(self, const int32_t[::1] code not None):
        cdef jg_rows rows = jg_rows(NULL, NULL, <int32_t *>&code[0], NULL, code.shape[0], 0, NULL, NULL)
        jg_rates_push(self.native, &rows)

    def push_rows(self, const double[::1] start not None, const double[::1] end not None, const int32_t[::1] code not None,
                  const float[::1] confidence not None):
        if not start.shape[0] == end.shape[0] == code.shape[0] == confidence.shape[0]:
            raise ValueError("the columns differ in length")
        cdef jg_rows rows = jg_rows(
            <double *>&start[0], <double *>&end[0], <int32_t *>&code[0], <float *>&confidence[0], code.shape[0], 0, NULL, NULL
        )
        jg_rates_push(self.native, &rows)

    def summed_rates_hz(self, const int32_t[::1] code not None, const int64_t[::1] repeats not None, double top_hz):
        """Push each code so many times, and sum the rate that was advised before each row, up to `top_hz`."""
        cdef jg_rows row = jg_rows(NULL, NULL, NULL, NULL, 1, 1, NULL, NULL)
        cdef double total_hz = 0, rate_hz = jg_rates_push(self.native, NULL).rate_hz
        cdef Py_ssize_t i
        cdef int64_t _
        with nogil:
            for i in range(min(code.shape[0], repeats.shape[0])):
                row.code = <int32_t *>&code[i]
                for _ in range(repeats[i]):
                    total_hz += min(rate_hz, top_hz)
                    rate_hz = jg_rates_push(self.native, &row).rate_hz
        return total_hz

    def reset(self):
        jg_rates_reset(self.native)

    def save(self):
        saved = blank_bytes(jg_rates_save(self.native, NULL, 0))
        jg_rates_save(self.native, <char *>saved, len(saved))
        return saved

    def restore(self, bytes saved not None):
        cdef jg_error error
        if jg_rates_restore(self.native, bytes_in(saved), &error):
            fail(&error)
