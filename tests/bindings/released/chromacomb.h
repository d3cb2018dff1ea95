/* The C interface to chromacomb. docs/bindings.md describes it.
 *
 * A function that fails returns NULL or -1, and chromacomb_error() then says why. No exception crosses it.
 * One thread at a time may use each handle. Text is UTF-8. */
#ifndef CHROMACOMB_H
#define CHROMACOMB_H

/* NOLINTBEGIN(modernize-use-using): this is C. */
#include <stddef.h>
#include <stdint.h>

#if defined(_WIN32) && defined(chromacomb_c_EXPORTS)
#define CHROMACOMB_API __declspec(dllexport)
#elif defined(__GNUC__) && !defined(_WIN32)
#define CHROMACOMB_API __attribute__((visibility("default")))
#else
#define CHROMACOMB_API
#endif

#ifdef __cplusplus
extern "C" {
#endif

/* Start from zeros, which are the defaults. A null pointer to this means the same. */
typedef struct chromacomb_options {
    const char* decoder;    /* A preset's name. Default "best". */
    const char* pixels;     /* "rgb48" (the default), "rgb24", "rgba", "yuv444" or "gray16". */
    const char* system;     /* "pal", "ntsc" and so on. Default: from the metadata, or detected. */
    const char* raw_format; /* For raw samples: "u8", "s8", "u16", "s16" or "f32". */
    double sample_rate;     /* For raw samples, in hertz. FLAC needs neither. */
    int conceal_dropouts;   /* For a capture whose metadata lists them. */
    int threads;            /* For a capture. Default: one for each core. */
    int progressive;        /* For a receiver: a frame for each field. */
} chromacomb_options;

/* Rows have no gaps between them. RGB is packed, and Y'CbCr is three planes. */
typedef struct chromacomb_frame {
    int width;
    int height;
    const void* data;
    size_t size;            /* In bytes. */
    const char* system;     /* The standard's name. */
    int64_t rate_numerator; /* Frames a second. */
    int64_t rate_denominator;
} chromacomb_frame;

/* Why this thread's last call failed, as one line. It lasts until this thread's next failure. */
CHROMACOMB_API const char* chromacomb_error(void);

/* A TBC, CVBS, FLAC or raw capture. */
typedef struct chromacomb_video chromacomb_video;

CHROMACOMB_API chromacomb_video* chromacomb_open(const char* path, const chromacomb_options* options);
CHROMACOMB_API void chromacomb_close(chromacomb_video* video);

/* Raw samples must be read to their end to tell this, or their warnings. */
CHROMACOMB_API int64_t chromacomb_frame_count(chromacomb_video* video);

/* Any frame, from 0; in order is quickest. Its data lasts until the next call of this, or chromacomb_close. */
CHROMACOMB_API int chromacomb_get_frame(chromacomb_video* video, int64_t number, chromacomb_frame* frame);

/* What is odd about the capture, a line each, or "". It lasts until the next call of this. */
CHROMACOMB_API const char* chromacomb_warnings(chromacomb_video* video);

/* Takes raw samples as they come. It starts no thread and never blocks. */
typedef struct chromacomb_receiver chromacomb_receiver;

/* The frame lasts for the call, which must return. */
typedef void (*chromacomb_frame_callback)(const chromacomb_frame* frame, void* user);

CHROMACOMB_API chromacomb_receiver* chromacomb_receiver_new(const chromacomb_options* options,
                                                            chromacomb_frame_callback callback, void* user);
CHROMACOMB_API void chromacomb_receiver_free(chromacomb_receiver* receiver);

/* `count` samples in the receiver's `raw_format`. */
CHROMACOMB_API int chromacomb_push(chromacomb_receiver* receiver, const void* samples, size_t count);

/* Says that the signal has ended, and gives the frames that were waiting. */
CHROMACOMB_API int chromacomb_finish(chromacomb_receiver* receiver);

/* As chromacomb_warnings. It fails if no signal has been found yet. */
CHROMACOMB_API const char* chromacomb_receiver_warnings(chromacomb_receiver* receiver);

#ifdef __cplusplus
}
#endif
/* NOLINTEND(modernize-use-using) */

#endif
