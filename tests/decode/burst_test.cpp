#include "support/catch.hpp"
#include "support/clips.hpp"
#include "support/signals.hpp"

using namespace chromacomb;
using namespace testing;

namespace {

FieldCarrier measure(const VideoFormat& format, const Field& field) {
    FieldCarrier carrier;
    BurstMeter(format).measure(field, carrier);
    return carrier;
}

/// The RMS error of the picture lines' phase, in degrees. A wrong V switch counts as 180°.
double phase_error(const FieldCarrier& carrier, const std::function<LineCarrier(int)>& truth) {
    double squares = 0;
    for (int line = 22; line < 262; ++line) {
        const LineCarrier measured = carrier.lines[static_cast<std::size_t>(line)];
        const double error = std::remainder(measured.degrees() - truth(line).degrees(), 360);
        squares += std::pow(measured.v_sign == truth(line).v_sign ? error : 180, 2);
    }
    return std::sqrt(squares / 240);
}

void add_noise(Field& field, double peak_codes) {
    const std::vector<float> grain = noise<float>(field.samples.size(), 3, peak_codes);
    for (std::size_t i = 0; i < grain.size(); ++i) {
        field.samples[i] = static_cast<std::uint16_t>(std::max(0.0F, static_cast<float>(field.samples[i]) + grain[i]));
    }
}

} // namespace

TEST_CASE("the burst gives the phase and V switch of every field, at any sampling phase") {
    std::mt19937 random(1);
    for (const System system : all_systems) {
        const VideoFormat format = VideoFormat::of(system);
        for (int index = 0; index < 8; ++index) {
            Encoder encoder(format, {.sampling_phase = static_cast<double>(random() % 360)});
            Field field;
            encoder.encode(Frame({16, 16}), index, field);
            const std::int64_t start = lines_before_field(format.spec(), index);
            CHECK(phase_error(measure(format, field), [&](int line) { return encoder.carrier_on(start + line); }) <
                  0.2);
        }
    }
}

TEST_CASE("noise, blanked bursts and dropouts do not band the phase") {
    for (const System system : {System::pal, System::ntsc}) {
        const VideoFormat format = VideoFormat::of(system);
        Field field = encode_still(format, 1, Frame({16, 16})).fields[0];
        std::fill_n(field.samples.begin() + 100 * format.width, 3 * format.width, format.levels.blanking);
        // One such burst is wrong by about 7° RMS.
        add_noise(field, 5000);
        const Encoder encoder(format);
        CHECK(phase_error(measure(format, field), [&](int line) { return encoder.carrier_on(line); }) < 2);
    }
}

TEST_CASE("true phase jitter is followed line by line") {
    const VideoFormat format = VideoFormat::of(System::ntsc);
    const auto shift_on = [](int line) { return line % 7 < 3 ? 12.0 : 0.0; };
    Field field = encode_still(format, 1, Frame({16, 16})).fields[0];
    const Field shifted = encode_still(format, 1, Frame({16, 16}), {.sampling_phase = 12}).fields[0];
    for (int line = 0; line < format.height; ++line) {
        if (shift_on(line) != 0) {
            std::copy_n(shifted.samples.begin() + line * format.width, format.width,
                        field.samples.begin() + line * format.width);
        }
    }
    const Encoder encoder(format);
    CHECK(phase_error(measure(format, field), [&](int line) {
              return encoder.carrier_on(line).turned(LineCarrier::at_degrees(shift_on(line)));
          }) < 1);
}

TEST_CASE("the colour killer sees that a monochrome field has no burst, even in noise") {
    for (const System system : {System::pal, System::ntsc}) {
        const VideoFormat format = VideoFormat::of(system);
        Field field = encode_still(format, 1, Frame({16, 16}), {.colour = false}).fields[0];
        CHECK_FALSE(measure(format, field).has_colour);
        add_noise(field, 8000);
        CHECK_FALSE(measure(format, field).has_colour);
    }
}
