/* Firmware that labels activities and counts steps, from floats x, y, z in g at 50 Hz, one sample at a time. */
#include <stdio.h>
#include <stdlib.h>

#include <jigsaw.h>

#include "board.h"

static char model_memory[1000], motion_memory[20500];
static double start[JG_ROOM_FOR_ROWS], end[JG_ROOM_FOR_ROWS], step_time[JG_ROOM_FOR_STEPS];
static int32_t code[JG_ROOM_FOR_ROWS];
static float confidence[JG_ROOM_FOR_ROWS], cadence[JG_ROOM_FOR_STEPS];
static jg_error error;

static void stop(void) {
    puts(error.message);
    exit(1);
}

int main(void) {
    board_start();
    jg_motion_settings settings = jg_motion_defaults();
    settings.rate_hz = 50;
    jg_model *model = jg_model_init(model_memory, sizeof model_memory, jg_shipped_model(MODEL), NULL, &error);
    jg_motion *motion = model ? jg_motion_init(motion_memory, sizeof motion_memory, model, &settings, &error) : NULL;
    if (!motion) stop();

    jg_rows rows = {.start = start, .end = end, .code = code, .confidence = confidence, .capacity = JG_ROOM_FOR_ROWS};
    jg_step_rows steps = {.time = step_time, .cadence = cadence, .capacity = JG_ROOM_FOR_STEPS};
    jg_motion_results results = {.rows = &rows, .steps = &steps};
    for (bool has_sample = true; has_sample;) {
        float xyz[3];
        has_sample = board_read(xyz, sizeof xyz) == sizeof xyz;
        board_begin_work();
        jg_status status = has_sample ? jg_motion_push(motion, xyz, NULL, 1, &results, &error)
                                      : jg_motion_finish(motion, NULL, NULL, 0, &results, &error);
        board_end_work();
        if (status != JG_OK) stop();
        for (size_t i = 0; i < rows.count; i++)
            printf("row,%.2f,%s,%.4f\n", start[i], jg_model_label(model, code[i]), (double)confidence[i]);
        for (size_t i = 0; i < steps.count; i++) printf("step,%.3f\n", step_time[i]);
    }
    exit(!board_report());
}
