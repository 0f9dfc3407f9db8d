"""The GPS scheduler, and its planners on their own."""

from libc.math cimport INFINITY
from libc.stdint cimport uint8_t
from libc.string cimport memcpy

import numpy as np

include "common/library.pxi"


cdef extern from "gps/paper_mdp.h" nogil:
    enum: JG_MOBILITY, JG_MDP_ACTIONS, JG_MDP_LEVELS
    ctypedef struct jg_paper_mdp:
        const double *transition
        const double *drain
        const double *reward
        double penalty, discount
    void jg_paper_mdp_solve(const jg_paper_mdp *mdp, size_t ticks, uint8_t *actions)

cdef extern from "gps/pacing.h" nogil:
    enum: JG_PACING_SHARES, JG_PACING_LEVELS
    ctypedef struct jg_pacing:
        const double *transition
        const double *share
        const double *energy
        const double *speed
        double tick_s, prior_s, cycle_s, stay_on_s, still_duty
    void jg_pacing_solve(const jg_pacing *plan, size_t ticks, float *pace)

cdef extern from "gps/habits.h" nogil:
    ctypedef struct jg_chain:
        double at[4][4]
    jg_chain jg_habit_rates(const double (*counts)[4], c_bool weekend)
    void jg_habit_shares(const jg_chain *rates, double *share)
    void jg_habit_transitions(jg_chain *chains, size_t count, double seconds)

cdef extern from "gps/scheduler.h" nogil:
    ctypedef struct jg_policy:
        size_t ticks, shares, levels
        double moving_share[8]
        double left_j[32]
        float *interval_s
        float *closing_m_s
    const jg_policy *jg_gps_policy(const jg_gps *gps)

PACING_SHARES = JG_PACING_SHARES
PACING_LEVELS = JG_PACING_LEVELS


cdef const double *flat(const double[::1] values, Py_ssize_t size) except? NULL:
    if values.shape[0] != size:
        raise ValueError(f"expected {size} values, got {values.shape[0]}")
    return &values[0]


cdef jg_gps_settings native_settings(settings) except *:
    cdef jg_gps_settings s = jg_gps_defaults()
    s.budget_j = settings.budget_j
    s.duration_s = settings.duration_s
    s.watts = settings.power.watts
    s.lock_s = settings.power.lock_s
    s.lag_s = settings.power.lag_s
    s.weekend = settings.weekend
    s.habits = settings.habits.counts[int(settings.weekend)].tolist()
    s.speeds_mps = settings.speeds_mps
    s.safety_s = INFINITY if settings.safety_s is None else settings.safety_s
    s.paper = settings.model == "paper"
    s.penalty = settings.penalty
    s.discount = settings.discount
    return s


def check_settings(settings):
    """Settings that are right fail only for the lack of memory."""
    cdef jg_gps_settings s = native_settings(settings)
    cdef jg_error error
    jg_gps_init(NULL, 0, &s, &error)
    if error.status != JG_NO_ROOM:
        fail(&error)


def mobility_of(str label not None):
    return jg_mobility_of(label.encode())


cdef object copied(const float *values, shape):
    array = np.empty(shape, np.float32)
    cdef float[::1] out = array.reshape(-1)
    memcpy(&out[0], values, array.nbytes)
    return array


cdef class SchedulerKernel:
    cdef jg_gps *native

    def __cinit__(self, settings):
        cdef jg_gps_settings s = native_settings(settings)
        cdef jg_error error
        with nogil:
            self.native = jg_gps_create(&s, &error)
        if not self.native:
            fail(&error)

    def __dealloc__(self):
        jg_gps_destroy(self.native)

    def should_fix(self, double elapsed_s, int mobility, double spent_j):
        cdef c_bool fix = False
        cdef jg_error error
        if jg_gps_advise(self.native, elapsed_s, <jg_mobility>mobility, spent_j, &fix, &error):
            fail(&error)
        return fix

    def fix_failed(self):
        jg_gps_fix_failed(self.native)

    def reset(self):
        jg_gps_reset(self.native)

    def save(self):
        saved = blank_bytes(jg_gps_save(self.native, NULL, 0))
        jg_gps_save(self.native, <char *>saved, len(saved))
        return saved

    def restore(self, bytes saved not None):
        cdef jg_error error
        if jg_gps_restore(self.native, bytes_in(saved), &error):
            fail(&error)

    def policy(self):
        """The bounds of the moving share and of the energy, the intervals, and the closing limits."""
        cdef const jg_policy *p = jg_gps_policy(self.native)
        return (
            np.array([p.moving_share[i] for i in range(p.shares)]),
            np.array([p.left_j[i] for i in range(p.levels)]),
            copied(p.interval_s, (p.ticks, p.shares, JG_MOBILITY, p.levels)).swapaxes(2, 3),
            copied(p.closing_m_s, (p.ticks, p.shares, p.levels)),
        )


cdef jg_chain rates_of(const double[::1] counts, bint weekend) except *:
    return jg_habit_rates(<const double (*)[4]>flat(counts, JG_MOBILITY * JG_MOBILITY), weekend)


def habit_shares(const double[::1] counts not None, bint weekend):
    cdef jg_chain rates = rates_of(counts, weekend)
    cdef double[4] share
    jg_habit_shares(&rates, share)
    return share


def habit_chain(const double[::1] counts not None, bint weekend, double seconds):
    """The changes of level a second, and the chance of each change over so many seconds."""
    cdef jg_chain rates = rates_of(counts, weekend), chances = rates
    jg_habit_transitions(&chances, 1, seconds)
    return np.array(rates.at), np.array(chances.at)


def solve_paper_mdp(
    const double[::1] transition not None, const double[::1] drain not None, const double[::1] reward not None,
    *, size_t ticks, double penalty, double discount,
):
    cdef jg_paper_mdp mdp = jg_paper_mdp(
        flat(transition, JG_MOBILITY * JG_MOBILITY), flat(drain, JG_MDP_ACTIONS),
        flat(reward, JG_MOBILITY * JG_MDP_ACTIONS), penalty, discount)
    actions = np.empty((ticks, JG_MDP_LEVELS, JG_MOBILITY), np.uint8)
    cdef uint8_t[:, :, ::1] out = actions
    with nogil:
        jg_paper_mdp_solve(&mdp, ticks, &out[0, 0, 0])
    return actions


def solve_pacing(
    const double[::1] transition not None, const double[::1] share not None, const double[::1] energy not None,
    const double[::1] speed not None,
    *, size_t ticks, double tick_s, double prior_s, double cycle_s, double stay_on_s, double still_duty,
):
    cdef jg_pacing plan = jg_pacing(
        flat(transition, JG_PACING_SHARES * JG_MOBILITY * JG_MOBILITY), flat(share, JG_PACING_SHARES),
        flat(energy, JG_PACING_LEVELS), flat(speed, JG_MOBILITY), tick_s, prior_s, cycle_s, stay_on_s, still_duty)
    pace = np.empty((ticks, JG_PACING_SHARES, JG_MOBILITY, JG_PACING_LEVELS), np.float32)
    cdef float[:, :, :, ::1] out = pace
    with nogil:
        jg_pacing_solve(&plan, ticks, &out[0, 0, 0, 0])
    return pace
