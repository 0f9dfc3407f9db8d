#include "common/archive.h"

#include <string.h>

#include "common/checksum.h"

#define MAGIC "JGST"
#define LARGEST_COUNT ((uint64_t)1 << 52)
enum { TAG = 4, HEAD = 2 * TAG + sizeof(uint32_t), TAIL = sizeof(uint32_t) };

void jg_expect(jg_archive *a, bool holds) {
    if (holds || !a->restoring || a->failed) return;
    a->failed = true;
    jg_fail(a->error, JG_BAD_STATE, "the saved state is damaged: its values do not fit together");
}

void jg_pass(jg_archive *a, void *values, size_t bytes) {
    bool fits = a->at <= a->size && bytes <= a->size - a->at;
    jg_expect(a, fits);
    if (a->failed || !bytes) return;
    if (a->restoring) memcpy(values, a->in + a->at, bytes);
    else if (fits) memcpy(a->out + a->at, values, bytes);
    a->at += bytes;
}

static bool accepts(jg_archive *a, bool in_bounds) {
    jg_expect(a, in_bounds);
    return a->restoring && !a->failed;
}

void jg_pass_size(jg_archive *a, size_t *value, size_t most) {
    uint64_t stored = *value;
    JG_PASS(a, stored);
    if (accepts(a, stored <= most)) *value = (size_t)stored;
}

void jg_pass_int32(jg_archive *a, int32_t *value, int least, int most) {
    int32_t stored = *value;
    JG_PASS(a, stored);
    if (accepts(a, stored >= least && stored <= most)) *value = stored;
}

void jg_pass_int(jg_archive *a, int *value, int least, int most) {
    int32_t stored = *value;
    jg_pass_int32(a, &stored, least, most);
    if (a->restoring) *value = stored;
}

void jg_pass_bool(jg_archive *a, bool *value) {
    uint8_t stored = *value;
    JG_PASS(a, stored);
    if (accepts(a, stored <= 1)) *value = stored;
}

void jg_pass_count(jg_archive *a, uint64_t *value) {
    uint64_t stored = *value;
    JG_PASS(a, stored);
    if (accepts(a, stored <= LARGEST_COUNT)) *value = stored;
}

void jg_pass_floats(jg_archive *a, float *values, size_t count, float limit) {
    jg_pass(a, values, count * sizeof *values);
    for (size_t i = 0; a->restoring && i < count; i++) jg_expect(a, values[i] < limit && values[i] > -limit);
}

void jg_match_setting(jg_archive *a, const char *name, double value) {
    double stored = value;
    JG_PASS(a, stored);
    if (!a->restoring || a->failed || stored == value) return;
    a->failed = true;
    jg_fail(a->error, JG_BAD_STATE, "the state was saved with %s at %.10g, and it is now %.10g", name, stored, value);
}

void jg_match_checksum(jg_archive *a, const char *name, uint32_t checksum) {
    uint32_t stored = checksum;
    JG_PASS(a, stored);
    if (a->failed || stored == checksum) return;
    a->failed = true;
    jg_fail(a->error, JG_BAD_STATE, "the state was saved with another %s", name);
}

static size_t write_all(const char kind[4], jg_fields *fields, const void *object, void *out, size_t capacity) {
    jg_archive a = {.version = JG_STATE_VERSION, .out = out, .size = capacity};
    jg_pass(&a, (void *)MAGIC, TAG);
    jg_pass(&a, (void *)kind, TAG);
    JG_PASS(&a, a.version);
    fields(&a, (void *)object);
    uint32_t checksum = out ? jg_crc32(0, out, a.at) : 0;
    JG_PASS(&a, checksum);
    return a.at;
}

size_t jg_archive_save(const char kind[4], jg_fields *fields, const void *object, void *out, size_t capacity) {
    size_t length = write_all(kind, fields, object, NULL, 0);
    if (out && length <= capacity) write_all(kind, fields, object, out, length);
    return length;
}

bool jg_archive_restore(const char kind[4], jg_fields *fields, void *object, jg_bytes saved, jg_error *error) {
    const unsigned char *in = saved.data;
    if (saved.length < HEAD + TAIL || memcmp(in, MAGIC, TAG) || memcmp(in + TAG, kind, TAG))
        return jg_fail(error, JG_BAD_STATE, "these bytes are not a saved state of this kind of object");
    jg_archive a = {.restoring = true, .in = in, .size = saved.length - TAIL, .at = 2 * TAG, .error = error};
    uint32_t checksum;
    memcpy(&checksum, in + a.size, TAIL);
    if (checksum != jg_crc32(0, in, a.size))
        return jg_fail(error, JG_BAD_STATE, "the saved state is damaged: its checksum does not match");
    JG_PASS(&a, a.version);
    if (a.version > JG_STATE_VERSION)
        return jg_fail(error, JG_BAD_STATE, "the state has format %lu, and this Jigsaw reads up to %d; upgrade Jigsaw",
                       (unsigned long)a.version, JG_STATE_VERSION);
    fields(&a, object);
    jg_expect(&a, a.at == a.size);
    return !a.failed;
}
