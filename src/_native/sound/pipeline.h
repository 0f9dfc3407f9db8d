/* pipeline.h: the microphone pipeline, from a host's samples to labelled windows. */
#pragma once
#include "model/model.h"
#include "sound/decimator.h"
#include "sound/gate.h"
#include "sound/similarity.h"
#include "sound/window.h"

/* sound.c sets the first block. */
struct jg_sound {
    const jg_model *model;
    double rate;
    size_t fallback; /* each stage either names the sound or passes the window on; what all pass on gets this label */
    unsigned wanted[JG_MAX_STAGES]; /* the feature groups that each reads */
    float similar_within;           /* the cosine distance under which the last stage is skipped */
    jg_gate_settings gating;
    jg_smoother_settings smoothing;
    jg_sound_analyser analyser;
    jg_texture_plans texture;
    jg_decimator *decimator;

    bool streaming;
    uint64_t samples_before; /* of the stream, before its last pause */
    double skipped_s;
    double origin;        /* the time at which listening last began */
    uint64_t first_frame; /* of the open window, counted from the origin */
    size_t frames, loud;  /* in the open window, admitted or not */
    float energy;         /* their squared RMS, summed */
    jg_gate gate;
    jg_similarity similarity;
    jg_smoother smoother;
    jg_sound_counts counts;
#if JG_LANES == 1
    /* Frames are read once and in order, and a batch is smaller than a frame, so batches overwrite only spent ones. */
    union {
        jg_sound_window window;
        struct {
            char up_to_second_batch[offsetof(jg_sound_window, batch) + sizeof(jg_sound_frames)];
            float kept[JG_WINDOW_FRAMES][JG_SOUND_FRAME];
        };
    };
    _Static_assert(sizeof(jg_sound_frames) <= JG_SOUND_FRAME * sizeof(float), "a batch would overwrite the next frame");
#else
    jg_sound_window window;
    JG_ALIGNED float kept[JG_WINDOW_FRAMES][JG_SOUND_FRAME]; /* admitted frames that do not lie in the input */
#endif
};

/* Consumes the samples. Results past their capacity are counted but not written. Returns false partway if it meets a
 * value that jg_pcm_check refuses, and the pipeline must then be restored or reset. */
bool jg_sound_run(jg_sound *p, jg_pcm samples, const jg_sound_results *out);

/* Ends the open window where it is, and appends every row still held. The next sample is at `resume_s`. */
void jg_sound_pause(jg_sound *p, double resume_s, const jg_sound_results *out);

/* jg_sound_push checks the samples first, which fetches a long chunk from memory twice. Given jg_sound_undo_size bytes
 * at `undo`, this checks them on the way instead, with the same results. */
size_t jg_sound_undo_size(const jg_sound *p);
jg_status jg_sound_push_or_undo(jg_sound *p, jg_pcm samples, const jg_sound_results *out, void *undo, jg_error *error);
