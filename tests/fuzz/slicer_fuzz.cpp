#include "fuzz.hpp"

#include "../support/data_lines.hpp"

#include <chromacomb/decode/data_lines.hpp>

#include <cstring>

namespace {

/// A byte for the length of an element, two for a lead, then the 16-bit samples of a line.
std::vector<std::string> slicer_seeds() {
    using namespace testing::data_lines;
    const auto seed = [](System system, auto level) {
        const VideoFormat format = VideoFormat::of(system);
        Field field = blank_field(format);
        draw(field, format, 1, level);
        return std::string("\x28\xc7\x71")
            .append(reinterpret_cast<const char*>(field.samples.data()), 2 * static_cast<std::size_t>(format.width));
    };
    return {seed(System::pal, [](double time) { return widescreen_at(7, time); }), seed(System::ntsc, [](double time) {
                return caption_at({0x94, 0x2c}, time);
            })};
}

template <class Reader>
void read_as_line(chromacomb::System system, int line, std::string_view bytes) {
    const auto format = chromacomb::VideoFormat::of(system);
    static chromacomb::Field field = testing::data_lines::blank_field(format);
    static Reader reader(format);
    const auto samples =
        std::span(field.samples)
            .subspan(static_cast<std::size_t>((line - 1) * format.width), static_cast<std::size_t>(format.width));
    std::fill(samples.begin(), samples.end(), 0);
    std::memcpy(samples.data(), bytes.data(), std::min(bytes.size(), samples.size_bytes()));
    fuzz::expect(reader.read(field).has_value() == Reader(format).read(field).has_value(),
                 "a line does not depend on those before it");
}

void run_slicer(std::string_view input) {
    using namespace chromacomb;
    if (input.size() < 4) {
        return;
    }
    const std::string_view bytes = input.substr(3, 8192);
    read_as_line<WidescreenReader>(System::pal, 23, bytes);
    read_as_line<CaptionReader>(System::ntsc, 21, bytes);

    std::string lead;
    for (std::size_t bit = 0; bit < 2 + input.size() % 15; ++bit) {
        lead += (static_cast<unsigned char>(input[1 + bit / 8]) >> bit % 8 & 1) != 0 ? '1' : '0';
    }
    DataSlicer slicer({1 + static_cast<unsigned char>(input[0]) / 16.0, lead, 9, 0.01});
    // As floats, the same bytes include infinities and NaN.
    std::vector<float> samples(bytes.size() / sizeof(float) + 1);
    std::memcpy(samples.data(), bytes.data(), bytes.size());
    const std::vector<float> whole = process(slicer, samples);
    slicer.reset();
    std::size_t written = 0;
    for (const float& sample : samples) {
        written += slicer.process({&sample, 1}, std::span(samples).subspan(written));
    }
    const auto is_same = [](float a, float b) { return a == b || (std::isnan(a) && std::isnan(b)); };
    fuzz::expect(written == whole.size() && std::equal(whole.begin(), whole.end(), samples.begin(), is_same),
                 "the elements do not depend on how the stream is split");
}

fuzz::Target slicer_target() { return {"slicer", slicer_seeds, run_slicer}; }

} // namespace
