#include "raw_signal.hpp"
#include "support/catch.hpp"
#include "support/signals.hpp"

#include <chromacomb/presets/dispatched.hpp>

using namespace testing;

namespace {

constexpr RawSettings floats_at(double rate) { return {RawFormat::f32, rate}; }

/// The largest error in any bar of any frame, in 8-bit codes of R, G or B.
double worst_bar_error(const Clip& clip) {
    VideoFormat strip = clip.video;
    strip.active_rows = short_format(strip.system).active_rows;
    const char* preset = strip.spec().has_v_switch ? "pal2d" : "ntsc2d";
    const std::vector<Frame> frames = decode_clip(dispatched::make_preset(preset, strip, unpadded()), clip);
    double worst = frames.empty() ? HUGE_VAL : 0;
    for (const Frame& frame : frames) {
        for (int bar = 0; bar < 8; ++bar) {
            const Rgb got = to_rgb(mean_colour(frame, bar_box(frame, bar)));
            const Rgb wanted = bar_colours[static_cast<std::size_t>(bar)];
            worst =
                std::max({worst, std::abs(got.r - wanted.r), std::abs(got.g - wanted.g), std::abs(got.b - wanted.b)});
        }
    }
    return 255 * worst;
}

Clip decode_raw(const std::vector<float>& signal, const RawSettings& settings) {
    RawSource source(stored_as(signal), settings);
    return read_all(source);
}

/// How far the carrier strays from the standard's sequence over all of a clip: degrees, root mean square.
double carrier_error(const Clip& clip) {
    const VideoFormat& format = clip.video;
    const Spec& spec = format.spec();
    const Interval lines = lines_in(format.active_rows, 1);
    // Two lines' bursts, multiplied, have twice the carrier's phase with no swing. A bar stands in for a long burst.
    const int bar = format.active.begin + format.active.size() * 11 / 16;
    chromacomb::detail::LineFit fit;
    std::optional<double> first;
    for (std::int64_t index = 0; index < std::ssize(clip.fields); ++index) {
        const auto phasor = [&](int line) {
            const Field& field = clip.fields[static_cast<std::size_t>(index)];
            return burst_phasor(&field.samples[static_cast<std::size_t>(line * format.width)], {bar - 36, bar + 36}) *
                   std::polar(1.0, -radians(spec.phase_across(lines_before_field(spec, index) + line)));
        };
        for (int line = lines.begin; line + 3 < lines.end; ++line) {
            const double twice = std::arg(phasor(line) * phasor(line + 1)) / radians(1);
            first = first.value_or(twice);
            fit.add(0, std::remainder(twice - *first, 360) / 2);
        }
    }
    return std::sqrt(fit.scatter());
}

} // namespace

TEST_CASE("a clean raw signal gives back the encoder's own fields") {
    const auto [system, rate] = GENERATE(std::pair{System::pal, 28636363.0}, std::pair{System::ntsc, 13.5e6},
                                         std::pair{System::pal_m, 54e6}, std::pair{System::pal_n, 16e6});
    const Clip& original = bars_in(system);
    const Clip clip = decode_raw(digitise(original, {.rate = rate}), floats_at(rate));
    REQUIRE(clip.video == VideoFormat::of(system));
    REQUIRE(clip.fields.size() == original.fields.size());
    for (std::size_t i = 0; i < clip.fields.size(); ++i) {
        CHECK(clip.fields[i].is_first == (i % 2 == 0));
        // What differs is the part of the bars' sharp edges that lies above the band.
        CHECK(picture_difference(clip.video, clip.fields[i], original.fields[i]) < 0.007);
    }
}

TEST_CASE("bars come back within three codes from any format, start, gain, offset and clock error, in noise") {
    const auto check = [](System system, Card card, RawFormat format, auto store) {
        card.noise = noise_35_db_down;
        RawSource source(store(digitise(bars_in(system), card)), {format, card.rate});
        const Clip clip = read_all(source);
        INFO(spec_of(system).name << " as " << raw_format_names[static_cast<std::size_t>(format)]);
        CHECK(clip.video.system == system);
        CHECK(clip.fields.size() == 4);
        CHECK(worst_bar_error(clip) < 3);
        CHECK(source.status().clock_error == Approx(card.clock_error).margin(5e-6));
        CHECK(source.status().fields_without_sync == 0);
        CHECK(source.status().first_field_at ==
              Approx((spec_of(system).lines_per_frame - card.skipped_lines) / spec_of(system).line_rate())
                  .epsilon(0.011));
    };
    check(System::pal, {28636363, 200e-6, 101.3}, RawFormat::s16,
          [](const auto& x) { return stored_as<std::int16_t>(x, 900, -20000); });
    check(System::pal, {13.5e6, -200e-6, 400.9}, RawFormat::s8,
          [](const auto& x) { return stored_as<std::int8_t>(x, 120, -40); });
    check(System::ntsc, {28636363, -200e-6, 9.5}, RawFormat::u8,
          [](const auto& x) { return stored_as<std::uint8_t>(x, 100, 90); });
    check(System::pal_m, {40e6, 200e-6, 262.2}, RawFormat::u16,
          [](const auto& x) { return stored_as<std::uint16_t>(x, 500, 300); });
    check(System::ntsc, {17e6, 0.01, 500}, RawFormat::f32, [](const auto& x) { return stored_as(x, 1e-3F, -0.02F); });
}

TEST_CASE("the burst holds the carrier in step from line to line and field to field, through wobble and hum") {
    const System system = GENERATE(System::pal, System::ntsc);
    const Card card{.rate = 20e6, .noise = noise_35_db_down, .hum = 0.1, .wobble = 0.4};
    const Clip clip = decode_raw(digitise(bars_in(system), card), floats_at(card.rate));
    CHECK(clip.fields.size() == 6);
    // Sync alone is good to about 10 degrees in this noise.
    CHECK(carrier_error(clip) < 1.5);
    CHECK(worst_bar_error(clip) < 3);
}

TEST_CASE("a carrier that is not locked to the lines keeps its hue across the picture") {
    // The colour of these bars is 90 ppm fast, as a console's or a recorder's may be: it gains 7 degrees a line.
    const VideoFormat format = VideoFormat::of(System::ntsc);
    Clip original = encode_still(format, 1, make_pattern(Pattern::bars, format), {.separate_chroma = true});
    double angle = 0;
    for (Field& field : original.fields) {
        for (std::size_t i = 1; i + 1 < field.samples.size(); ++i) {
            const double in_phase = field.chroma[i] - Field::chroma_zero;
            const double quadrature = (field.chroma[i + 1] - field.chroma[i - 1]) / 2.0;
            field.samples[i] = static_cast<std::uint16_t>(field.samples[i] + in_phase * std::cos(angle) +
                                                          quadrature * std::sin(angle));
            angle += radians(7) / format.width;
        }
    }
    CHECK(worst_bar_error(decode_raw(digitise(original, {.rate = 16e6}), floats_at(16e6))) < 3);
}

TEST_CASE("lock returns within two fields of a gap") {
    const Clip& original = bars_in(System::ntsc);
    const double rate = 14e6;
    const double field_length = rate / 59.94;
    const std::vector<float> signal = digitise(original, {.rate = rate});
    const double gap_fields = GENERATE(0.0, 0.37, 1.0, 1.8);
    const double resume_at = GENERATE(0.02, 0.6, 1.1);
    const bool is_noise = resume_at > 1;

    // The signal breaks off in its third field, and returns at another time, gain and offset.
    std::vector<float> broken(signal.begin(), signal.begin() + std::lround(2.4 * field_length));
    const std::vector<float> gap =
        noise<float>(static_cast<std::size_t>(gap_fields * field_length), 1, is_noise ? 1 : 0);
    broken.insert(broken.end(), gap.begin(), gap.end());
    std::transform(signal.begin() + std::lround(resume_at * field_length), signal.end(), std::back_inserter(broken),
                   [](float x) { return 0.6F * x + 0.3F; });

    const Clip clip = decode_raw(broken, floats_at(rate));
    INFO("a gap of " << gap_fields << " fields, resuming at " << resume_at);
    // Every field whose field sync came after the gap is there, and is right.
    const auto whole = static_cast<std::size_t>(6 - std::ceil(resume_at));
    REQUIRE(clip.fields.size() >= 2 + whole);
    for (std::size_t back = 1; back <= whole; ++back) {
        const Field& field = clip.fields[clip.fields.size() - back];
        CHECK(field.is_first == (back % 2 == 0));
        CHECK(picture_difference(clip.video, field, original.fields[6 - back]) < 0.01);
    }
    const double lasted = static_cast<double>(broken.size()) / field_length;
    CHECK(static_cast<double>(clip.fields.size()) == Approx(lasted).margin(1.51));
}

TEST_CASE("fields keep time through a dropout, and those without sync are black and counted") {
    const Clip& original = bars_in(System::pal);
    std::vector<float> signal = digitise(original, {.rate = 15e6});
    std::fill(signal.begin() + 590'000, signal.begin() + 910'000, 0.0F);
    RawSource source(stored_as(signal), floats_at(15e6));
    const Clip clip = read_all(source);
    REQUIRE(clip.fields.size() == 6);
    CHECK(source.status().fields_without_sync == 1);
    CHECK(clip.fields[2].samples == std::vector<std::uint16_t>(clip.video.samples_per_field(), 16384));
    // This field lost its field sync, but not its picture.
    CHECK(picture_difference(clip.video, clip.fields[3], original.fields[3]) < 0.01);
}

TEST_CASE("fields keep time through a storm of field syncs") {
    const VideoFormat format = VideoFormat::of(System::pal);
    constexpr std::ptrdiff_t line = 960; // samples at 15 MHz
    const std::vector frames = digitise(encode_still(format, 3, make_pattern(Pattern::bars, format)), {.rate = 15e6});
    std::vector<float> signal(frames.begin(), frames.begin() + 1240 * line);
    // Each piece holds the sync of a first field or a second, and all of them last as long as four fields.
    for (int piece = 0; piece < 50; ++piece) {
        const auto from = frames.begin() + (piece % 2 == 0 ? 615 : 928) * line;
        signal.insert(signal.end(), from, from + 25 * line);
    }
    signal.insert(signal.end(), frames.begin() + 615 * line, frames.end());
    RawSource source(stored_as(signal), floats_at(15e6));
    const auto count = std::ssize(read_all(source).fields);
    CHECK(count >= 10);
    CHECK(count <= 14);
}

TEST_CASE("a signal that is not interlaced gives a field for each of its own") {
    Clip progressive = bars_in(System::ntsc);
    for (Field& field : progressive.fields) {
        field = progressive.fields.front();
    }
    RawSource source(stored_as(digitise(progressive, {.rate = 14e6})), floats_at(14e6));
    CHECK(read_all(source).fields.size() == 6);
    CHECK(source.status().fields_without_sync == 0);
}

TEST_CASE("a monochrome signal locks on sync alone") {
    const VideoFormat format = VideoFormat::of(System::pal);
    const Clip original = encode_still(format, 1, make_pattern(Pattern::bars, format), {.colour = false});
    const Clip clip = decode_raw(digitise(original, {.rate = 16e6, .wobble = 0.2}), floats_at(16e6));
    REQUIRE(clip.video == format);
    REQUIRE(clip.fields.size() == 2);
    CHECK(picture_difference(format, clip.fields[1], original.fields[1]) < 0.005);
}

TEST_CASE("skipping frames gives exactly the later fields of a whole decode") {
    const std::vector<float> signal = digitise(bars_in(System::ntsc), {.rate = 14e6, .noise = noise_35_db_down});
    const Clip whole = decode_raw(signal, floats_at(14e6));
    RawSource source(stored_as(signal), floats_at(14e6));
    source.skip_frames(2);
    const Clip rest = read_all(source);
    REQUIRE(rest.fields.size() == 2);
    CHECK((rest.fields[0].samples == whole.fields[4].samples && rest.fields[1].samples == whole.fields[5].samples));
}

TEST_CASE("a signal with another standard's levels decodes when they are named") {
    const Clip& japanese = bars_in(System::ntsc_j);
    RawSettings settings = floats_at(14e6);
    settings.levels = System::ntsc_j;
    const std::vector<float> signal = digitise(japanese, {.rate = 14e6});
    CHECK(worst_bar_error(decode_raw(signal, settings)) < 1);
    CHECK(worst_bar_error(decode_raw(signal, floats_at(14e6))) > 3);
}

TEST_CASE("PAL-M at the levels of 625-line PAL is known by its black, unless the levels are named") {
    VideoFormat format = VideoFormat::of(System::pal_m);
    format.levels = Pal::spec.levels;
    std::vector<float> signal = digitise(encode_still(format, 1, make_pattern(Pattern::bars, format)), {.rate = 14e6});
    for (float& level : signal) {
        level *= level < -0.3F ? static_cast<float>(Pal::spec.sync_depth / PalM::spec.sync_depth) : 1;
    }
    RawSettings settings = floats_at(14e6);
    CHECK(worst_bar_error(decode_raw(signal, settings)) < 1);
    settings.levels = System::pal_m;
    CHECK(decode_raw(signal, settings).video == VideoFormat::of(System::pal_m));
}

TEST_CASE("a raw signal that cannot be decoded says why") {
    const std::vector<float> signal = digitise(bars_in(System::ntsc), {.rate = 14e6});
    for (const std::vector<float>& dead : {std::vector<float>{}, std::vector<float>(900'000, 0.5F),
                                           noise<float>(900'000, 1), std::vector<float>(900'000, NAN)}) {
        CHECK_THROWS_WITH(decode_raw(dead, floats_at(14e6)), mentions("no sync in the signal"));
    }
    CHECK_THROWS_WITH(decode_raw({signal.begin(), signal.begin() + 150'000}, floats_at(14e6)),
                      mentions("no field sync"));
    CHECK_THROWS_WITH(decode_raw({signal.begin(), signal.begin() + 400'000}, floats_at(14e6)),
                      mentions("before its first whole frame"));
    CHECK_THROWS_WITH(decode_raw(signal, floats_at(16e6)), mentions("near 14000000 Hz, not 16000000"));
    CHECK_THROWS_WITH(decode_raw(signal, {RawFormat::f32, 14e6, System::pal}), mentions("525 lines, but pal has 625"));
    CHECK_THROWS_WITH(decode_raw(signal, floats_at(28.6)), mentions("between 10 MHz and 1 GHz"));
    CHECK_THROWS_WITH(decode_raw(signal, floats_at(NAN)), mentions("between 10 MHz and 1 GHz"));

    const ByteReader endless = [](std::span<std::byte> bytes) { return bytes.size(); };
    CHECK_THROWS_WITH(RawSource(endless, {.format = RawFormat::u8, .sample_rate = 14e6, .patience = 1}),
                      mentions("no sync in the first 1 s"));
}
