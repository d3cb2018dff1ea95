#include "openings.hpp"
#include "reception.hpp"
#include "support/catch.hpp"

#include <chromacomb/raw/report.hpp>

namespace raw_rough_signal {

using namespace testing;

double seconds_in(const std::vector<float>& signal) { return static_cast<double>(signal.size()) / 14e6; }

TEST_CASE("a tracking bar over the first field syncs does not set the rate") {
    const Transmission sent{.system = GENERATE(System::ntsc, System::pal), .fields = 8};
    std::vector<float> signal = transmit(sent);
    const std::vector<float> snow = opening_of(Opening::snow, sent, 7);
    for (int field = 0; field < 5; ++field) {
        const auto from = std::lround(sent.end_of(field, -8));
        std::copy(snow.begin() + from, snow.begin() + std::lround(sent.end_of(field, 13)), signal.begin() + from);
    }
    const Reception got = receive(signal, {.sample_rate = sent.rate});
    CHECK(got.clip.video.system == sent.system);
    CHECK(got.field_rate == sent.spec().field_rate());
    CHECK(worst_band_error(pictures_of(got.clip)) < 1.5);
}

TEST_CASE("a console that never has steady lines throughout is taken once it has persisted") {
    const Transmission sent{.system = System::ntsc, .rate = 10e6, .fields = 16, .progressive_lines = 262};
    std::vector<float> signal = transmit(sent);
    for (int field = 0; field < sent.fields; ++field) {
        std::fill(signal.begin() + std::lround(sent.end_of(field, 100)),
                  signal.begin() + std::lround(sent.end_of(field, 150)), 0.2F);
    }
    const Reception got = receive(signal, {.sample_rate = sent.rate});
    CHECK(got.status.signal.lines_per_field == 262);
    CHECK(got.status.fields >= 6);
}

TEST_CASE("a signal that turns upside down is found again, in time") {
    const std::vector<float> signal = joined(transmit({.system = System::ntsc, .fields = 3}),
                                             transmit({.system = System::ntsc, .fields = 8, .gain = -1}));
    const Reception got = receive(signal, {.sample_rate = 14e6});
    CHECK(got.status.signal.is_inverted);
    CHECK(static_cast<double>(got.status.fields) == Approx(seconds_in(signal) * got.field_rate.value()).margin(1.5));
    CHECK(worst_band_error({pictures_of(got.clip).back()}) < 1.5);
}

TEST_CASE("a stretch with the other number of lines is black, keeps time, and is reported") {
    const auto [own, other] = GENERATE(std::pair{System::ntsc, System::pal}, std::pair{System::pal, System::ntsc});
    const std::vector<float> start = transmit({.system = own, .fields = 3});
    const Transmission middle{.system = other, .fields = 9};
    const std::vector<float> signal = joined(joined(start, transmit(middle)), transmit({.system = own, .fields = 8}));
    const Reception got = receive(signal, {.sample_rate = 14e6});
    const double fields_in_middle = 9 * got.field_rate.value() / middle.spec().field_rate().value();
    CHECK(static_cast<double>(got.status.fields_of_other_raster) == Approx(fields_in_middle).margin(2));
    CHECK(got.status.other_raster_at.value_or(0) ==
          Approx(seconds_in(start) + middle.end_of(0, -1) / 14e6).margin(1e-4));
    CHECK_THAT(warnings_about(got.status, got.clip.video).at(0),
               mentions(own == System::pal ? "525 lines in" : "625 lines in"));
    const std::vector<std::uint16_t>& black = got.clip.fields.at(9).samples;
    CHECK(std::count(black.begin(), black.end(), got.clip.video.levels.black) == std::ssize(black));
    for (std::size_t i = 0; i < got.clip.fields.size(); ++i) {
        const double fields =
            (got.clip.fields[i].captured_at.value_or(-1) - got.status.first_field_at) * got.field_rate.value();
        CHECK(fields == Approx(static_cast<double>(i)).margin(1.5));
    }
    CHECK(worst_band_error({pictures_of(got.clip).back()}) < 1.5);
}

TEST_CASE("each field tells its place in the input") {
    const Transmission sent{.system = System::ntsc};
    const Clip clip = receive(transmit(sent), {.sample_rate = sent.rate, .start_time = 100}).clip;
    REQUIRE(clip.fields.size() == 4);
    for (int field = 0; field < 4; ++field) {
        const double seconds = clip.fields[static_cast<std::size_t>(field)].captured_at.value_or(0) - 100;
        CHECK(seconds == Approx(sent.end_of(field, -1) / sent.rate).margin(1e-7));
    }
}

TEST_CASE("a second field and then a first make a frame, if there is no other") {
    const Transmission sent{.system = GENERATE(System::ntsc, System::pal), .fields = 3};
    const std::vector<float> signal = transmit(sent);
    const Reception got =
        receive({signal.begin() + std::lround(sent.end_of(0, 200)), signal.end()}, {.sample_rate = sent.rate});
    REQUIRE(got.clip.fields.size() == 2);
    CHECK((got.clip.fields[0].is_first && !got.clip.fields[1].is_first));
    CHECK(worst_band_error(pictures_of(got.clip)) < 1.5);
}

TEST_CASE(
    "a disc whose sync sways against its burst stays composite, and a steady source that drifts as far does not") {
    const double wow = GENERATE(6.0, 0.0);
    const auto sway = [](int field, int line) {
        return std::polar(1.0, radians(50) * (field % 2 == 0 ? line : 262 - line) / 262);
    };
    const Reception got = receive({.system = System::ntsc, .wow = wow, .carrier_wanders = true, .carrier_fault = sway});
    for (const Field& field : got.clip.fields) {
        CHECK(field.chroma.empty() == (wow > 0));
    }
    CHECK(worst_band_error(pictures_of(got.clip)) < 2.5);
}

TEST_CASE("a burst at no standard's frequency gives no colour") {
    const Transmission sent{.system = System::ntsc, .fields = 2, .burst_fault = [](int, int) { return 0.0; }};
    std::vector<float> signal = transmit(sent);
    for (int line = 9; line < 525; ++line) {
        const double start = sent.end_of(0, line);
        for (auto i = static_cast<std::size_t>(start + 5.4 * 14); static_cast<double>(i) < start + 7.8 * 14; ++i) {
            signal[i] += static_cast<float>(0.2 * std::sin(radians(360) * 2.8 / 14 * (static_cast<double>(i) - start)));
        }
    }
    const Reception got = receive(signal, {.sample_rate = sent.rate});
    CHECK(got.status.fields_unlocked == 2);
    const Frame frame = pictures_of(got.clip).at(0);
    CHECK(saturation_of(mean_colour(frame, bar_box(frame, 5))) < 1e-3);
    CHECK(std::count(got.clip.fields[0].chroma.begin(), got.clip.fields[0].chroma.end(), Field::chroma_zero) ==
          std::ssize(got.clip.fields[0].samples));
}

TEST_CASE("a fast converter's samples are decimated, with nothing folded into the picture") {
    const Transmission sent{.system = System::ntsc, .rate = 120e6, .fields = 2};
    std::vector<float> signal = transmit(sent);
    // At 60 MHz and at 30 MHz, these would fall on the carrier.
    for (std::size_t i = 0; i < signal.size(); ++i) {
        const double turn = radians(360) * static_cast<double>(i) / sent.rate;
        signal[i] += static_cast<float>(0.1 * (std::sin((60e6 - 3.58e6) * turn) + std::sin((30e6 - 3.58e6) * turn)));
    }
    const Reception got = receive(signal, {.sample_rate = sent.rate});
    CHECK(worst_band_error(pictures_of(got.clip)) < 1.5);
    CHECK(got.status.signal.noise < 1e-3);
    CHECK(got.status.first_field_at == Approx(sent.end_of(0, -1) / sent.rate).margin(1e-6));
    CHECK_THROWS_WITH(receive(signal, {.sample_rate = 125e6}), mentions("near 120000000 Hz, not 125000000"));
    CHECK_NOTHROW(Receiver({.sample_rate = 1e9}));
    CHECK_THROWS_WITH(Receiver({.sample_rate = 2e9}), mentions("between 10 MHz and 1 GHz"));
}

} // namespace raw_rough_signal
