/* The library touches no byte past the structs that a program built with the released header gives it. */
#define _DEFAULT_SOURCE /* For mmap. */
#include "../check.h"

#include <sys/mman.h>
#include <unistd.h>

/* Zeros, followed by a page that cannot be touched. */
static void* fenced(size_t size) {
    const size_t page = (size_t)sysconf(_SC_PAGESIZE);
    char* pages = mmap(NULL, 2 * page, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    CHECK(pages != MAP_FAILED && mprotect(pages + page, page, PROT_NONE) == 0);
    return pages + page - size;
}

int main(int argc, char** argv) {
    CHECK(argc == 2);
    chromacomb_options* options = fenced(sizeof(chromacomb_options));
    chromacomb_frame* frame = fenced(sizeof(chromacomb_frame));
    *options = (chromacomb_options){"ntsc2d", "gray16", "ntsc-j", "", 0, 1, 1, 0};
    chromacomb_video* video = chromacomb_open(argv[1], options);
    CHECK(video != NULL && chromacomb_get_frame(video, 0, frame) == 0);
    CHECK(frame->width == 760 && frame->height == 488 && frame->size == (size_t)760 * 488 * 2);
    CHECK(strcmp(frame->system, "ntsc-j") == 0 && frame->rate_numerator == 30000 && frame->rate_denominator == 1001);
    chromacomb_close(video);
    return EXIT_SUCCESS;
}
