/* interface_test CAPTURE: the C interface, on a TBC file of four NTSC frames. */
#include <chromacomb.h>

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { width = 910, height = 263, frames = 4 };

static void check(int is_true, const char* text) {
    if (!is_true) {
        fprintf(stderr, "FAILED: %s; the last error is: %s\n", text, chromacomb_error());
        exit(EXIT_FAILURE);
    }
}
#define CHECK(condition) check(condition, #condition)

static int said(const char* text) { return strstr(chromacomb_error(), text) != NULL; }

static unsigned checksum_of(const chromacomb_frame* frame) {
    unsigned sum = 0;
    for (size_t i = 0; i < frame->size; ++i) {
        sum = sum * 31 + ((const unsigned char*)frame->data)[i];
    }
    return sum;
}

static void test_capture(const char* path) {
    const chromacomb_options options = {.decoder = "ntsc3d", .pixels = "yuv444"};
    chromacomb_video* video = chromacomb_open(path, &options);
    CHECK(video != NULL);
    CHECK(chromacomb_frame_count(video) == frames);
    CHECK(strcmp(chromacomb_warnings(video), "") == 0);
    chromacomb_frame frame = {0};
    unsigned in_order[frames];
    for (int number = 0; number < frames; ++number) {
        CHECK(chromacomb_get_frame(video, number, &frame) == 0);
        in_order[number] = checksum_of(&frame);
    }
    CHECK(frame.size == (size_t)760 * 488 * 6 && strcmp(frame.system, "ntsc") == 0 && frame.rate_denominator == 1001);
    CHECK(in_order[1] != in_order[2]);
    CHECK(chromacomb_get_frame(video, 1, &frame) == 0 && checksum_of(&frame) == in_order[1]);
    CHECK(chromacomb_get_frame(video, frames, &frame) == -1 && said("no frame 4"));
    CHECK(chromacomb_get_frame(video, -1, &frame) == -1 && said("negative"));
    CHECK(chromacomb_get_frame(video, 0, NULL) == -1 && said("null"));
    chromacomb_close(video);

    const chromacomb_options for_pal = {.decoder = "pal2d"};
    CHECK(chromacomb_open(path, &for_pal) == NULL && said("cannot decode ntsc"));
    CHECK(chromacomb_open("none.tbc", NULL) == NULL && said("none.tbc"));
    CHECK(chromacomb_open(NULL, NULL) == NULL && chromacomb_frame_count(NULL) == -1);
    chromacomb_close(NULL);
}

static void count_frame(const chromacomb_frame* frame, void* count) {
    CHECK(frame->width == 760 && frame->height == 244 && frame->size == (size_t)760 * 244 * 4);
    ++*(int*)count;
}

/* Without the line that pads each second field, a TBC file is a raw signal. */
static void test_receiver(const char* path) {
    chromacomb_options options = {.decoder = "ntsc2d", .pixels = "rgba", .raw_format = "u16", .progressive = 1};
    int count = 0;
    CHECK(chromacomb_receiver_new(&options, count_frame, &count) == NULL && said("sample rate"));
    options.sample_rate = 14318182;
    chromacomb_receiver* receiver = chromacomb_receiver_new(&options, count_frame, &count);
    CHECK(receiver != NULL);
    CHECK(chromacomb_receiver_warnings(receiver) == NULL && said("not found a signal"));
    FILE* file = fopen(path, "rb");
    CHECK(file != NULL);
    uint16_t line[width];
    for (int number = 1; fread(line, sizeof(line), 1, file) == 1; ++number) {
        CHECK(number % (2 * height) == 0 || chromacomb_push(receiver, line, width) == 0);
    }
    fclose(file);
    CHECK(chromacomb_finish(receiver) == 0 && count == 2 * frames);
    CHECK(strcmp(chromacomb_receiver_warnings(receiver), "") == 0);
    chromacomb_receiver_free(receiver);
}

int main(int argc, char** argv) {
    CHECK(argc == 2);
    test_capture(argv[1]);
    test_receiver(argv[1]);
    puts("The C interface works");
    return EXIT_SUCCESS;
}
