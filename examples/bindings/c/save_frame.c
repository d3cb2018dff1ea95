/* save_frame CAPTURE NUMBER OUTPUT.ppm: writes one frame of a capture as a picture. */
#include <chromacomb.h>

#include <stdio.h>
#include <stdlib.h>

int main(int argc, char** argv) {
    if (argc != 4) {
        fputs("usage: save_frame CAPTURE NUMBER OUTPUT.ppm\n", stderr);
        return EXIT_FAILURE;
    }
    const chromacomb_setting settings[] = {{"decoder", "best"}, {"pixels", "rgb24"}, {NULL, NULL}};
    chromacomb_video* video = chromacomb_open_with(argv[1], settings);
    chromacomb_frame frame;
    if (video == NULL || chromacomb_get_frame(video, atoll(argv[2]), &frame) != 0) {
        fprintf(stderr, "%s\n", chromacomb_error());
        chromacomb_close(video);
        return EXIT_FAILURE;
    }
    FILE* picture = fopen(argv[3], "wb");
    const int is_written = picture != NULL && fprintf(picture, "P6\n%d %d\n255\n", frame.width, frame.height) > 0 &&
                           fwrite(frame.data, 1, frame.size, picture) == frame.size && fclose(picture) == 0;
    if (!is_written) {
        perror(argv[3]);
    }
    chromacomb_close(video);
    return is_written ? EXIT_SUCCESS : EXIT_FAILURE;
}
