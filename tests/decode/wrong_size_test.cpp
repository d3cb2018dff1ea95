#include "support/catch.hpp"

#include <chromacomb/decode/burst.hpp>
#include <chromacomb/decode/field_splitter.hpp>
#include <chromacomb/decode/noise_reducer.hpp>
#include <chromacomb/encode/secam_modulator.hpp>
#include <chromacomb/restore/tone_remover.hpp>
#include <chromacomb/secam/line_decoder.hpp>
#include <chromacomb/separate/window/line_window.hpp>

using namespace chromacomb;
using namespace testing;

TEST_CASE("a stage refuses a field that is empty, short or long") {
    const VideoFormat format = VideoFormat::of(GENERATE(System::ntsc, System::secam));
    const std::size_t right = format.samples_per_field();
    MeasuredField field;
    field.samples.resize(GENERATE_COPY(std::size_t{0}, right - 1, right + 1));
    const auto names_the_sizes = mentions("a field has " + std::to_string(field.samples.size()) + " samples");

    CHECK_THROWS_WITH(BlankingMeter(format).on_porches(field.samples), names_the_sizes);
    CHECK_THROWS_WITH(BlankingMeter(format).on_blank_lines(field.samples), names_the_sizes);
    CHECK_THROWS_WITH(restore::blanking_noise(format, field.samples), names_the_sizes);
    CHECK_THROWS_WITH(restore::chroma_noise(format, field), names_the_sizes);
    CHECK_THROWS_WITH(restore::ToneFinder(format).find(field.samples), names_the_sizes);
    CHECK_THROWS_WITH(restore::ToneRemover(format).remove(field), names_the_sizes);
    CHECK_THROWS_WITH(BurstMeter(format).measure(field, field.carrier), names_the_sizes);
    CHECK_THROWS_WITH(LineWindow<float>(format, format.active, 1).move_to_field(std::array{&std::as_const(field)}),
                      names_the_sizes);
    if (format.spec().is_secam()) {
        CHECK_THROWS_WITH(secam::LineIdentifier(format).follow(field, 0, field.carrier), names_the_sizes);
        CHECK_THROWS_WITH(secam::LineDecoder(format, format.active).start(field, field.carrier), names_the_sizes);
    } else {
        CHECK_THROWS_WITH(BurstMeter(format).level(field, field.carrier), names_the_sizes);
    }
}

TEST_CASE("a stage refuses a format that it cannot read") {
    const auto names_the_format = mentions("a field of 0 x 0");
    CHECK_THROWS_WITH(restore::blanking_noise({}, {}), names_the_format);
    CHECK_THROWS_WITH(restore::ToneFinder(VideoFormat{}), names_the_format);
    CHECK_THROWS_WITH(BurstMeter(VideoFormat{}), names_the_format);
    CHECK_THROWS_WITH(secam::LineIdentifier(VideoFormat{}), names_the_format);

    const VideoFormat ntsc = VideoFormat::of(System::ntsc);
    CHECK_THROWS_WITH(secam::LineDecoder(ntsc, ntsc.active), mentions("625 lines"));
    CHECK_THROWS_WITH(FieldSplitter(ntsc, {760, 100, PixelFormat::yuv444}), mentions("all of its picture's rows"));
    CHECK_THROWS_WITH(Frame({-1, 100, PixelFormat::yuv444}), mentions("negative size"));
}

TEST_CASE("a stage refuses a line that it has no room for") {
    const VideoFormat format = VideoFormat::of(System::secam);
    std::vector<float> line(2048);
    secam::LineDecoder lines(format, format.active);
    CHECK_THROWS_WITH(lines.luma(100), mentions("needs a field"));
    CHECK_THROWS_WITH(lines.colour(100, line, line), mentions("as long as"));
    CHECK_THROWS_WITH(secam::Modulator(format, true).modulate(line.data(), line.data(), 100, {}), mentions("width"));
    CHECK_THROWS_WITH(NoiseReducer(0.01, 0.1, 64).reduce(line), mentions("longer than"));
    CHECK_THROWS_WITH(LineWindow<float>(format, format.active, 1).move_to_field({}), mentions("its current field"));
}

TEST_CASE("a quantile is the value that its share lies below") {
    CHECK(quantile(std::array{5, 1, 4, 2, 3}, 0) == 1);
    CHECK(quantile(std::array{5, 1, 4, 2, 3}, 0.25) == 2);
    CHECK(quantile(std::array{5, 1, 4, 2, 3}, 1) == 5);
    CHECK(median_of(std::array{4, 1, 3, 2}) == 3);
    CHECK_THROWS_WITH(median_of(std::vector<float>()), mentions("some values"));
}
