/* Firmware that labels sounds, from 16-bit mono at 8 kHz, 16 ms at a time. */
#include <stdio.h>
#include <stdlib.h>

#include <jigsaw.h>

#include "board.h"

static char model_memory[1700], sound_memory[81000];
static int16_t samples[128];
static double start[JG_ROOM_FOR_ROWS], end[JG_ROOM_FOR_ROWS];
static int32_t code[JG_ROOM_FOR_ROWS];
static float confidence[JG_ROOM_FOR_ROWS];
static jg_error error;

static void stop(void) {
    puts(error.message);
    exit(1);
}

int main(void) {
    board_start();
    jg_sound_settings settings = jg_sound_defaults();
    jg_model *model = jg_model_init(model_memory, sizeof model_memory, jg_shipped_model(MODEL), NULL, &error);
    jg_sound *sound = model ? jg_sound_init(sound_memory, sizeof sound_memory, model, &settings, &error) : NULL;
    if (!sound) stop();

    jg_rows rows = {.start = start, .end = end, .code = code, .confidence = confidence, .capacity = JG_ROOM_FOR_ROWS};
    jg_sound_results results = {.rows = &rows};
    jg_pcm pcm = {.values = samples, .channels = 1, .is_int16 = true};
    do {
        pcm.length = board_read(samples, sizeof samples) / sizeof *samples;
        board_begin_work();
        jg_status status =
            pcm.length ? jg_sound_push(sound, pcm, &results, &error) : jg_sound_finish(sound, &results, &error);
        board_end_work();
        if (status != JG_OK) stop();
        for (size_t i = 0; i < rows.count; i++)
            printf("row,%.2f,%s,%.4f\n", start[i], jg_model_label(model, code[i]), (double)confidence[i]);
    } while (pcm.length);
    exit(!board_report());
}
