/* archive.h: saves and restores a stream. One function lists an object's fields, and serves both ways.
 *
 *     "JGST" | kind (4 letters) | version (uint32) | the fields | CRC-32 of all before it (uint32)
 *
 * Numbers are little-endian and of fixed width. A field that is added or changed needs a new JG_STATE_VERSION, and a
 * test of `version` where it is passed. Restored values are not trusted: each that sizes or indexes must be bounded. */
#pragma once
#include "common/error.h"

#define JG_STATE_VERSION 1

typedef struct {
    bool restoring, failed;
    uint32_t version;
    unsigned char *out;
    const unsigned char *in;
    size_t size, at;
    jg_error *error;
} jg_archive;

/* While saving, it must not write to the object. */
typedef void jg_fields(jg_archive *archive, void *object);

size_t jg_archive_save(const char kind[4], jg_fields *fields, const void *object, void *out, size_t capacity);

/* If it fails, the object may hold anything, and the caller resets it. */
bool jg_archive_restore(const char kind[4], jg_fields *fields, void *object, jg_bytes saved, jg_error *error);

/* For numbers of fixed width, and arrays of them. After a failure nothing more is restored. */
void jg_pass(jg_archive *archive, void *values, size_t bytes);
#define JG_PASS(archive, field) jg_pass(archive, &(field), sizeof(field))

/* Each restores only a value within its bounds. */
void jg_pass_size(jg_archive *archive, size_t *value, size_t most);
void jg_pass_int(jg_archive *archive, int *value, int least, int most);
void jg_pass_int32(jg_archive *archive, int32_t *value, int least, int most);
void jg_pass_bool(jg_archive *archive, bool *value);
void jg_pass_count(jg_archive *archive, uint64_t *value); /* far from overflowing */

/* Fails a restoration unless the size of each is under the limit. */
void jg_pass_floats(jg_archive *archive, float *values, size_t count, float limit);

/* Fails a restoration whose values do not fit together. */
void jg_expect(jg_archive *archive, bool holds);

/* Fails a restoration into an object with another value of this setting, or another checksum of this part. */
void jg_match_setting(jg_archive *archive, const char *name, double value);
void jg_match_checksum(jg_archive *archive, const char *name, uint32_t checksum);
