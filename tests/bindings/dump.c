/* dump file|memory PATH [NAME VALUE]...: as dump.cpp. */
#include "check.h"

enum { most_settings = 64 };

static void print_lines(const char* label, const char* lines) {
    CHECK(lines != NULL);
    for (const char* end; (end = strchr(lines, '\n')) != NULL; lines = end + 1) {
        fprintf(stderr, "%s: %.*s\n", label, (int)(end - lines), lines);
    }
}

int main(int argc, char** argv) {
    CHECK(argc >= 3 && argc % 2 == 1 && argc / 2 < most_settings);
    chromacomb_setting settings[most_settings] = {{NULL, NULL}};
    for (int i = 3; i < argc; i += 2) {
        settings[(i - 3) / 2] = (chromacomb_setting){argv[i], argv[i + 1]};
    }
    size_t size = 0;
    void* memory = strcmp(argv[1], "memory") == 0 ? contents_of(argv[2], &size) : NULL;
    chromacomb_video* video =
        memory != NULL ? chromacomb_open_memory(memory, size, settings) : chromacomb_open_with(argv[2], settings);
    CHECK(video != NULL);
    const int64_t count = chromacomb_frame_count(video);
    for (int64_t number = 0; number < count; ++number) {
        chromacomb_frame frame = {0};
        if (chromacomb_get_frame(video, number, &frame) != 0) {
            CHECK(strstr(chromacomb_warnings(video), chromacomb_error()) != NULL);
            break;
        }
        fwrite(frame.data, 1, frame.size, stdout);
    }
    print_lines("note", chromacomb_notes(video));
    print_lines("warning", chromacomb_warnings(video));
    chromacomb_close(video);
    free(memory);
    return EXIT_SUCCESS;
}
