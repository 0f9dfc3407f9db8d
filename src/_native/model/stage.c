#include "model/stage.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "model/gaussians.h"
#include "model/lookup.h"

#define SHARES_WITHIN 1.1e-3 /* of summing to 1 */
enum { NAME_BYTES = 32 };

static const char *numbered(char name[NAME_BYTES], const char *before, size_t number, const char *after) {
    snprintf(name, NAME_BYTES, "%s%u%s", before, (unsigned)number, after);
    return name;
}

static bool are_shares(const float *share, size_t count) {
    double total = 0;
    for (size_t i = 0; i < count; i++) total += share[i] >= 0 ? share[i] : NAN;
    return fabs(total - 1) <= SHARES_WITHIN;
}

static bool comes_after(int32_t child, size_t node, size_t nodes) {
    return child > 0 && (size_t)child > node && (size_t)child < nodes;
}

static bool read_tree(const jg_lookup *in, jg_classifier *c) {
    jg_tree *tree = &c->tree;
    size_t nodes = JG_ANY_SIDE;
    bool found = (tree->input = jg_find_array(in, "input", JG_INTS, 1, &nodes)) &&
                 (tree->left = jg_find_vector(in, "left", JG_INTS, nodes)) &&
                 (tree->right = jg_find_vector(in, "right", JG_INTS, nodes)) &&
                 (tree->threshold = jg_find_vector(in, "threshold", JG_FLOATS, nodes)) &&
                 (tree->share = jg_find_array(in, "share", JG_FLOATS, 2, (size_t[]){nodes, c->outputs}));
    if (!found) return false;
    for (size_t node = 0; node < nodes; node++) {
        int32_t input = tree->input[node];
        if (input < -1 || input >= (int32_t)c->inputs)
            return JG_REFUSE(in, "a tree node tests an input that does not exist");
        if (input >= 0 && !(comes_after(tree->left[node], node, nodes) && comes_after(tree->right[node], node, nodes)))
            return JG_REFUSE(in, "a tree node's child does not come after it");
        if (!are_shares(tree->share + node * c->outputs, c->outputs))
            return JG_REFUSE(in, "a tree node's shares do not sum to 1");
    }
    return true;
}

static bool check_whiteners(const jg_lookup *in, const jg_gaussian_source *s) {
    for (size_t component = 0; component < s->count; component++)
        for (size_t row = 0; row < s->inputs; row++) {
            if (!(jg_whitener_diagonal(s, component, row) > 0)) return JG_REFUSE(in, "a covariance is not positive");
            for (size_t column = 0; s->full && column < row; column++)
                if (s->whitener[(component * s->inputs + row) * s->inputs + column] != 0)
                    return JG_REFUSE(in, "a whitener is not upper-triangular");
        }
    return true;
}

static bool read_components(const jg_lookup *in, size_t count, jg_arena *arena, jg_classifier *c) {
    const int32_t *components = jg_find_vector(in, "components", JG_INTS, c->outputs - 1);
    if (!components) return false;
    int32_t *first = jg_arena_take(arena, c->outputs * sizeof *first), total = 0;
    for (size_t m = 0; m + 1 < c->outputs; m++) {
        if (components[m] < 1 || components[m] > JG_MAX_WIDTH) return JG_REFUSE(in, "the components are miscounted");
        total += components[m];
        if (first) first[m + 1] = total;
    }
    c->mixtures.first = first;
    return (size_t)total == count || JG_REFUSE(in, "the components are miscounted");
}

static bool read_mixtures(const jg_lookup *in, jg_arena *arena, jg_classifier *c) {
    jg_gaussian_source s = {.count = JG_ANY_SIDE, .inputs = c->inputs};
    if (!(s.log_weight = jg_find_array(in, "log_weight", JG_FLOATS, 1, &s.count))) return false;
    if (s.count > JG_MAX_WIDTH) return JG_REFUSE(in, "there are over %d mixture components", JG_MAX_WIDTH);
    jg_record whitener;
    s.full = jg_records_find(in->records, in->prefix, "whitener", &whitener) && whitener.rank == 3;
    size_t shape[] = {s.count, s.inputs, s.inputs};
    bool found = read_components(in, s.count, arena, c) &&
                 (c->mixtures.cutoff = jg_find_vector(in, "cutoff", JG_FLOATS, c->outputs - 1)) &&
                 (s.mean = jg_find_array(in, "mean", JG_FLOATS, 2, shape)) &&
                 (s.whitener = jg_find_array(in, "whitener", JG_FLOATS, s.full ? 3 : 2, shape));
    if (!found || !check_whiteners(in, &s)) return false;
    c->gaussians = jg_pack_gaussians(&s, arena);
    return true;
}

/* Reads the points `name` as Gaussians of one width, and returns how many there are, or 0 if it fails. */
static size_t read_points(const jg_lookup *in, const char *name, float whitener, jg_arena *arena, jg_classifier *c) {
    size_t shape[] = {JG_ANY_SIDE, c->inputs};
    const float *points = jg_find_array(in, name, JG_FLOATS, 2, shape);
    if (!points) return 0;
    if (shape[0] > JG_MAX_WIDTH) return JG_REFUSE(in, "there are over %d %s", JG_MAX_WIDTH, name);
    jg_gaussian_source s = {.count = shape[0], .inputs = c->inputs, .mean = points, .common_whitener = whitener};
    c->gaussians = jg_pack_gaussians(&s, arena);
    return s.count;
}

static size_t read_centres(const jg_lookup *in, jg_arena *arena, jg_classifier *c) {
    const float *gamma = jg_find_vector(in, "gamma", JG_FLOATS, 1);
    if (!gamma) return 0;
    if (!(*gamma > 0)) return JG_REFUSE(in, "gamma is not positive");
    return read_points(in, "centres", sqrtf(2 * *gamma), arena, c);
}

static bool read_network(const jg_lookup *in, jg_arena *arena, jg_classifier *c) {
    jg_network *net = &c->network;
    char name[NAME_BYTES];
    size_t width = jg_has(in, "centres") ? read_centres(in, arena, c) : c->inputs;
    if (!width) return false;
    while (net->layers <= JG_MAX_LAYERS && jg_has(in, numbered(name, "weight", net->layers, ""))) net->layers++;
    if (net->layers < 1 || net->layers > JG_MAX_LAYERS)
        return JG_REFUSE(in, "a network must have 1 to %d layers", JG_MAX_LAYERS);
    for (size_t i = 0; i < net->layers; i++) {
        jg_layer *layer = &net->layer[i];
        size_t shape[] = {width, JG_ANY_SIDE};
        layer->inputs = width;
        layer->weight = jg_find_array(in, numbered(name, "weight", i, ""), JG_PADDED, 2, shape);
        if (!layer->weight) return false;
        width = shape[1];
        if (width > JG_MAX_WIDTH) return JG_REFUSE(in, "a layer is over %d wide", JG_MAX_WIDTH);
        layer->bias = jg_find_vector(in, numbered(name, "bias", i, ""), JG_PADDED, width);
        if (!layer->bias) return false;
        layer->width = jg_whole_vectors(width);
        layer->rectified = i + 1 < net->layers;
    }
    return width == c->outputs || JG_REFUSE(in, "the last layer does not match the outputs");
}

static bool are_under(const int32_t *index, size_t count, size_t limit) {
    for (size_t i = 0; i < count; i++)
        if (index[i] < 0 || (size_t)index[i] >= limit) return false;
    return true;
}

static bool read_neighbours(const jg_lookup *in, jg_arena *arena, jg_classifier *c) {
    jg_neighbours *near = &c->neighbours;
    const int32_t *k;
    bool found = (near->examples = read_points(in, "examples", 1, arena, c)) &&
                 (near->output = jg_find_vector(in, "output", JG_INTS, near->examples)) &&
                 (k = jg_find_vector(in, "k", JG_INTS, 1));
    if (!found) return false;
    if (!are_under(near->output, near->examples, c->outputs))
        return JG_REFUSE(in, "an example has an output that does not exist");
    int most = (int)jg_min(near->examples, JG_MAX_NEIGHBOURS);
    if (*k < 1 || *k > most) return JG_REFUSE(in, "k must be from 1 to %d", most);
    near->k = (size_t)*k;
    return true;
}

size_t jg_feature_column(jg_feature_names features, const char *name, size_t hint) {
    for (size_t tried = 0; tried < features.count; tried++) {
        size_t column = (hint + tried) % features.count;
        if (!strcmp(features.name[column], name)) return column;
    }
    return features.count;
}

static bool read_inputs(const jg_lookup *in, jg_feature_names features, jg_arena *arena, jg_classifier *c) {
    const char *name = jg_find_texts(in, "inputs", &c->inputs);
    if (!name || c->inputs > JG_MAX_INPUTS)
        return JG_REFUSE(in, "a classifier must have 1 to %d inputs", JG_MAX_INPUTS);
    jg_column *columns = jg_arena_take(arena, c->inputs * sizeof *columns);
    c->column = columns;
    for (size_t i = 0, column = 0; features.name && i < c->inputs; i++, name = jg_next_text(name)) {
        column = jg_feature_column(features, name, column);
        if (column == features.count)
            return JG_REFUSE(in, "the model reads features that are not on offer: %.80s", name);
        if (columns) columns[i].at = (uint16_t)column;
    }
    for (size_t i = c->inputs; columns && i--;) {
        bool goes_on = i + 1 < c->inputs && columns[i + 1].at == columns[i].at + 1;
        columns[i].run = (uint16_t)(goes_on ? columns[i + 1].run + 1 : 1);
    }
    return true;
}

static bool read_outputs(const jg_lookup *in, jg_classifier *c) {
    if (c->labels < 1 || c->labels > JG_MAX_LABELS)
        return JG_REFUSE(in, "a classifier must have 1 to %d labels", JG_MAX_LABELS);
    c->label = jg_find_array(in, "outputs", JG_INTS, 1, &c->outputs);
    if (!c->label || c->outputs < 2 || c->outputs > JG_MAX_OUTPUTS)
        return JG_REFUSE(in, "a classifier must have 2 to %d outputs", JG_MAX_OUTPUTS);
    return are_under(c->label, c->outputs, c->labels + 1) || JG_REFUSE(in, "a stage gives a label that is not listed");
}

static bool read_scaling(const jg_lookup *in, jg_classifier *c) {
    bool found = (c->logged = jg_find_vector(in, "logged", JG_INTS, c->inputs)) &&
                 (c->offset = jg_find_vector(in, "offset", JG_FLOATS, c->inputs)) &&
                 (c->scale = jg_find_vector(in, "scale", JG_FLOATS, c->inputs));
    for (size_t i = 0; found && i < c->inputs; i++) c->any_logged |= c->logged[i] != 0;
    return found;
}

bool jg_has_stage(jg_bytes records, size_t number) {
    char prefix[NAME_BYTES];
    return jg_has(&(jg_lookup){records, numbered(prefix, "stage", number, "."), NULL}, "kind");
}

bool jg_read_stage(jg_bytes records, size_t number, size_t labels, jg_feature_names features, jg_arena *arena,
                   jg_classifier *c, jg_error *error) {
    static const char *const kinds[] = {
        [JG_TREE] = "tree", [JG_MIXTURES] = "mixtures", [JG_NETWORK] = "network", [JG_NEIGHBOURS] = "neighbours"};
    char prefixes[2][NAME_BYTES];
    jg_lookup stage = {records, numbered(prefixes[0], "stage", number, "."), error};
    jg_lookup arrays = {records, numbered(prefixes[1], "", number, "."), error};
    int kind;
    if (!jg_find_choice(&stage, "kind", kinds, JG_COUNT(kinds), &kind)) return false;
    *c = (jg_classifier){.kind = (jg_classifier_kind)kind, .outputs = JG_ANY_SIDE, .labels = labels};
    if (!read_inputs(&stage, features, arena, c) || !read_outputs(&stage, c) || !read_scaling(&arrays, c)) return false;
    if (kind == JG_TREE) return read_tree(&arrays, c);
    if (kind == JG_MIXTURES) return read_mixtures(&arrays, arena, c);
    return kind == JG_NETWORK ? read_network(&arrays, arena, c) : read_neighbours(&arrays, arena, c);
}
