/* Says how slowly the accelerometer may be sampled while an activity lasts (Vo, Hoang and Choi, section IV). */
#include <math.h>
#include <string.h>

#include "common/archive.h"
#include "common/arena.h"
#include "common/base.h"
#include "common/checksum.h"

#define KIND "RATE"
#define LONGEST_PAUSE_S 4.0 /* between two rows; after more, the activity may be any */
enum { NO_ACTIVITY = -1, MOST_ROWS = 10000, MOST_STEPS = 1000000 };

struct jg_rates {
    jg_rates_settings plan;
    int32_t *recent; /* a ring of plan.rows codes */
    size_t oldest, held;
    size_t run; /* how many of the newest are alike */
    int32_t steady;
    uint64_t steady_rows;
    bool is_sure;
    double end; /* of the last row, or NAN */
};

jg_rates_settings jg_rates_defaults(void) {
    /* Each rate divides 50 Hz, so a sensor that only skips samples still spaces them evenly. */
    static const jg_rate_step steps[] = {
        {0, {12.5, 0}}, {0, {10, 0}},   {1, {12.5, 0}}, {1, {10, 0}},   {2, {12.5, 0}},
        {2, {10, 0}},   {3, {12.5, 0}}, {3, {10, 0}},   {4, {12.5, 0}}, {4, {10, 0}},
    };
    return (jg_rates_settings){
        .unsure = {25, 0}, .steps = steps, .step_count = JG_COUNT(steps), .rows = 8, .confirm = 1};
}

static bool check_settings(const jg_rates_settings *s, jg_error *error) {
    if (!s || (s->step_count && !s->steps))
        return jg_fail(error, JG_BAD_ARGUMENT, "the settings or their steps are NULL");
    bool fits = jg_check_range("rows", (double)s->rows, 1, MOST_ROWS, error) &&
                jg_check_range("confirm", (double)s->confirm, 1, (double)s->rows, error) &&
                jg_check_range("min_confidence", s->min_confidence, 0, 1, error) &&
                jg_check_range("step_count", (double)s->step_count, 0, MOST_STEPS, error) &&
                jg_check_range("rate_hz", s->unsure.rate_hz, 1, 1e5, error);
    for (size_t i = 0; fits && i < s->step_count; i++)
        fits = jg_check_range("rate_hz", s->steps[i].sampling.rate_hz, 1, 1e5, error);
    return fits;
}

static jg_rates *lay_out(const jg_rates_settings *s, jg_arena *arena) {
    jg_rates *r = jg_arena_take(arena, sizeof *r);
    int32_t *recent = jg_arena_take(arena, s->rows * sizeof *recent);
    jg_rate_step *steps = jg_arena_take(arena, s->step_count * sizeof *steps);
    if (!r) return NULL;
    for (size_t i = 0; i < s->step_count; i++) steps[i] = s->steps[i];
    r->plan = *s;
    r->plan.steps = steps;
    r->recent = recent;
    jg_rates_reset(r);
    return r;
}

size_t jg_rates_size(const jg_rates_settings *settings) {
    jg_arena measured = {0};
    if (check_settings(settings, NULL)) lay_out(settings, &measured);
    return jg_arena_size(&measured);
}

jg_rates *jg_rates_init(void *memory, size_t size, const jg_rates_settings *settings, jg_error *error) {
    jg_arena arena;
    bool is_open =
        check_settings(settings, error) && jg_arena_open(&arena, memory, size, jg_rates_size(settings), error);
    return is_open ? lay_out(settings, &arena) : NULL;
}

void jg_rates_reset(jg_rates *r) { *r = (jg_rates){.plan = r->plan, .recent = r->recent, .end = NAN}; }

/* Counted from the oldest. */
static int32_t *row_at(const jg_rates *r, size_t index) {
    size_t at = r->oldest + index;
    return &r->recent[at < r->plan.rows ? at : at - r->plan.rows];
}

static size_t count_from(const jg_rates *r, size_t first, int32_t code) {
    size_t count = 0;
    for (size_t i = first; i < r->held; i++) count += *row_at(r, i) == code;
    return count;
}

/* Of codes that are equally common, the one that came first. */
static int32_t commonest(const jg_rates *r) {
    if (2 * r->run > r->held) return *row_at(r, r->held - 1);
    int32_t best = NO_ACTIVITY;
    for (size_t first = 0, most = 0; most < r->held - first; first++) {
        if (first && *row_at(r, first) == *row_at(r, first - 1)) continue;
        size_t count = count_from(r, first, *row_at(r, first));
        if (count <= most) continue;
        best = *row_at(r, first);
        most = count;
    }
    return best;
}

static void observe(jg_rates *r, int32_t code) {
    const jg_rates_settings *plan = &r->plan;
    r->run = r->held && *row_at(r, r->held - 1) == code ? jg_min(r->run + 1, plan->rows) : 1;
    if (r->held < plan->rows) r->held++;
    else r->oldest = (size_t)(row_at(r, 1) - r->recent);
    *row_at(r, r->held - 1) = code;
    if (r->held < plan->rows) return;
    int32_t usual = commonest(r);
    if (2 * count_from(r, r->held - plan->confirm, usual) <= plan->confirm) {
        jg_rates_reset(r);
        return;
    }
    r->steady_rows = r->is_sure && usual == r->steady ? r->steady_rows + 1 : 0;
    r->steady = usual;
    r->is_sure = true;
}

static jg_sampling advice(const jg_rates *r) {
    jg_sampling sampling = r->plan.unsure;
    uint64_t due_at = 0;
    for (size_t i = 0; r->is_sure && i < r->plan.step_count && due_at <= r->steady_rows; i++) {
        if (r->plan.steps[i].code != r->steady) continue;
        sampling = r->plan.steps[i].sampling;
        due_at += r->plan.rows;
    }
    return sampling;
}

jg_sampling jg_rates_push(jg_rates *r, const jg_rows *rows) {
    for (size_t i = 0; rows && i < rows->count; i++) {
        if (rows->start && fabs(rows->start[i] - r->end) > LONGEST_PAUSE_S) jg_rates_reset(r);
        observe(r, !rows->start || rows->confidence[i] >= r->plan.min_confidence ? rows->code[i] : NO_ACTIVITY);
        if (rows->start) r->end = rows->end[i];
    }
    return advice(r);
}

static uint32_t checksum_of(const jg_rates_settings *plan) {
    double head[] = {plan->unsure.rate_hz, (double)plan->unsure.stage, (double)plan->rows, (double)plan->confirm,
                     plan->min_confidence};
    uint32_t checksum = jg_crc32(0, head, sizeof head);
    for (const jg_rate_step *step = plan->steps; step < plan->steps + plan->step_count; step++) {
        double numbers[] = {step->code, step->sampling.rate_hz, (double)step->sampling.stage};
        checksum = jg_crc32(checksum, numbers, sizeof numbers);
    }
    return checksum;
}

static void rates_fields(jg_archive *a, void *object) {
    jg_rates *r = object;
    jg_match_checksum(a, "plan of rates", checksum_of(&r->plan));
    jg_pass_size(a, &r->held, r->plan.rows);
    jg_pass_size(a, &r->run, r->held);
    for (size_t i = 0; i < r->held; i++) JG_PASS(a, *row_at(r, i));
    JG_PASS(a, r->steady);
    jg_pass_count(a, &r->steady_rows);
    jg_pass_bool(a, &r->is_sure);
    JG_PASS(a, r->end);
}

size_t jg_rates_save(const jg_rates *r, void *out, size_t capacity) {
    return jg_archive_save(KIND, rates_fields, r, out, capacity);
}

jg_status jg_rates_restore(jg_rates *r, jg_bytes saved, jg_error *error) {
    jg_rates_reset(r);
    if (jg_archive_restore(KIND, rates_fields, r, saved, error)) return JG_OK;
    jg_rates_reset(r);
    return JG_BAD_STATE;
}
