/* settings_test CAPTURE VERSION: what the C interface has beyond released/, on a TBC file of four NTSC frames. */
#include "check.h"

#include <math.h>

enum { width = 910, height = 263, frames = 4 };

static void test_settings(const char* path) {
    const chromacomb_setting misspelt[] = {{"chroma_gian", "1"}, {NULL, NULL}};
    CHECK(chromacomb_open_with(path, misspelt) == NULL && said("chroma_gian"));
    const chromacomb_setting no_number[] = {{"chroma_gain", "much"}, {NULL, NULL}};
    CHECK(chromacomb_open_with(path, no_number) == NULL && said("chroma_gain") && said("much"));
    const chromacomb_setting no_value[] = {{"chroma_gain", NULL}, {NULL, NULL}};
    CHECK(chromacomb_open_with(path, no_value) == NULL && said("null"));
    CHECK(chromacomb_open_memory(NULL, 1, NULL) == NULL && chromacomb_open_fields(NULL, NULL, 1, NULL) == NULL);
    CHECK(chromacomb_notes(NULL) == NULL && chromacomb_separate(NULL, 0) == NULL);
}

static void test_fields_in_memory(const char* path, const uint16_t* samples, size_t count) {
    const chromacomb_setting settings[] = {{"system", "ntsc"}, {"decoder", "ntsc2d"}, {NULL, NULL}};
    chromacomb_video* videos[] = {chromacomb_open_with(path, settings),
                                  chromacomb_open_fields(samples, NULL, count, settings)};
    chromacomb_frame got[2] = {{0}, {0}};
    CHECK(chromacomb_get_frame(videos[0], 2, &got[0]) == 0 && chromacomb_get_frame(videos[1], 2, &got[1]) == 0);
    CHECK(checksum_of(&got[0]) == checksum_of(&got[1]));
    chromacomb_close(videos[0]);
    chromacomb_close(videos[1]);
}

static void test_measures(const char* path) {
    chromacomb_video* video = chromacomb_open_with(path, NULL);
    const chromacomb_separated* separated = chromacomb_separate(video, 1);
    CHECK(separated != NULL && separated->width == 760 && separated->height == 488);
    double luma = 0;
    double chroma = 0;
    double chroma_size = 0;
    const int count = separated->width * separated->height;
    for (int i = 0; i < count; ++i) {
        luma += separated->luma[i];
        chroma += separated->chroma[i];
        chroma_size += fabsf(separated->chroma[i]);
    }
    /* Chroma swings about 0, and luma does not. */
    CHECK(luma / count > 0.2 && fabs(chroma) / count < 0.005 && chroma_size / count > 0.02);
    CHECK(chromacomb_separate(video, frames) == NULL && said("no frame 4"));

    const chromacomb_field* field = chromacomb_measure_field(video, 3);
    CHECK(field != NULL && field->stored_index == 3 && !field->is_first && field->has_colour);
    CHECK(fabs(field->burst_level - 1) < 0.05 && field->noise < 0.001 && field->chroma_noise == -1);
    CHECK(field->tone_count == 0 && field->dropout_count == 0);
    CHECK(chromacomb_measure_field(video, 2 * frames) == NULL && said("no field 8"));
    chromacomb_close(video);
}

static void keep_checksum(const chromacomb_frame* frame, void* checksum) {
    CHECK(frame->width == 720 && frame->size == (size_t)720 * 488 * 4);
    *(unsigned*)checksum = checksum_of(frame);
}

/* Without the line that pads each second field, a TBC file is a raw signal. */
static unsigned last_received(const uint16_t* samples, const char* white) {
    const chromacomb_setting settings[] = {{"raw", "u16"},    {"rate", "14318182"},    {"decoder", "ntsc2d"},
                                           {"bt601", "true"}, {"pixels", "yuv422p10"}, {"white", white},
                                           {NULL, NULL}};
    unsigned checksum = 0;
    chromacomb_receiver* receiver = chromacomb_receiver_new_with(settings, keep_checksum, &checksum);
    CHECK(receiver != NULL && chromacomb_receiver_notes(receiver) == NULL && said("not found a signal"));
    for (size_t frame = 0; frame < frames; ++frame) {
        CHECK(chromacomb_push(receiver, samples + frame * 2 * height * width, (2 * height - 1) * width) == 0);
    }
    CHECK(chromacomb_finish(receiver) == 0 && checksum != 0);
    CHECK(strcmp(chromacomb_receiver_notes(receiver), "the signal is ntsc\n") == 0);
    chromacomb_receiver_free(receiver);
    return checksum;
}

int main(int argc, char** argv) {
    CHECK(argc == 3 && strcmp(chromacomb_version(), argv[2]) == 0);
    size_t size = 0;
    uint16_t* samples = contents_of(argv[1], &size);
    test_settings(argv[1]);
    test_fields_in_memory(argv[1], samples, size / sizeof(uint16_t));
    test_measures(argv[1]);
    CHECK(last_received(samples, "51200") != last_received(samples, "60000"));
    CHECK(chromacomb_receiver_new_with(NULL, keep_checksum, NULL) == NULL && said("raw format"));
    free(samples);
    return EXIT_SUCCESS;
}
