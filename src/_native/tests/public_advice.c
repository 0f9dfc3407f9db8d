/* The advice on the accelerometer's rate and on GPS fixes, through the public header. */
#include <math.h>

#include "host.h"

static double rate_after(jg_rates *rates, int32_t code, double from_s, size_t rows) {
    jg_sampling advice = jg_rates_push(rates, NULL);
    for (size_t i = 0; i < rows; i++) {
        double start = from_s + 4 * (double)i, end = start + 4;
        advice = jg_rates_push(
            rates, &(jg_rows){.start = &start, .end = &end, .code = &code, .confidence = &(float){1}, .count = 1});
    }
    return advice.rate_hz;
}

static void test_a_steady_activity_is_sampled_more_slowly(void) {
    char saved[256];
    jg_error error;
    jg_rates_settings plan = jg_rates_defaults();
    jg_rates *rates = jg_rates_create(&plan, NULL), *resumed = jg_rates_create(&plan, NULL);
    CHECK(rate_after(rates, 1, 0, 7) == 25 && rate_after(rates, 1, 28, 1) == 12.5 &&
          rate_after(rates, 1, 32, 7) == 12.5);
    jg_bytes state = {saved, jg_rates_save(rates, saved, sizeof saved)};
    CHECK(jg_rates_restore(resumed, state, NULL) == JG_OK && rate_after(resumed, 1, 60, 1) == 10);
    CHECK(rate_after(resumed, 2, 64, 1) == 25); /* another activity */
    CHECK(rate_after(rates, 1, 100, 1) == 25);  /* a gap */
    CHECK(rate_after(rates, 5, 104, 30) == 25); /* extraneous */
    jg_rates_destroy(resumed);
    plan.rows = 9;
    resumed = jg_rates_create(&plan, NULL);
    CHECK(jg_rates_restore(resumed, state, &error) && says(&error, JG_BAD_STATE, "another plan"));
    plan.confirm = 10;
    CHECK(!jg_rates_create(&plan, &error) && says(&error, JG_BAD_ARGUMENT, "confirm"));
    jg_rates_destroy(rates);
    jg_rates_destroy(resumed);
}

typedef struct {
    double spent_j, off_at;
    int fixes;
} receiver;

static void live(jg_gps *gps, jg_mobility mobility, double from_s, double to_s, receiver *r) {
    const jg_gps_settings s = jg_gps_defaults();
    for (double now = from_s; now < to_s; now += 5) {
        bool fix;
        CHECK(jg_gps_advise(gps, now, mobility, r->spent_j, &fix, NULL) == JG_OK);
        if (fix) r->off_at = now + s.lag_s + (now < r->off_at ? 0 : s.lock_s);
        r->fixes += fix;
        r->spent_j += s.watts * fmin(fmax(r->off_at - now, 0), 5);
    }
}

static void test_the_gps_keeps_to_its_budget(bool paper) {
    char saved[512];
    jg_error error;
    jg_gps_settings settings = jg_gps_defaults();
    CHECK(!jg_gps_create(&settings, &error) && says(&error, JG_BAD_ARGUMENT, "duration_s"));
    settings.budget_j = 1265;
    settings.duration_s = 36000;
    settings.paper = paper;
    jg_gps *gps = jg_gps_create(&settings, NULL), *resumed = jg_gps_create(&settings, NULL);
    receiver r = {0};
    live(gps, JG_STATIONARY, 0, 7200, &r);
    CHECK(r.fixes == (paper ? 6 : 2));
    live(gps, JG_VEHICLE, 7200, 9000, &r);
    receiver other = r;
    CHECK(jg_gps_restore(resumed, (jg_bytes){saved, jg_gps_save(gps, saved, sizeof saved)}, NULL) == JG_OK);
    live(gps, JG_WALKING, 9000, 36000, &r);
    live(resumed, JG_WALKING, 9000, 36000, &other);
    CHECK(r.spent_j > 0.85 * settings.budget_j && r.spent_j <= settings.budget_j);
    CHECK(other.fixes == r.fixes && other.off_at == r.off_at);
    bool fix;
    CHECK(jg_gps_advise(gps, 0, JG_WALKING, 0, &fix, &error) && says(&error, JG_BAD_ARGUMENT, "went back"));
    jg_gps_reset(gps);
    CHECK(jg_gps_advise(gps, 0, JG_UNKNOWN, 0, &fix, NULL) == JG_OK && fix);
    jg_gps_destroy(gps);
    jg_gps_destroy(resumed);
}

void test_public_advice(void) {
    test_a_steady_activity_is_sampled_more_slowly();
    test_the_gps_keeps_to_its_budget(false);
    test_the_gps_keeps_to_its_budget(true);
}
