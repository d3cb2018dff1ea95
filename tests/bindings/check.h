/* What the tests in C share. */
#ifndef CHECK_H
#define CHECK_H

#include <chromacomb.h>

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static inline void check(int is_true, const char* text) {
    if (!is_true) {
        fprintf(stderr, "FAILED: %s; the last error is: %s\n", text, chromacomb_error());
        exit(EXIT_FAILURE);
    }
}
#define CHECK(condition) check(condition, #condition)

static inline int said(const char* text) { return strstr(chromacomb_error(), text) != NULL; }

static inline unsigned checksum_of(const chromacomb_frame* frame) {
    unsigned sum = 0;
    for (size_t i = 0; i < frame->size; ++i) {
        sum = sum * 31 + ((const unsigned char*)frame->data)[i];
    }
    return sum;
}

/* The caller frees the result. */
static inline void* contents_of(const char* path, size_t* size) {
    FILE* file = fopen(path, "rb");
    CHECK(file != NULL && fseek(file, 0, SEEK_END) == 0);
    *size = (size_t)ftell(file);
    rewind(file);
    void* bytes = malloc(*size);
    CHECK(bytes != NULL && fread(bytes, 1, *size, file) == *size);
    fclose(file);
    return bytes;
}

#endif
