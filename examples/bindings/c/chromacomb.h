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

/* Any option, by name: {"decoder", "restore"}, {"strength", "0.5"}, {"dropouts", "true"}. A list of these ends with a
 * null name, and a null list means the defaults. A number has a decimal point in every locale. */
typedef struct chromacomb_setting {
    const char* name;
    const char* value;
} chromacomb_setting;

/* The commonest options. Start from zeros, which are the defaults. A null pointer to this means the same.
 * Your program holds this struct and the next, so they will never grow. */
typedef struct chromacomb_options {
    const char* decoder;    /* A preset's name. Default "best". */
    const char* pixels;     /* "rgb48" (the default), "rgb24", "rgba", "yuv444", "yuv422p10" or "gray16". */
    const char* system;     /* "pal", "ntsc" and so on. Default: from the metadata, or detected. */
    const char* raw_format; /* For raw samples: "u8", "s8", "u16", "s16" or "f32". */
    double sample_rate;     /* For raw samples, in hertz. FLAC needs neither. */
    int conceal_dropouts;   /* For a capture whose metadata lists them. */
    int threads;            /* For a capture. Default: one for each core. */
    int progressive;        /* A frame for each field. */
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

/* A separator's two outputs, row after row. Black is 0 and white is 1, and the chroma is still on its carrier.
 * The library holds this struct and chromacomb_field, and may add members at their ends. */
typedef struct chromacomb_separated {
    int width;
    int height;
    const float* luma;
    const float* chroma;
} chromacomb_separated;

/* An unwanted sine wave along the lines of a field. */
typedef struct chromacomb_tone {
    double frequency; /* In hertz. */
    double amplitude; /* Its typical peak. */
    int is_in_chroma; /* Whether it is in the chroma of a Y/C pair. */
} chromacomb_tone;

/* The samples from `begin` up to `end` were lost on this line of a field. All count from 0. */
typedef struct chromacomb_dropout {
    int line;
    int begin;
    int end;
} chromacomb_dropout;

/* What is measured of a field as it was captured. Black to white is 1. */
typedef struct chromacomb_field {
    int64_t stored_index; /* Its place in the capture's file, from 0. */
    int is_first;         /* Whether it holds a frame's even rows. */
    double noise;         /* Root mean square in blanking. */
    double chroma_noise;  /* Likewise in the chroma of a Y/C pair, and otherwise -1. */
    int has_colour;       /* Whether it has a burst, or SECAM's carrier. */
    double burst_level;   /* As a share of a standard burst. */
    double burst_phase;   /* The carrier's, in degrees, at the start of the middle line. */
    const chromacomb_tone* tones;
    size_t tone_count;
    const chromacomb_dropout* dropouts; /* Those that the metadata lists. */
    size_t dropout_count;
} chromacomb_field;

/* Of the library that is loaded, such as "1.2.3". */
CHROMACOMB_API const char* chromacomb_version(void);

/* Why this thread's last call failed, as one line. It lasts until this thread's next failure. */
CHROMACOMB_API const char* chromacomb_error(void);

/* A TBC, CVBS, FLAC or raw capture. */
typedef struct chromacomb_video chromacomb_video;

CHROMACOMB_API chromacomb_video* chromacomb_open(const char* path, const chromacomb_options* options);
CHROMACOMB_API chromacomb_video* chromacomb_open_with(const char* path, const chromacomb_setting* settings);

/* What one file would hold, such as raw samples or FLAC. The memory must outlast the video. */
CHROMACOMB_API chromacomb_video* chromacomb_open_memory(const void* bytes, size_t size,
                                                        const chromacomb_setting* settings);

/* `count` samples of whole fields in the nominal format of the setting "system", from a first field on. Unless `chroma`
 * is null, it has as many, and they are a Y/C pair. The memory must outlast the video. */
CHROMACOMB_API chromacomb_video* chromacomb_open_fields(const uint16_t* samples, const uint16_t* chroma, size_t count,
                                                        const chromacomb_setting* settings);

CHROMACOMB_API void chromacomb_close(chromacomb_video* video);

/* Raw samples must be read to their end to tell this, or their warnings and notes. */
CHROMACOMB_API int64_t chromacomb_frame_count(chromacomb_video* video);

/* Any frame, from 0; in order is quickest. Its data lasts until the next call of this, or chromacomb_close. */
CHROMACOMB_API int chromacomb_get_frame(chromacomb_video* video, int64_t number, chromacomb_frame* frame);

/* That frame's luma and chroma, before demodulation. The result lasts likewise. */
CHROMACOMB_API const chromacomb_separated* chromacomb_separate(chromacomb_video* video, int64_t number);

/* Frame n has fields 2n and 2n + 1, unless the frames are progressive. The result lasts likewise. */
CHROMACOMB_API const chromacomb_field* chromacomb_measure_field(chromacomb_video* video, int64_t number);

/* What is odd about the capture, a line each, or "". It lasts until the next call of this. */
CHROMACOMB_API const char* chromacomb_warnings(chromacomb_video* video);

/* Likewise, what was detected or chosen. */
CHROMACOMB_API const char* chromacomb_notes(chromacomb_video* video);

/* Takes raw samples as they come. It starts no thread and never blocks. */
typedef struct chromacomb_receiver chromacomb_receiver;

/* The frame lasts for the call, which must return. */
typedef void (*chromacomb_frame_callback)(const chromacomb_frame* frame, void* user);

CHROMACOMB_API chromacomb_receiver* chromacomb_receiver_new(const chromacomb_options* options,
                                                            chromacomb_frame_callback callback, void* user);

/* It needs the settings "raw" and "rate". Those for files, threads or a range of frames have no effect. */
CHROMACOMB_API chromacomb_receiver* chromacomb_receiver_new_with(const chromacomb_setting* settings,
                                                                 chromacomb_frame_callback callback, void* user);

CHROMACOMB_API void chromacomb_receiver_free(chromacomb_receiver* receiver);

/* `count` samples in the receiver's raw format. */
CHROMACOMB_API int chromacomb_push(chromacomb_receiver* receiver, const void* samples, size_t count);

/* Says that the signal has ended, and gives the frames that were waiting. */
CHROMACOMB_API int chromacomb_finish(chromacomb_receiver* receiver);

/* As chromacomb_warnings and chromacomb_notes. They fail if no signal has been found yet. */
CHROMACOMB_API const char* chromacomb_receiver_warnings(chromacomb_receiver* receiver);
CHROMACOMB_API const char* chromacomb_receiver_notes(chromacomb_receiver* receiver);

#ifdef __cplusplus
}
#endif
/* NOLINTEND(modernize-use-using) */

#endif
