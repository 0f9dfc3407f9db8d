/* sound_path.h: the microphone's kernels for the vector type in scope. path.h includes it. */
#pragma once
#include "simd/sound_kernels.h"

/* In order of dependence. */
#include "simd/sound_decimator_lanes.h"
#include "simd/sound_lanes.h"
#include "simd/envelope_lanes.h"
#include "simd/harmonics_lanes.h"
#include "simd/sound_physics_lanes.h"

static const jg_sound_kernels sound_kernels = {
    .mix_down = mix_down,
    .to_16_khz = to_16_khz,
    .to_8_khz = to_8_khz,
    .frame_rms = frame_rms,
    .sound_spectrum = sound_spectrum,
    .sound_mfcc = sound_mfcc,
    .sound_envelope = sound_envelope,
    .sound_harmonics = sound_harmonics,
    .sound_physics = sound_physics,
};
