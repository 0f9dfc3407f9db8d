#include "model/feature_names.h"

#include "sound/window.h"

#define NAMES(list) ((jg_feature_names){list, JG_COUNT(list)})

// clang-format off
static const char *const motion[] = {
    "vertical_mean", "vertical_variance", "vertical_crossing_rate", "vertical_peak_hz", "vertical_energy_0_1",
    "vertical_energy_1_3", "vertical_energy_3_5", "vertical_energy_5_16", "vertical_ratio_low", "vertical_ratio_high",
    "vertical_ratio_halves", "vertical_entropy", "horizontal_mean", "horizontal_variance", "horizontal_crossing_rate",
    "horizontal_peak_hz", "horizontal_energy_0_1", "horizontal_energy_1_3", "horizontal_energy_3_5",
    "horizontal_energy_5_16", "horizontal_ratio_low", "horizontal_ratio_high", "horizontal_ratio_halves",
    "horizontal_entropy", "vertical_level", "horizontal_level", "vertical_skew", "jerk_skew", "vertical_kurtosis",
    "horizontal_kurtosis", "vertical_crest", "vertical_trough", "lift_with_sway", "sway_with_bounce", "horizontal_skew",
    "vertical_calmest", "vertical_liveliest", "horizontal_calmest", "horizontal_liveliest", "in_step_0_1",
    "quarter_turn_0_1", "along_line_0_1", "in_circle_0_1", "in_step_1_3", "quarter_turn_1_3", "along_line_1_3",
    "in_circle_1_3", "in_step_3_5", "quarter_turn_3_5", "along_line_3_5", "in_circle_3_5", "in_step_5_14",
    "quarter_turn_5_14", "along_line_5_14", "in_circle_5_14", "vertical_band_0.25_0.25", "vertical_band_0.5_0.5",
    "vertical_band_0.75_1", "vertical_band_1.25_1.5", "vertical_band_1.75_2", "vertical_band_2.25_2.5",
    "vertical_band_2.75_3", "vertical_band_3.25_3.75", "vertical_band_4_4.75", "vertical_band_5_6",
    "vertical_band_6.25_7.75", "vertical_band_8_9.75", "vertical_band_10_11.75", "vertical_band_12_14",
    "vertical_rhythm_hz", "vertical_rhythm_share", "vertical_rhythm_entropy", "vertical_repeat_0.25",
    "vertical_repeat_0.5", "vertical_repeat_0.8", "vertical_repeat_1.25", "vertical_swing", "horizontal_band_0.25_0.25",
    "horizontal_band_0.5_0.5", "horizontal_band_0.75_1", "horizontal_band_1.25_1.5", "horizontal_band_1.75_2",
    "horizontal_band_2.25_2.5", "horizontal_band_2.75_3", "horizontal_band_3.25_3.75", "horizontal_band_4_4.75",
    "horizontal_band_5_6", "horizontal_band_6.25_7.75", "horizontal_band_8_9.75", "horizontal_band_10_11.75",
    "horizontal_band_12_14", "horizontal_rhythm_hz", "horizontal_rhythm_share", "horizontal_rhythm_entropy",
    "horizontal_repeat_0.25", "horizontal_repeat_0.5", "horizontal_repeat_0.8", "horizontal_repeat_1.25",
    "horizontal_swing", "turn", "input_rate", "vertical_level_over_12s", "horizontal_level_over_12s",
    "vertical_calmest_over_12s", "horizontal_calmest_over_12s", "turn_over_12s", "vertical_rhythm_share_over_12s",
    "horizontal_rhythm_share_over_12s", "vertical_band_0.25_0.25_over_12s", "vertical_band_1.75_2_over_12s",
    "vertical_band_4_4.75_over_12s", "horizontal_band_0.25_0.25_over_12s", "horizontal_band_1.25_1.5_over_12s",
    "vertical_repeat_0.8_over_12s", "horizontal_repeat_0.8_over_12s", "vertical_kurtosis_over_12s",
    "horizontal_kurtosis_over_12s", "vertical_level_over_40s", "horizontal_level_over_40s", "vertical_calmest_over_40s",
    "horizontal_calmest_over_40s", "turn_over_40s", "vertical_rhythm_share_over_40s",
    "horizontal_rhythm_share_over_40s", "vertical_band_0.25_0.25_over_40s", "vertical_band_1.75_2_over_40s",
    "vertical_band_4_4.75_over_40s", "horizontal_band_0.25_0.25_over_40s", "horizontal_band_1.25_1.5_over_40s",
    "vertical_repeat_0.8_over_40s", "horizontal_repeat_0.8_over_40s", "vertical_kurtosis_over_40s",
    "horizontal_kurtosis_over_40s", "vertical_level_change", "horizontal_level_change", "vertical_bands_change",
    "horizontal_bands_change", "vertical_level_change_over_20s", "horizontal_level_change_over_20s",
    "vertical_bands_change_over_20s", "horizontal_bands_change_over_20s", "freshness", "slowness", "on_wrist",
};
_Static_assert(JG_COUNT(motion) == JG_MOTION_FEATURES, "each feature has a name");

#ifndef JG_NO_PAPERS
static const char *const yang[] = {
    "vertical_mean", "vertical_std", "vertical_crossing_rate", "vertical_quartile_3", "vertical_quartile_range",
    "vertical_centroid_hz", "vertical_entropy", "horizontal_mean", "horizontal_std", "horizontal_crossing_rate",
    "horizontal_quartile_3", "horizontal_quartile_range", "horizontal_centroid_hz", "horizontal_entropy", "correlation",
    "magnitude_mean", "magnitude_std", "magnitude_crossing_rate", "magnitude_quartile_3", "magnitude_quartile_range",
    "magnitude_centroid_hz", "magnitude_entropy", "upright", "flat",
};

static const char *const vo[] = {
    "peak_gap_s", "y_mean", "y_variance", "y_energy", "y_mobility", "y_complexity", "z_mean", "z_variance", "z_energy",
    "z_mobility", "z_complexity", "y_amplitude_0", "y_amplitude_1", "y_amplitude_2", "y_amplitude_3", "y_amplitude_4",
    "y_amplitude_5", "y_amplitude_6", "y_amplitude_7", "y_amplitude_8", "y_amplitude_9", "y_amplitude_10",
    "y_amplitude_11", "y_amplitude_12", "y_amplitude_13", "y_amplitude_14", "y_amplitude_15", "y_amplitude_16",
    "y_amplitude_17", "y_amplitude_18", "y_amplitude_19", "y_amplitude_20", "y_amplitude_21", "y_amplitude_22",
    "y_amplitude_23", "y_amplitude_24", "y_amplitude_25", "y_amplitude_26", "y_amplitude_27", "y_amplitude_28",
    "y_amplitude_29", "y_amplitude_30", "y_amplitude_31", "y_amplitude_32", "y_amplitude_33", "y_amplitude_34",
    "y_amplitude_35", "y_amplitude_36", "y_amplitude_37", "y_amplitude_38", "y_amplitude_39", "z_amplitude_0",
    "z_amplitude_1", "z_amplitude_2", "z_amplitude_3", "z_amplitude_4", "z_amplitude_5", "z_amplitude_6",
    "z_amplitude_7", "z_amplitude_8", "z_amplitude_9", "z_amplitude_10", "z_amplitude_11", "z_amplitude_12",
    "z_amplitude_13", "z_amplitude_14", "z_amplitude_15", "z_amplitude_16", "z_amplitude_17", "z_amplitude_18",
    "z_amplitude_19", "z_amplitude_20", "z_amplitude_21", "z_amplitude_22", "z_amplitude_23", "z_amplitude_24",
    "z_amplitude_25", "z_amplitude_26", "z_amplitude_27", "z_amplitude_28", "z_amplitude_29", "z_amplitude_30",
    "z_amplitude_31", "z_amplitude_32", "z_amplitude_33", "z_amplitude_34", "z_amplitude_35", "z_amplitude_36",
    "z_amplitude_37", "z_amplitude_38", "z_amplitude_39",
};

static const char *const garakani[] = {
    "x_mean", "x_std", "x_min", "x_max", "x_range", "x_energy_0", "x_energy_1", "x_energy_2", "x_energy_3",
    "x_energy_4", "x_energy_5", "x_energy_6", "x_energy_7", "x_energy_8", "x_energy_9", "x_energy_10_19",
    "x_energy_20_29", "x_energy_30_39", "x_energy_40_49", "x_energy_50_59", "x_energy_60_69", "x_energy_70_79",
    "x_peak_energy", "x_peak_bin", "y_mean", "y_std", "y_min", "y_max", "y_range", "y_energy_0", "y_energy_1",
    "y_energy_2", "y_energy_3", "y_energy_4", "y_energy_5", "y_energy_6", "y_energy_7", "y_energy_8", "y_energy_9",
    "y_energy_10_19", "y_energy_20_29", "y_energy_30_39", "y_energy_40_49", "y_energy_50_59", "y_energy_60_69",
    "y_energy_70_79", "y_peak_energy", "y_peak_bin", "z_mean", "z_std", "z_min", "z_max", "z_range", "z_energy_0",
    "z_energy_1", "z_energy_2", "z_energy_3", "z_energy_4", "z_energy_5", "z_energy_6", "z_energy_7", "z_energy_8",
    "z_energy_9", "z_energy_10_19", "z_energy_20_29", "z_energy_30_39", "z_energy_40_49", "z_energy_50_59",
    "z_energy_60_69", "z_energy_70_79", "z_peak_energy", "z_peak_bin",
};
#endif

#ifndef JG_NO_SOUND
static const char *const sound[] = {
    "low_energy_rate", "centroid_mean", "bandwidth_mean", "rolloff_mean", "flux_mean", "relative_entropy_mean",
    "centroid_variance", "bandwidth_variance", "rolloff_variance", "flux_variance", "relative_entropy_variance",
    "mfcc0_mean", "mfcc1_mean", "mfcc2_mean", "mfcc3_mean", "mfcc4_mean", "mfcc5_mean", "mfcc6_mean", "mfcc7_mean",
    "mfcc8_mean", "mfcc9_mean", "mfcc10_mean", "mfcc11_mean", "mfcc12_mean", "mfcc0_variance", "mfcc1_variance",
    "mfcc2_variance", "mfcc3_variance", "mfcc4_variance", "mfcc5_variance", "mfcc6_variance", "mfcc7_variance",
    "mfcc8_variance", "mfcc9_variance", "mfcc10_variance", "mfcc11_variance", "mfcc12_variance", "loudness0_spread",
    "loudness1_spread", "loudness2_spread", "loudness3_spread", "amplitude0_spread", "amplitude1_spread",
    "amplitude2_spread", "amplitude3_spread", "loudness0_skew", "loudness1_skew", "loudness2_skew", "loudness3_skew",
    "amplitude0_skew", "amplitude1_skew", "amplitude2_skew", "amplitude3_skew", "loudness0_top", "loudness1_top",
    "loudness2_top", "loudness3_top", "amplitude0_top", "amplitude1_top", "amplitude2_top", "amplitude3_top",
    "loudness0_bottom", "loudness1_bottom", "loudness2_bottom", "loudness3_bottom", "amplitude0_bottom",
    "amplitude1_bottom", "amplitude2_bottom", "amplitude3_bottom", "loudness0_roughness", "loudness1_roughness",
    "loudness2_roughness", "loudness3_roughness", "amplitude0_roughness", "amplitude1_roughness",
    "amplitude2_roughness", "amplitude3_roughness", "loudness0_attack", "loudness1_attack", "loudness2_attack",
    "loudness3_attack", "amplitude0_attack", "amplitude1_attack", "amplitude2_attack", "amplitude3_attack",
    "loudness0_beat", "loudness1_beat", "loudness2_beat", "loudness3_beat", "amplitude0_beat", "amplitude1_beat",
    "amplitude2_beat", "amplitude3_beat", "loudness0_rhythm_0_2", "loudness1_rhythm_0_2", "loudness2_rhythm_0_2",
    "loudness3_rhythm_0_2", "amplitude0_rhythm_0_2", "amplitude1_rhythm_0_2", "amplitude2_rhythm_0_2",
    "amplitude3_rhythm_0_2", "loudness0_rhythm_2_3", "loudness1_rhythm_2_3", "loudness2_rhythm_2_3",
    "loudness3_rhythm_2_3", "amplitude0_rhythm_2_3", "amplitude1_rhythm_2_3", "amplitude2_rhythm_2_3",
    "amplitude3_rhythm_2_3", "loudness0_rhythm_3_5", "loudness1_rhythm_3_5", "loudness2_rhythm_3_5",
    "loudness3_rhythm_3_5", "amplitude0_rhythm_3_5", "amplitude1_rhythm_3_5", "amplitude2_rhythm_3_5",
    "amplitude3_rhythm_3_5", "loudness0_rhythm_5_8", "loudness1_rhythm_5_8", "loudness2_rhythm_5_8",
    "loudness3_rhythm_5_8", "amplitude0_rhythm_5_8", "amplitude1_rhythm_5_8", "amplitude2_rhythm_5_8",
    "amplitude3_rhythm_5_8", "loudness0_rhythm_8_14", "loudness1_rhythm_8_14", "loudness2_rhythm_8_14",
    "loudness3_rhythm_8_14", "amplitude0_rhythm_8_14", "amplitude1_rhythm_8_14", "amplitude2_rhythm_8_14",
    "amplitude3_rhythm_8_14", "loudness0_rhythm_14_28", "loudness1_rhythm_14_28", "loudness2_rhythm_14_28",
    "loudness3_rhythm_14_28", "amplitude0_rhythm_14_28", "amplitude1_rhythm_14_28", "amplitude2_rhythm_14_28",
    "amplitude3_rhythm_14_28", "loudness0_rhythm_28_62", "loudness1_rhythm_28_62", "loudness2_rhythm_28_62",
    "loudness3_rhythm_28_62", "amplitude0_rhythm_28_62", "amplitude1_rhythm_28_62", "amplitude2_rhythm_28_62",
    "amplitude3_rhythm_28_62", "fine0_ripple_mean", "fine0_ripple_loud", "fine0_ripple_most", "fine0_lasting",
    "fine0_enduring", "fine1_ripple_mean", "fine1_ripple_loud", "fine1_ripple_most", "fine1_lasting", "fine1_enduring",
    "fine2_ripple_mean", "fine2_ripple_loud", "fine2_ripple_most", "fine2_lasting", "fine2_enduring",
    "fine3_ripple_mean", "fine3_ripple_loud", "fine3_ripple_most", "fine3_lasting", "fine3_enduring", "voicing_mean",
    "voicing_loud", "voicing_most", "voicing_spread", "pitch_period", "pitch_held", "pitch_gliding", "band0_loud",
    "band0_spread", "band0_change", "band0_dip", "band0_peak", "band1_loud", "band1_spread", "band1_change",
    "band1_dip", "band1_peak", "band2_loud", "band2_spread", "band2_change", "band2_dip", "band2_peak", "band3_loud",
    "band3_spread", "band3_change", "band3_dip", "band3_peak", "band4_loud", "band4_spread", "band4_change",
    "band4_dip", "band4_peak", "band5_loud", "band5_spread", "band5_change", "band5_dip", "band5_peak", "band6_loud",
    "band6_spread", "band6_change", "band6_dip", "band6_peak", "band7_loud", "band7_spread", "band7_change",
    "band7_dip", "band7_peak", "band8_loud", "band8_spread", "band8_change", "band8_dip", "band8_peak", "band9_loud",
    "band9_spread", "band9_change", "band9_dip", "band9_peak", "band10_loud", "band10_spread", "band10_change",
    "band10_dip", "band10_peak", "band11_loud", "band11_spread", "band11_change", "band11_dip", "band11_peak",
    "band12_loud", "band12_spread", "band12_change", "band12_dip", "band12_peak", "tone0_power", "tone1_power",
    "tone2_power", "tone3_power", "tone0_peak", "tone1_peak", "tone2_peak", "tone3_peak", "resonance0_power",
    "resonance1_power", "resonance2_power", "resonance3_power", "resonance0_peak", "resonance1_peak", "resonance2_peak",
    "resonance3_peak", "flicker0_power", "flicker1_power", "flicker2_power", "flicker3_power", "movement0_power",
    "movement1_power", "movement2_power", "movement3_power", "crackle1_mean", "crackle2_mean", "crackle3_mean",
    "crackle1_loud", "crackle2_loud", "crackle3_loud", "tone_bin", "level_step", "colour_step", "fine0_skew",
    "fine1_skew", "fine2_skew", "fine3_skew", "flicker0_across_1", "flicker1_across_1", "flicker2_across_1",
    "flicker3_across_1", "flicker0_across_2", "flicker1_across_2", "flicker2_across_2", "flicker3_across_2",
    "flicker0_across_4", "flicker1_across_4", "flicker2_across_4", "flicker3_across_4", "movement0_across_1",
    "movement1_across_1", "movement2_across_1", "movement3_across_1", "movement0_across_2", "movement1_across_2",
    "movement2_across_2", "movement3_across_2", "movement0_across_6", "movement1_across_6", "movement2_across_6",
    "movement3_across_6", "voicing_450_800_loud", "voicing_270_450_loud", "voicing_160_270_loud",
    "voicing_100_160_loud", "voicing_60_100_loud", "voicing_450_800_most", "voicing_270_450_most",
    "voicing_160_270_most", "voicing_100_160_most", "voicing_60_100_most", "follows", "low_tones_kept",
    "high_tones_kept", "low_resonances_kept", "high_resonances_kept",
};
_Static_assert(JG_COUNT(sound) == JG_SOUND_FEATURES, "each feature has a name");
#endif
// clang-format on

jg_feature_names jg_motion_feature_names(void) { return NAMES(motion); }

jg_feature_names jg_window_feature_names(jg_family family) {
#ifdef JG_NO_PAPERS
    (void)family;
    return (jg_feature_names){0};
#else
    return family == JG_YANG ? NAMES(yang) : family == JG_VO ? NAMES(vo) : NAMES(garakani);
#endif
}

jg_feature_names jg_sound_feature_names(void) {
#ifdef JG_NO_SOUND
    return (jg_feature_names){0};
#else
    return NAMES(sound);
#endif
}
