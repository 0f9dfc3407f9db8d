"""The GPS schedule's planners."""

from libc.stdint cimport uint8_t

import numpy as np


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

MDP_LEVELS = JG_MDP_LEVELS
PACING_SHARES = JG_PACING_SHARES
PACING_LEVELS = JG_PACING_LEVELS


cdef const double *flat(const double[::1] values, Py_ssize_t size) except? NULL:
    if values.shape[0] != size:
        raise ValueError(f"expected {size} values, got {values.shape[0]}")
    return &values[0]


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
