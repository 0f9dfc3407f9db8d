/* records.h: the named arrays that make up a model file of format 2. src/jigsaw/models/_records.py writes them.
 *
 * Each record is, in little-endian uint32 and then bytes:
 *
 *     its size | where in it the values start | type | rank | shape[rank] | name, NUL | padding | values | padding
 *
 * The size and the start are multiples of 8. */
#pragma once
#include "common/error.h"

#define JG_MAX_RECORDS 4096
#define JG_MAX_RANK 64

typedef enum {
    JG_TEXTS = 't',   /* bytes: UTF-8 strings, each ending in NUL */
    JG_INTS = 'i',    /* int32 */
    JG_FLOATS = 'f',  /* float32 */
    JG_PADDED = 'p',  /* float32, stored with each side filled up with zeros to a multiple of 8 */
    JG_DOUBLES = 'd', /* float64 */
} jg_record_type;

/* It points into the file. */
typedef struct {
    const char *name;
    uint32_t type, rank;
    const uint32_t *shape;
    const void *values;
    size_t count; /* of the values as they are stored */
} jg_record;

/* Whether the bytes are whole records, and start at a multiple of 8. The functions below trust those that pass. */
bool jg_records_check(jg_bytes records, jg_error *error);

/* Takes the first record off `rest`, or returns false if there is none. */
bool jg_records_next(jg_bytes *rest, jg_record *record);

/* Looks for the name that is `prefix` and then `name`. */
bool jg_records_find(jg_bytes records, const char *prefix, const char *name, jg_record *record);

/* The number of strings in a record of JG_TEXTS, and the one after `text`. */
size_t jg_count_texts(const jg_record *record);
const char *jg_next_text(const char *text);
