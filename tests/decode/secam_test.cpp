#include "support/catch.hpp"
#include "support/secam.hpp"

#include <chromacomb/decode/decoder.hpp>
#include <chromacomb/decode/dropouts.hpp>
#include <chromacomb/secam/line_decoder.hpp>
#include <chromacomb/separate/no_chroma.hpp>

using namespace testing;

namespace {

/// The amplitude and frequency of the tone in 32 samples of a pair's chroma.
std::pair<double, double> carrier_at(const Field& field, int line, int first) {
    const auto at = [&](int x) { return (field.chroma.begin()[line * secam_format.width + x] - 32768.0) / 37632; };
    double power = 0;
    double curvature = 0;
    for (int x = first; x < first + 32; ++x) {
        power += at(x) * at(x);
        curvature += at(x) * (at(x - 1) + at(x + 1));
    }
    return {std::sqrt(power / 16), std::acos(curvature / power / 2) / radians(360) * secam::sample_rate};
}

const VideoFormat short_secam = short_format(System::secam);

/// A clip with a picture on only the rows that `secam_pictures` keeps.
Clip short_secam_clip(const Frame& picture, const EncoderSettings& settings = {}, int frames = 1) {
    return encode_still(short_secam, frames, picture, settings);
}

} // namespace

TEST_CASE("the SECAM encoder sends the standard's frequencies and amplitudes") {
    const Clip clip = encode_still(short_secam, 2, make_pattern(Pattern::bars, short_secam), {.separate_chroma = true});
    for (std::size_t index = 0; index < 4; ++index) {
        const Field& field = clip.fields[index];
        // Line 1 of the first field is red, and colour alternates without a break.
        const int red = index == 0 || index == 3 ? 0 : 1;
        const int blue = 1 - red;
        for (int bar = 0; bar < 8; ++bar) {
            const Rgb colour = bar_colours[static_cast<std::size_t>(bar)];
            const double y = to_yuv(colour).y;
            const int x = 185 + 922 * (bar + 1) / 8 - 48;
            for (const auto& [line, hertz] : {std::pair{100 + red, 4'406'250 - 280e3 * 1.902 * (colour.r - y)},
                                              std::pair{100 + blue, 4'250'000 + 230e3 * 1.505 * (colour.b - y)}}) {
                const auto [amplitude, frequency] = carrier_at(field, line, x);
                CHECK(frequency == Approx(hertz).margin(1500));
                CHECK(amplitude == Approx(0.115 * std::abs(secam::anti_bell_gain(hertz))).epsilon(0.06));
            }
        }
        CHECK(carrier_at(field, 100 + red, 120).second == Approx(4'406'250).margin(100));
        CHECK(carrier_at(field, 100 + blue, 120).second == Approx(4'250'000).margin(100));
        CHECK(carrier_at(field, 8 + red, 800).second == Approx(4'756'250).margin(100));
        CHECK(carrier_at(field, 8 + blue, 800).second == Approx(3'900'000).margin(100));
        CHECK(carrier_at(field, 18, 800).first == 0);
        CHECK(carrier_at(field, 100, 20).first == 0);
    }
}

TEST_CASE("every preset that suits SECAM gives its bars, from composite or a pair") {
    const Frame bars = make_pattern(Pattern::bars, short_secam);
    const Clip clip = short_secam_clip(bars, {.separate_chroma = GENERATE(false, true)});
    std::string names;
    for (const PresetInfo& preset : dispatched::list_presets()) {
        if (preset.suits(Secam::spec) && preset.name != "mono") {
            names.append(preset.name).append(" ");
            const Frame frame = secam_pictures(clip, preset.name).at(0);
            for (int bar = 0; bar < 8; ++bar) {
                INFO(preset.name << ", bar " << bar);
                const Yuv error = rms_error(frame, bars, bar_box(frame, bar));
                CHECK(std::max({error.y, error.u, error.v}) < 0.012);
            }
        }
    }
    CHECK(names == "best best2d restore secam ");
    CHECK_THROWS_WITH(dispatched::make_preset("notch", secam_format), mentions("'notch' cannot decode secam"));
    CHECK_THROWS_WITH(dispatched::make_preset("secam", VideoFormat::of(System::pal)), mentions("cannot decode pal"));
    CHECK_THROWS_WITH((Decoder<Pal, NoChroma>(secam_format)), mentions("cannot decode secam"));
}

TEST_CASE("flat colour leaves SECAM's carrier 35 dB down in luma") {
    const Frame picture =
        paint_frame(short_secam, [](int, int y) { return to_yuv(bar_colours[static_cast<std::size_t>(y / 8)]); });
    const Frame frame = secam_pictures(short_secam_clip(picture)).at(0);
    const Field sent = short_secam_clip(picture, {.separate_chroma = true}).fields[0];
    for (int y = 0; y < 64; y += 2) {
        const double left = rms_error(frame, picture, {{96, 860}, {y, y + 1}}).y;
        INFO(y);
        CHECK(decibels(left * std::sqrt(2) / carrier_at(sent, 100 + y / 2, 600).first) < -35);
    }
}

TEST_CASE("SECAM's parts give any line's luma and colour, in any order") {
    const Field& field = orange_composite().fields[0];
    FieldCarrier carrier;
    secam::LineIdentifier(secam_format).identify(field, carrier);
    secam::LineDecoder lines(secam_format, secam_format.active);
    lines.start(field, carrier);
    const auto x = static_cast<std::size_t>(600 - lines.columns().begin);
    std::vector<float> u(static_cast<std::size_t>(lines.columns().size()));
    std::vector<float> v = u;
    for (const int line : {200, 101, 102, 40}) {
        lines.colour(line, u, v);
        CHECK(colour_distance({0, u[x], v[x]}, secam_orange) < 0.003);
        CHECK(lines.luma(line)[x] == Approx(secam_orange.y).margin(0.003));
    }
    lines.colour(10, u, v);
    CHECK((u[x] == 0 && v[x] == 0));
}

TEST_CASE("SECAM keeps luma that a notch would lose") {
    for (const double hertz : {3.6e6, 5.0e6}) {
        const Frame picture = paint_frame(short_secam, [&](int x, int y) {
            return Yuv{0.5 + 0.03 * std::sin(radians(360) * hertz / secam::sample_rate * x + 0.4 * y), 0.02, -0.03};
        });
        const Frame frame = secam_pictures(short_secam_clip(picture)).at(0);
        const Yuv error = rms_error(frame, picture, inside(frame, 64));
        INFO(hertz);
        CHECK(error.y < 0.3 * 0.03 / std::sqrt(2));
        CHECK(std::hypot(error.u, error.v) < 0.003);
    }
}

TEST_CASE("SECAM's colour lies where its luma does, unless the settings move it") {
    // A soft spot of colour, whose centre of gravity is known.
    const Frame picture = paint_frame(short_secam, [](int x, int y) {
        const double spot = 0.1 * std::exp(-std::pow((x - 400) / 30.0, 2) - std::pow((y - 32) / 8.0, 2));
        return Yuv{0.5, spot, spot};
    });
    const Clip clip = short_secam_clip(picture);
    for (const auto& [right, down] : {std::pair{0, 0}, std::pair{5, -3}}) {
        DecoderSettings settings = unpadded();
        settings.chroma_shift_x = right;
        settings.chroma_shift_y = down;
        settings.chroma_gain = 2;
        const Frame frame = secam_pictures(clip, "secam", short_secam.active_rows, settings).at(0);
        const Box box{{300, 500}, {0, 64}};
        for (const auto channel : {&Yuv::u, &Yuv::v}) {
            const Yuv moments = mean_over(box, [&](int x, int y) {
                const double weight = pixel_at(frame, x, y).*channel;
                return Yuv{weight, weight * x, weight * y};
            });
            CHECK(moments.y == Approx(2 * mean_colour(picture, box).u).epsilon(0.01));
            CHECK(moments.u / moments.y == Approx(400 + right).margin(0.6));
            CHECK(moments.v / moments.y == Approx(32 + down).margin(0.1));
        }
    }
}

TEST_CASE("saturated edges on a noisy SECAM tape do not streak") {
    const Frame bars = make_pattern(Pattern::bars, short_secam);
    Clip clip = with_noise(short_secam_clip(bars, {.separate_chroma = true}), 0, 0.04);
    for (Field& field : clip.fields) {
        secam_heterodyne(field, {94, 136}, design::low_pass(41, 0.028, 2), 0);
    }
    // A click of a whole turn would be an error of 0.27 in U, which takes 33 samples to fall to 0.1.
    const Frame frame = secam_pictures(clip).at(0);
    double worst = 0;
    for (int y = 8; y < 56; ++y) {
        for (int bar = 1; bar < 8; ++bar) {
            const Box after_edge{{922 * bar / 8 + 28, 922 * bar / 8 + 44}, {y, y + 1}};
            worst = std::max(worst, colour_distance(mean_colour(frame, after_edge), mean_colour(bars, after_edge)));
        }
    }
    CHECK(worst < 0.06);
}

TEST_CASE("a listed dropout in SECAM leaves neither a mark nor a streak") {
    Clip clip = GENERATE(false, true) ? orange_pair() : orange_composite();
    clip.fields.resize(2);
    const std::array dropouts{Dropout{110, {500, 640}}, Dropout{120, {300, 320}}, Dropout{121, {100, 900}}};
    for (const Dropout& dropout : dropouts) {
        secam_erase(clip.fields[0], {dropout.line, dropout.line + 1}, dropout.samples, 0.8);
    }
    DropoutFiller(secam_format).fill(clip.fields[0], dropouts);
    const Frame frame = secam_pictures(clip).at(0);
    double worst_colour = 0;
    double worst_luma = 0;
    for (int y = 0; y < 64; y += 2) {
        for (int x = 40; x < 880; x += 8) {
            const Yuv got = mean_colour(frame, {{x, x + 8}, {y, y + 1}});
            worst_colour = std::max(worst_colour, colour_distance(got, secam_orange));
            worst_luma = std::max(worst_luma, std::abs(got.y - secam_orange.y));
        }
    }
    CHECK(worst_colour < 0.03);
    CHECK(worst_luma < 0.02);
}

TEST_CASE("restore takes noise from SECAM, and leaves the carrier that grey makes a tone of") {
    const Frame picture = paint_frame(short_secam, [](int x, int y) {
        const Yuv colour = landscape(x, y);
        return x < 700 ? Yuv{colour.y, 0, 0} : colour;
    });
    const Clip clip = with_noise(short_secam_clip(picture, {}, 3), 0.02);
    const Yuv plain = rms_error(secam_pictures(clip).at(1), picture, inside(picture));
    const Yuv restored = rms_error(secam_pictures(clip, "restore").at(1), picture, inside(picture));
    CHECK(decibels(restored.y / plain.y) < -3);
    CHECK(decibels(std::hypot(restored.u, restored.v) / std::hypot(plain.u, plain.v)) < -1);
}

TEST_CASE("SECAM decodes any picture area and any samples") {
    Clip clip = orange_composite();
    clip.fields.resize(2);
    std::mt19937 random(5);
    std::generate_n(clip.fields[1].samples.begin() + 200'000, 100'000,
                    [&] { return static_cast<std::uint16_t>(random()); });
    for (const Interval active : {Interval{0, 1135}, Interval{3, 19}, Interval{401, 555}, Interval{1119, 1135}}) {
        clip.video.active = active;
        DecoderSettings settings;
        settings.padding = 32;
        settings.chroma_shift_x = active.begin % 2 == 0 ? 32 : -32;
        settings.chroma_shift_y = active.begin % 2 == 0 ? -16 : 15;
        for (const Interval rows : {Interval{0, 64}, Interval{500, 626}}) {
            const Frame frame = secam_pictures(clip, "secam", rows, settings).at(0);
            if (active.contains(480)) {
                const int x = 480 - clip.video.columns_under(frame.format().width).begin;
                CHECK(colour_distance(pixel_at(frame, x, rows.begin == 0 ? 62 : 101), secam_orange) < 0.01);
            }
        }
    }
}
