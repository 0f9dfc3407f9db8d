/* path.h: compiles every kernel for the vector type in scope, as the table JG_PATH named JG_PATH_NAME. */
#pragma once
#include "simd/dispatch.h"

/* In order of dependence. */
#include "simd/math_lanes.h"
#include "simd/fft_lanes.h"
#include "simd/algebra_lanes.h"
#include "simd/corner_lanes.h"
#include "simd/resample_lanes.h"
#include "simd/cadence_lanes.h"
#include "simd/projection_lanes.h"
#include "simd/signal_lanes.h"
#include "simd/motion_paper_lanes.h"
#include "simd/motion_waveform_lanes.h"
#include "simd/motion_extended_lanes.h"
#ifndef JG_NO_PAPERS
#include "simd/filter_lanes.h"
#include "simd/yang_lanes.h"
#include "simd/vo_lanes.h"
#include "simd/garakani_lanes.h"
#include "simd/window_lanes.h"
#endif
#ifndef JG_NO_SOUND
#include "simd/sound_path.h"
#endif

const jg_kernels JG_PATH = {
    .name = JG_PATH_NAME,
    .to_lanes = to_lanes,
    .all_within = all_within,
    .copy_within = copy_within,
    .power_spectrum = power_spectrum,
    .in_order = in_order,
    .count_times = count_times,
    .resample = resample,
    .filter_evenly = filter_evenly,
    .read_step_channel = read_step_channel,
    .halve_rate = halve_rate,
    .follow_cadence = follow_cadence,
    .to_g = to_g,
    .split_axes = split_axes,
    .orient = orient,
    .project = project,
    .motion_paper_features = motion_paper_features,
    .motion_extended_features = motion_extended_features,
#ifndef JG_NO_PAPERS
    .describe_windows = describe_windows,
#endif
#ifndef JG_NO_SOUND
    .sound = &sound_kernels,
#endif
    .standardise = standardise,
    .dense = dense,
    .dense_rows = dense_rows,
    .softmax = softmax,
    .exponentials = exponentials,
    .gaussians = gaussians,
};
