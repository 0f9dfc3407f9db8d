#include "model/records.h"

#include <string.h>

#include "common/base.h"

enum { SIZE, VALUES_AT, TYPE, RANK, SHAPE, ALIGNMENT = 8 }; /* the first five are places among a record's words */

static size_t bytes_of_a_value(uint32_t type) {
    if (type == JG_INTS || type == JG_FLOATS || type == JG_PADDED) return 4;
    return type == JG_DOUBLES ? 8 : type == JG_TEXTS;
}

/* It stops growing once it is more than any record holds. */
static uint64_t stored_count(const uint32_t *word) {
    const uint64_t too_many = (uint64_t)1 << 31;
    uint64_t count = 1;
    for (uint32_t i = 0; i < word[RANK]; i++) {
        uint64_t side = word[SHAPE + i];
        count *= word[TYPE] == JG_PADDED ? (side + JG_WIDEST_VECTOR - 1) / JG_WIDEST_VECTOR * JG_WIDEST_VECTOR : side;
        if (count > too_many) count = too_many;
    }
    return count;
}

static bool starts_with_record(jg_bytes rest) {
    const uint32_t *word = rest.data;
    const char *byte = rest.data;
    if (rest.length < SHAPE * sizeof *word || word[RANK] > JG_MAX_RANK || !bytes_of_a_value(word[TYPE])) return false;
    size_t size = word[SIZE], values_at = word[VALUES_AT], name_at = (SHAPE + word[RANK]) * sizeof *word;
    if (size > rest.length || size % ALIGNMENT || values_at > size || values_at % ALIGNMENT) return false;
    if (values_at <= name_at || byte[values_at - 1]) return false;
    uint64_t count = stored_count(word);
    if (count * bytes_of_a_value(word[TYPE]) > size - values_at) return false;
    return word[TYPE] != JG_TEXTS || !count || !byte[values_at + count - 1];
}

bool jg_records_check(jg_bytes rest, jg_error *error) {
    if ((uintptr_t)rest.data % ALIGNMENT)
        return jg_fail(error, JG_BAD_MODEL, "the model's bytes must start at a multiple of %d", ALIGNMENT);
    jg_record record;
    for (int count = 0; rest.length; count++) {
        if (count == JG_MAX_RECORDS) return jg_fail(error, JG_BAD_MODEL, "it has over %d arrays", JG_MAX_RECORDS);
        if (!starts_with_record(rest)) return jg_fail(error, JG_BAD_MODEL, "its array number %d is malformed", count);
        jg_records_next(&rest, &record);
    }
    return true;
}

bool jg_records_next(jg_bytes *rest, jg_record *record) {
    if (!rest->length) return false;
    const uint32_t *word = rest->data;
    const char *byte = rest->data;
    *record = (jg_record){.name = (const char *)(word + SHAPE + word[RANK]),
                          .type = word[TYPE],
                          .rank = word[RANK],
                          .shape = word + SHAPE,
                          .values = byte + word[VALUES_AT],
                          .count = (size_t)stored_count(word)};
    *rest = (jg_bytes){byte + word[SIZE], rest->length - word[SIZE]};
    return true;
}

bool jg_records_find(jg_bytes records, const char *prefix, const char *name, jg_record *record) {
    size_t length = strlen(prefix);
    while (jg_records_next(&records, record))
        if (!strncmp(record->name, prefix, length) && !strcmp(record->name + length, name)) return true;
    return false;
}

size_t jg_count_texts(const jg_record *record) {
    const char *byte = record->values;
    size_t texts = 0;
    for (size_t i = 0; i < record->count; i++) texts += !byte[i];
    return texts;
}

const char *jg_next_text(const char *text) { return text + strlen(text) + 1; }
