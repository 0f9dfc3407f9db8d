#include "gps/habits.h"

#include <math.h>

#define MINUTE_S 60.0
#define PRIOR_MINUTES 600.0 /* what is learnt outweighs the table once there is more of it than this */
#define FEWEST_SQUARINGS 10

/* Table 10 of Lu et al. in per cent, weekdays then weekends, with running added to cycling. */
static const double table_10[2][JG_MOBILITY] = {{77.3, 10.5, 0.6 + 0.4, 11.2}, {38.1, 37.7, 1.8 + 0.1, 22.3}};
/* Assumed: the mean minutes of unbroken walking, cycling and riding, each ending in a stop. */
static const double bout_minutes[JG_MOBILITY] = {0, 5, 10, 15};

static double sum_of(const double row[JG_MOBILITY]) { return row[0] + row[1] + row[2] + row[3]; }

jg_chain jg_habit_rates(const double counts[JG_MOBILITY][JG_MOBILITY], bool weekend) {
    double minutes[JG_MOBILITY];
    jg_chain chain = {{{0}}};
    for (int m = 0; m < JG_MOBILITY; m++) minutes[m] = table_10[weekend][m] / sum_of(table_10[weekend]) * PRIOR_MINUTES;
    for (int m = 1; m < JG_MOBILITY; m++) chain.at[0][m] = chain.at[m][0] = minutes[m] / bout_minutes[m];
    for (int m = 0; m < JG_MOBILITY; m++) {
        double *row = chain.at[m];
        row[m] = minutes[m] - sum_of(row);
        for (int next = 0; next < JG_MOBILITY; next++) row[next] += counts[m][next];
        double total = sum_of(row);
        for (int next = 0; next < JG_MOBILITY; next++) row[next] = (row[next] / total - (next == m)) / MINUTE_S;
    }
    return chain;
}

/* The state reduction of Grassmann, Taksar and Heyman, which subtracts nothing. Every level can lead to rest. */
void jg_habit_shares(const jg_chain *rates, double share[JG_MOBILITY]) {
    jg_chain c = *rates;
    for (int last = JG_MOBILITY - 1; last > 0; last--) {
        double leaving = 0;
        for (int to = 0; to < last; to++) leaving += c.at[last][to];
        for (int from = 0; from < last; from++) {
            c.at[from][last] /= leaving;
            for (int to = 0; to < last; to++) c.at[from][to] += c.at[from][last] * c.at[last][to];
        }
    }
    for (int m = 0; m < JG_MOBILITY; m++) {
        share[m] = m == 0;
        for (int from = 0; from < m; from++) share[m] += share[from] * c.at[from][m];
    }
    double total = sum_of(share);
    for (int m = 0; m < JG_MOBILITY; m++) share[m] /= total;
}

static jg_chain squared(const jg_chain *c) {
    jg_chain product = {{{0}}};
    for (int from = 0; from < JG_MOBILITY; from++)
        for (int by = 0; by < JG_MOBILITY; by++)
            for (int to = 0; to < JG_MOBILITY; to++) product.at[from][to] += c->at[from][by] * c->at[by][to];
    return product;
}

/* The matrix exponential, by squaring one short step. */
void jg_habit_transitions(jg_chain *chains, size_t count, double seconds) {
    double fastest = 0;
    for (size_t i = 0; i < count; i++)
        for (int m = 0; m < JG_MOBILITY; m++) fastest = fmax(fastest, -chains[i].at[m][m]);
    int squarings = FEWEST_SQUARINGS + (int)log2(1 + fastest * seconds);
    double step_s = ldexp(seconds, -squarings);
    for (jg_chain *c = chains; c < chains + count; c++) {
        for (int from = 0; from < JG_MOBILITY; from++)
            for (int to = 0; to < JG_MOBILITY; to++) c->at[from][to] = (from == to) + c->at[from][to] * step_s;
        for (int i = 0; i < squarings; i++) *c = squared(c);
    }
}
