// Freezes the luma of NTSC colour bars from two fields, and prints each bar's level.
#include <chromacomb/encode/encoded_source.hpp>
#include <chromacomb/encode/patterns.hpp>
#include <chromacomb/separate/field_freeze.hpp>

#include <cstdio>

using namespace chromacomb;

int main() {
    const VideoFormat format = VideoFormat::of(System::ntsc);
    EncodedSource source(format, 1, [&](std::int64_t) { return make_pattern(Pattern::bars, format); });

    FieldFreeze<std::int16_t> freeze(format);
    for (Field field; !freeze.is_frozen() && source.read(field);) {
        freeze.push(field);
    }

    const std::span<const std::int16_t> line = freeze.line(100);
    for (int bar = 0; bar < 8; ++bar) {
        const int x = format.active.begin + format.active.size() * (2 * bar + 1) / 16;
        std::printf("bar %d: %.3f, painted %.3f\n", bar, 1.0 * line[x] / unit<std::int16_t>,
                    to_yuv(bar_colours[bar]).y);
    }
}
