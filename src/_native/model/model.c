/* A model file is the container of jigsaw/_base/storage/container.py, whose one array holds the records of records.h:
 *
 *     "JIGSAW\r\n" | header length (uint32) | header | records | CRC-32 of all before it (uint32)
 *
 * The header is JSON, but starts with fixed text up to its version, and nothing after that is needed here. */
#include "model/model.h"

#include <float.h>
#include <string.h>

#include "common/checksum.h"
#include "model/feature_names.h"
#include "model/lookup.h"
#include "simd/dispatch.h"

#define MAGIC "JIGSAW\r\n"
#define BEFORE_VERSION "{\"kind\": \"model\", \"version\": "
#define MIN_RATE_HZ 6.0
#define PAPER_MAX_TURN_G 0.6
enum { LENGTH_AT = sizeof MAGIC - 1, HEADER_AT = LENGTH_AT + 4, VERSION_AT = HEADER_AT + sizeof BEFORE_VERSION - 1 };
enum { VERSION_DIGITS = 4, CHECKSUM_BYTES = 4 };

static uint32_t word_at(jg_bytes file, size_t at) {
    uint32_t word;
    memcpy(&word, (const char *)file.data + at, sizeof word);
    return word;
}

static bool check_kind(jg_bytes file, jg_error *error) {
    const char *byte = file.data;
    if (file.length < VERSION_AT + VERSION_DIGITS + CHECKSUM_BYTES || memcmp(byte, MAGIC, LENGTH_AT) ||
        memcmp(byte + HEADER_AT, BEFORE_VERSION, VERSION_AT - HEADER_AT))
        return jg_fail(error, JG_BAD_MODEL, "it is not a Jigsaw model file");
    return file.length <= JG_LARGEST_MODEL ||
           jg_fail(error, JG_BAD_MODEL, "it is over %d MB, the limit for a model file", (int)(JG_LARGEST_MODEL >> 20));
}

static bool check_checksum(jg_bytes file, jg_error *error) {
    size_t length = file.length - CHECKSUM_BYTES;
    return jg_crc32(0, file.data, length) == word_at(file, length) ||
           jg_fail(error, JG_BAD_MODEL, "it is damaged: its checksum does not match");
}

static bool find_records(jg_bytes file, jg_bytes *records, jg_error *error) {
    const char *byte = file.data;
    int version = 0;
    for (size_t at = VERSION_AT; at < VERSION_AT + VERSION_DIGITS && byte[at] >= '0' && byte[at] <= '9'; at++)
        version = 10 * version + (byte[at] - '0');
    if (version > JG_MODEL_VERSION)
        return jg_fail(error, JG_BAD_MODEL, "it has model format %d, and this Jigsaw reads up to %d; upgrade Jigsaw",
                       version, JG_MODEL_VERSION);
    if (version < JG_MODEL_VERSION)
        return jg_fail(error, JG_BAD_MODEL,
                       "it has model format %d; convert it in Python with jigsaw.models.Model.load(OLD).save(NEW)",
                       version);
    size_t header = word_at(file, LENGTH_AT), room = file.length - HEADER_AT - CHECKSUM_BYTES;
    if (header > room) return jg_fail(error, JG_BAD_MODEL, "its length does not match its header");
    *records = (jg_bytes){byte + HEADER_AT + header, room - header};
    return jg_records_check(*records, error);
}

static bool read_labels(const jg_lookup *in, jg_model *m) {
    size_t *count = &m->info.labels;
    if (!(m->labels = jg_find_texts(in, "labels", count))) return false;
    if (*count > JG_MAX_LABELS) return JG_REFUSE(in, "there must be 1 to %d labels", JG_MAX_LABELS);
    const char *label = m->labels;
    for (size_t code = 0; code < *count; code++, label = jg_next_text(label))
        if (!*label || jg_model_code(m, label) != code) return JG_REFUSE(in, "a label is empty, or is listed twice");
    const char *unscored = jg_model_label(m, (int32_t)*count);
    if (jg_model_code(m, unscored) < *count) return JG_REFUSE(in, "the label '%s' is the pipeline's own", unscored);
    return m->info.sensor != JG_SOUND || jg_model_code(m, "other") < *count ||
           JG_REFUSE(in, "a sound model's labels must include 'other'");
}

static bool read_markov_model(const jg_lookup *in, jg_smoothing *s) {
    size_t shape[] = {JG_ANY_SIDE, JG_ANY_SIDE};
    if (!(s->transition = jg_find_array(in, "transition", JG_DOUBLES, 2, shape))) return false;
    if (shape[0] != shape[1]) return JG_REFUSE(in, "transition must be a square matrix of probabilities");
    s->states = shape[0];
    return (s->emission = jg_find_array(in, "emission", JG_DOUBLES, 2, shape)) &&
           (!jg_has(in, "initial") || (s->initial = jg_find_vector(in, "initial", JG_DOUBLES, s->states)));
}

static bool read_label_confidence(const jg_lookup *in, jg_smoothing *s) {
    size_t shape[] = {JG_ANY_SIDE, 2};
    if (!(s->label_confidence = jg_find_array(in, "label_confidence", JG_DOUBLES, 2, shape))) return false;
    s->calibrated = shape[0];
    return true;
}

static bool read_smoothing(const jg_lookup *in, jg_model *m) {
    static const char *const methods[] = {[JG_AVERAGE] = "average", [JG_VITERBI] = "viterbi", [JG_VOTE] = "vote"};
    jg_smoothing *s = &m->smoothing;
    const double *confidence;
    int method;
    bool found = jg_find_choice(in, "method", methods, JG_COUNT(methods), &method) &&
                 jg_find_size(in, "lag", JG_MOST_VOTERS, &s->lag) &&
                 jg_find_number(in, "memory_s", 0, DBL_MAX, &s->memory_s) &&
                 (confidence = jg_find_vector(in, "confidence", JG_DOUBLES, 2)) &&
                 (!jg_has(in, "label_confidence") || read_label_confidence(in, s)) &&
                 (!jg_has(in, "transition") || read_markov_model(in, s));
    if (!found) return false;
    s->method = (jg_smoothing_method)method;
    s->slope = confidence[0];
    s->shift = confidence[1];
    m->knows_other = s->states > m->info.labels;
    if (jg_smoothing_check(s, m->info.labels, m->info.sensor != JG_SOUND, in->error)) return true;
    if (in->error) in->error->status = JG_BAD_MODEL;
    return false;
}

static bool read_framing(const jg_lookup *in, jg_framing *f) {
    static const char *const families[] = {[JG_YANG] = "yang", [JG_VO] = "vo", [JG_GARAKANI] = "garakani"};
    int family;
    double step;
    bool found = jg_find_choice(in, "family", families, JG_COUNT(families), &family) &&
                 jg_find_number(in, "rate_hz", 8, 128, &f->rate) &&
                 jg_find_size(in, "length", JG_WINDOW_MAX, &f->length) &&
                 jg_find_size(in, "hop", JG_WINDOW_MAX, &f->hop) && jg_find_number(in, "dejitter_g", 0, 1, &step) &&
                 jg_find_size(in, "dejitter_span", JG_LONGEST_SPAN, &f->span) &&
                 jg_find_size(in, "wavelet_levels", JG_WAVELET_LEVELS, &f->levels);
    if (!found) return false;
    f->family = (jg_family)family;
    f->step = (float)step;
    /* Yang's windows take bursts, and one of nominally 10 s is often a little less. */
    f->shortest = f->family == JG_YANG && f->hop == f->length ? f->length / 2 : f->length;
    return jg_framing_fits(f) || JG_REFUSE(in, "the framing is out of range");
}

/* Finds how the input is cut, and so which features are on offer. */
static bool read_frames(jg_bytes records, jg_model *m, jg_feature_names *features, jg_error *error) {
    jg_lookup top = {records, "", error}, framing = {records, "framing.", error};
    bool is_sound = m->info.sensor == JG_SOUND;
    double rate = is_sound ? JG_SOUND_RATE : JG_MOTION_RATE, stated;
    m->info.fft_length = is_sound ? JG_SOUND_FRAME : JG_MOTION_FRAME;
    *features = is_sound ? jg_sound_feature_names() : jg_motion_feature_names();
    m->info.has_own_windows = jg_has(&framing, "family");
    if (m->info.has_own_windows) {
        if (m->info.sensor != JG_MOTION)
            return JG_REFUSE(&top, "only a motion model, with gravity, can have a framing");
        if (!read_framing(&framing, &m->framing)) return false;
        rate = m->framing.rate;
        m->info.fft_length = jg_transform_length(&m->framing);
        *features = jg_window_feature_names(m->framing.family);
    }
    m->info.features = features->count;
    if (!features->count)
        return jg_fail(error, JG_UNSUPPORTED, "this build leaves out %s", is_sound ? "sound" : "the companion papers");
    return jg_find_number(&top, "rate_hz", 0, DBL_MAX, &stated) &&
           (stated == rate || JG_REFUSE(&top, "it was made for %g Hz", stated));
}

static bool read_setting(const jg_lookup *in, const char *name, double otherwise, double *value) {
    *value = otherwise;
    return !jg_has(in, name) || jg_find_number(in, name, 0, DBL_MAX, value);
}

static bool read_settings(const jg_lookup *in, jg_model *m) {
    double quick_filter;
    bool found = read_setting(in, "min_rate_hz", MIN_RATE_HZ, &m->info.min_rate_hz) &&
                 read_setting(in, "rest_rate_hz", 0, &m->info.rest_rate_hz) &&
                 read_setting(in, "max_turn_g", PAPER_MAX_TURN_G, &m->max_turn_g) &&
                 read_setting(in, "similarity", 0, &m->similarity) &&
                 read_setting(in, "quick_filter", 0, &quick_filter);
    if (!found) return false;
    m->quick_filter = quick_filter != 0;
    bool can_tell_rest = m->knows_other && !m->info.has_own_windows && jg_model_code(m, "stationary") < m->info.labels;
    if (!can_tell_rest) m->info.rest_rate_hz = 0;
    return true;
}

static bool read_stages(const jg_lookup *in, jg_feature_names features, jg_arena *arena, jg_model *m) {
    size_t count = 0;
    while (count <= JG_MAX_STAGES && jg_has_stage(in->records, count)) count++;
    if (count < 1 || count > JG_MAX_STAGES) return JG_REFUSE(in, "a model must have 1 to %d stages", JG_MAX_STAGES);
    if (count > 1 && m->info.sensor != JG_SOUND && !m->info.has_own_windows)
        return JG_REFUSE(in, "a motion model must have one stage");
    jg_classifier *stages = jg_arena_take(arena, count * sizeof *stages), stage;
    for (size_t i = 0; i < count; i++) {
        if (!jg_read_stage(in->records, i, m->info.labels, features, arena, &stage, in->error)) return false;
        stage.kernels = m->kernels;
        if (stages) stages[i] = stage;
    }
    m->stage = stages;
    m->info.stages = count;
    return true;
}

/* The model is the first part of the arena, unless that only measures. */
static bool read_model(jg_bytes file, const jg_kernels *kernels, jg_arena *arena, jg_error *error) {
    static const char *const sensors[] = {
        [JG_MOTION] = "motion", [JG_LINEAR_MOTION] = "linear-motion", [JG_SOUND] = "sound"};
    jg_model *kept = jg_arena_take(arena, sizeof *kept);
    jg_model m = {.kernels = kernels, .checksum = word_at(file, file.length - CHECKSUM_BYTES)};
    jg_bytes records = {0};
    if (!find_records(file, &records, error)) return false;
    jg_lookup top = {records, "", error};
    int sensor;
    if (!jg_find_choice(&top, "sensor", sensors, JG_COUNT(sensors), &sensor)) return false;
    m.info.sensor = (jg_sensor)sensor;
    jg_feature_names features;
    bool is_whole = read_labels(&top, &m) && read_frames(records, &m, &features, error) &&
                    read_smoothing(&(jg_lookup){records, "smoothing.", error}, &m) &&
                    read_settings(&(jg_lookup){records, "settings.", error}, &m) &&
                    read_stages(&top, features, arena, &m);
    if (kept) *kept = m;
    return is_whole;
}

size_t jg_model_size(jg_bytes file) {
    jg_arena measured = {0};
    if (check_kind(file, NULL)) read_model(file, NULL, &measured, NULL);
    return jg_arena_size(&measured);
}

jg_model *jg_model_init(void *memory, size_t size, jg_bytes file, const char *simd, jg_error *error) {
    jg_arena measured = {0}, arena;
    const jg_kernels *kernels = jg_path_named(simd, error);
    bool is_loaded = kernels && check_kind(file, error) && check_checksum(file, error) &&
                     read_model(file, kernels, &measured, error) &&
                     jg_arena_open(&arena, memory, size, jg_arena_size(&measured), error) &&
                     read_model(file, kernels, &arena, error);
    return is_loaded ? (jg_model *)arena.base : NULL;
}
