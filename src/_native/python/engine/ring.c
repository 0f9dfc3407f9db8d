#include "ring.h"

#include <string.h>

#include "common/base.h"

void jg_ring_init(jg_ring *r, size_t capacity, size_t row_bytes, double *t, void *rows) {
    r->capacity = capacity;
    r->row_bytes = row_bytes;
    r->t = t;
    r->rows = rows;
    r->origin = 0;
    atomic_init(&r->written, 0);
    atomic_init(&r->taken, 0);
}

/* Pairs with advance: whoever sees a count also sees the copying that came before it. */
static uint64_t current(_Atomic uint64_t *count) { return atomic_load_explicit(count, memory_order_acquire); }

static void advance(_Atomic uint64_t *count, uint64_t to) { atomic_store_explicit(count, to, memory_order_release); }

size_t jg_ring_count(jg_ring *r) {
    uint64_t taken = current(&r->taken);
    return (size_t)(current(&r->written) - taken);
}

static size_t place_of(const jg_ring *r, uint64_t reading) {
    uint64_t since = reading - r->origin;
    return (size_t)(since < r->capacity ? since : since % r->capacity);
}

static void copy_in(void *store, size_t at, size_t straight, const void *from, size_t n, size_t size) {
    if (!n || !size) return;
    memcpy((char *)store + at * size, from, straight * size);
    if (straight < n) memcpy(store, (const char *)from + straight * size, (n - straight) * size);
}

static void copy_out(const void *store, size_t at, size_t straight, void *to, size_t n, size_t size) {
    if (!n || !size) return;
    memcpy(to, (const char *)store + at * size, straight * size);
    if (straight < n) memcpy((char *)to + straight * size, store, (n - straight) * size);
}

size_t jg_ring_write(jg_ring *r, const double *t, const void *rows, size_t n) {
    uint64_t written = current(&r->written);
    size_t waiting = jg_ring_count(r);
    if (!waiting) r->origin = written; /* so that a reader who keeps up uses the same cached memory again */
    n = jg_min(n, r->capacity - waiting);
    size_t at = place_of(r, written), straight = jg_min(n, r->capacity - at);
    copy_in(r->t, at, straight, t, n, sizeof *t);
    copy_in(r->rows, at, straight, rows, n, r->row_bytes);
    advance(&r->written, written + n);
    return n;
}

size_t jg_ring_take(jg_ring *r, double *t, void *rows, size_t n) {
    uint64_t taken = current(&r->taken);
    n = jg_min(n, jg_ring_count(r));
    if (t && n) {
        size_t at = place_of(r, taken), straight = jg_min(n, r->capacity - at);
        copy_out(r->t, at, straight, t, n, sizeof *t);
        copy_out(r->rows, at, straight, rows, n, r->row_bytes);
    }
    advance(&r->taken, taken + n);
    return n;
}

size_t jg_ring_span(jg_ring *r, double *oldest, double *newest) {
    uint64_t taken = current(&r->taken);
    size_t n = jg_ring_count(r);
    if (n) {
        *oldest = r->t[place_of(r, taken)];
        *newest = r->t[place_of(r, taken + n - 1)];
    }
    return n;
}
