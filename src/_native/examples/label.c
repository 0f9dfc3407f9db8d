/* jigsaw-label MODEL: reads lines of t,x,y,z (seconds and g), and prints a line of start,end,label for each frame.
 * MODEL is a motion model's file, or the name of one that was compiled in, such as motion-default. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <jigsaw.h>

enum { ROOM = 2048 }; /* rows; a model with 4 s frames needs only JG_ROOM_FOR_ROWS */

static void stop(const char *where, const char *why) {
    fprintf(stderr, "jigsaw-label: %s: %s\n", where, why);
    exit(2);
}

static jg_bytes read_file(const char *path) {
    FILE *file = fopen(path, "rb");
    long length = file && fgetc(file) != EOF && !fseek(file, 0, SEEK_END) ? ftell(file) : -1;
    void *data = length > 0 ? malloc((size_t)length) : NULL;
    if (!data || fseek(file, 0, SEEK_SET) || !fread(data, (size_t)length, 1, file)) stop(path, "cannot read a model");
    fclose(file);
    return (jg_bytes){data, (size_t)length};
}

static void print_rows(const jg_model *model, const jg_rows *rows) {
    for (size_t i = 0; i < rows->count; i++)
        printf("%.6f,%.6f,%s\n", rows->start[i], rows->end[i], jg_model_label(model, rows->code[i]));
    if (rows->count && fflush(stdout)) stop("the output", "cannot write it");
}

int main(int argc, char **argv) {
    if (argc != 2) stop("usage", "jigsaw-label MODEL <samples.csv");
    jg_error error;
    jg_bytes shipped = jg_shipped_model(argv[1]), file = shipped.length ? shipped : read_file(argv[1]);
    jg_model *model = jg_model_create(file, NULL, &error);
    jg_motion_settings settings = jg_motion_defaults();
    jg_motion *motion = model ? jg_motion_create(model, &settings, &error) : NULL;
    if (!motion) stop(argv[1], error.message);

    static double start[ROOM], end[ROOM];
    static int32_t code[ROOM];
    static float confidence[ROOM];
    jg_rows rows = {.start = start, .end = end, .code = code, .confidence = confidence, .capacity = ROOM};
    jg_motion_results results = {.rows = &rows};

    char line[1024], where[32];
    for (unsigned long number = 1; fgets(line, sizeof line, stdin); number++) {
        double t, x, y, z;
        bool is_sample = sscanf(line, "%lf ,%lf ,%lf ,%lf", &t, &x, &y, &z) == 4;
        if (!is_sample && (number == 1 || !line[strspn(line, " \r\n")])) continue; /* a header, or a blank line */
        if (!is_sample || jg_motion_push(motion, (float[]){(float)x, (float)y, (float)z}, &t, 1, &results, &error)) {
            snprintf(where, sizeof where, "line %lu", number);
            stop(where, is_sample ? error.message : "it is not t,x,y,z");
        }
        print_rows(model, &rows);
    }
    if (jg_motion_finish(motion, NULL, NULL, 0, &results, &error)) stop("the input", error.message);
    print_rows(model, &rows);

    jg_motion_destroy(motion);
    jg_model_destroy(model);
    if (!shipped.length) free((void *)file.data);
    return 0;
}
