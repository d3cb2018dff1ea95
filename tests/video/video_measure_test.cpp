#include "support/secam.hpp"
#include "video/captures.hpp"

#include <chromacomb/video/summary.hpp>

namespace testing::video {
namespace {

double root_mean_square(std::span<const float> values) {
    return std::sqrt(std::inner_product(values.begin(), values.end(), values.begin(), 0.0) /
                     static_cast<double>(values.size()));
}

void add_sine(std::vector<std::uint16_t>& plane, const VideoFormat& format, double hertz, double amplitude) {
    const double step = radians(360) * hertz / format.spec().sample_rate();
    for (std::size_t x = 0; x < plane.size(); ++x) {
        const double wave = amplitude * format.levels.range() * std::sin(step * static_cast<double>(x));
        plane[x] = static_cast<std::uint16_t>(std::clamp(plane[x] + wave, 0.0, 65535.0));
    }
}

} // namespace

TEST_CASE("flat colour separates into its luma and a carrier of its saturation") {
    const Scratch folder;
    for (const auto& [system, decoder] : {std::pair{System::pal, "best"}, std::pair{System::pal, "transform2d"},
                                          std::pair{System::ntsc, "restore"}, std::pair{System::secam, "secam"}}) {
        for (const bool is_pair : {false, true}) {
            INFO(decoder << (is_pair ? ", Y/C" : ""));
            const VideoFormat format = VideoFormat::of(system);
            const Frame flat = paint_frame(format, [](int, int) { return secam_orange; });
            const Clip clip = encode_still(format, 1, flat, {.separate_chroma = is_pair});
            const std::string name = decoder + std::to_string(is_pair ? 2 : 1) + ".tbc";
            Video video = open_video(save_tbc(folder / name, clip), narrow({.decoder = decoder, .pad = 1}));
            SeparatedFrame parts = video.separated(0).value_or(SeparatedFrame({}));
            REQUIRE(parts.width == video.width());
            REQUIRE(parts.height == video.height());
            for (const int row : {20, 21}) {
                const std::span<const float> luma = parts.luma_row(row).subspan(200, 400);
                CHECK(*std::min_element(luma.begin(), luma.end()) > secam_orange.y - 0.01);
                CHECK(*std::max_element(luma.begin(), luma.end()) < secam_orange.y + 0.01);
                const double peak = std::sqrt(2) * root_mean_square(parts.chroma_row(row).subspan(200, 400));
                if (system == System::secam) {
                    // The bell raises the carrier by up to 2.6 times, away from its centre.
                    CHECK(peak > 0.9 * secam::carrier_amplitude);
                    CHECK(peak < 2.6 * secam::carrier_amplitude);
                } else {
                    CHECK(peak == Approx(saturation_of(secam_orange)).epsilon(0.03));
                }
            }
            CHECK(!video.separated(1));
        }
    }
}

TEST_CASE("separated luma and chroma add up to the signal, and the luma is the frame's") {
    const Scratch folder;
    Video video = open_video(save_tbc(folder / "x.tbc", ntsc_pan()), narrow({.decoder = "ntsc3d", .start = 2}));
    SeparatedFrame parts = video.separated(1).value_or(SeparatedFrame({}));
    REQUIRE(parts.height == 56);
    const Frame frame = video.frame(1)->as<Frame>();
    const VideoFormat& format = video.format();
    double worst_sum = 0;
    double worst_luma = 0;
    for (int row = format.active_rows.begin; row < format.active_rows.end; ++row) {
        const int y = row - format.rows_under(parts.height).begin;
        const std::uint16_t* codes = ntsc_pan().fields[6 + static_cast<std::size_t>(row % 2)].samples.data() +
                                     std::ptrdiff_t{row / 2} * format.width + format.columns_under(parts.width).begin;
        for (int x = 20; x < parts.width - 20; ++x) {
            const double luma = parts.luma_row(y).begin()[x];
            const double signal = 1.0 * (codes[x] - format.levels.black) / format.levels.range();
            worst_sum = std::max(worst_sum, std::abs(luma + parts.chroma_row(y).begin()[x] - signal));
            worst_luma = std::max(worst_luma, std::abs(luma - pixel_at(frame, x, y).y));
        }
    }
    CHECK(worst_sum < 1e-5);
    CHECK(worst_luma < 1e-4);
}

TEST_CASE("each field's noise, tones, burst and dropouts are measured, and summed up") {
    const Scratch folder;
    const VideoFormat format = VideoFormat::of(System::ntsc);
    const Frame picture = panned(format, 0, 0);
    Clip clip = encode_still(format, 4, picture);
    clip.fields[4] = encode_still(format, 1, picture, {.colour = false}).fields[0];
    std::mt19937 random(3);
    for (std::size_t index = 0; index < clip.fields.size(); ++index) {
        add_noise(clip.fields[index].samples, format, index == 3 ? 0.02 : 0.005, random);
        if (index == 1 || index == 2) {
            add_sine(clip.fields[index].samples, format, 2.3e6, 0.01);
        }
    }
    const std::string path = save_tbc(folder / "x.tbc", clip);
    folder.execute("x.tbc.db", "INSERT INTO drop_outs (capture_id, field_id, field_line, startx, endx) "
                               "VALUES (1, 3, 101, 300, 340)");

    Video video = open_video(path, {.dropouts = true, .decoder = "mono", .start = 1});
    const auto measured = [&](int number) { return video.measure_field(number).value_or(FieldReport()); };
    const FieldReport noisy = measured(1);
    CHECK(noisy.stored_index == 3);
    CHECK(!noisy.is_first);
    CHECK(noisy.noise == Approx(0.02).epsilon(0.1));
    CHECK(noisy.tones.empty());
    CHECK(noisy.burst_level == Approx(1).margin(0.03));
    CHECK((noisy.dropouts == std::vector<Dropout>{{100, {300, 340}}}));
    CHECK(!measured(2).has_colour);
    const FieldReport with_tone = measured(0);
    REQUIRE(with_tone.tones.size() == 1);
    CHECK(with_tone.tones[0].frequency == Approx(2.3e6).margin(10e3));
    CHECK(with_tone.tones[0].amplitude == Approx(0.01).epsilon(0.15));
    // NTSC's carrier inverts from one frame to the next.
    CHECK(std::abs(std::remainder(measured(3).burst_phase - noisy.burst_phase, 360)) > 177);
    CHECK(!video.measure_field(6));

    VideoSource source(path, {}, default_engine());
    const SignalSummary summary = summarise(source);
    CHECK(summary.fields == 8);
    CHECK(summary.fields_with_colour == 7);
    CHECK(summary.noise == Approx(0.005).epsilon(0.1));
    REQUIRE(summary.tones.size() == 1);
    CHECK(summary.tones[0].frequency == Approx(2.3e6).margin(10e3));
    CHECK(summary.dropouts == 1);
    CHECK(summary.share_lost == Approx(40.0 / (8 * 910 * 263)));
}

TEST_CASE("SECAM's carrier is measured as neither noise nor a tone") {
    const Scratch folder;
    for (const Clip& clip : {orange_composite(), orange_pair()}) {
        const bool is_pair = !clip.fields[0].chroma.empty();
        Video video = open_video(save_tbc(folder / (is_pair ? "2.tbc" : "1.tbc"), with_noise(clip, 0.004, 0.008)));
        const FieldReport report = video.measure_field(0).value_or(FieldReport());
        CHECK(report.noise == Approx(0.004).epsilon(0.1));
        CHECK(report.chroma_noise.value_or(0) == Approx(is_pair ? 0.008 : 0).epsilon(0.1));
        CHECK(report.tones.empty());
        CHECK((report.secam && report.secam->is_identified()));
    }
}

TEST_CASE("a long capture is summed up from fields spread through it") {
    const VideoFormat format = VideoFormat::of(System::ntsc);
    const auto field_bytes = static_cast<std::int64_t>(2 * format.samples_per_field());
    const SuppliedFile first = SuppliedFile::in_memory("x", std::as_bytes(std::span(ntsc_pan().fields[0].samples)));
    std::vector<std::int64_t> fields_read;
    const auto repeat = [&](std::int64_t offset, std::span<std::byte> bytes) {
        fields_read.push_back(offset / field_bytes);
        return first.read(offset % field_bytes, bytes);
    };
    VideoSource source(SuppliedFile{"x.tbc", 200'000 * field_bytes, repeat}, {.system = System::ntsc},
                       default_engine());
    fields_read.clear();
    CHECK(summarise(source).noise == Approx(0.01).epsilon(0.1));
    REQUIRE(fields_read.size() == 64);
    CHECK(fields_read.front() < 4000);
    CHECK(fields_read.back() > 196'000);
}

} // namespace testing::video
