#include "support/catch.hpp"
#include "support/mending.hpp"
#include "support/signals.hpp"

#include <chromacomb/decode/dropouts.hpp>
#include <chromacomb/restore/stages/conceal_dropouts.hpp>

namespace testing::dropouts {
namespace {

using restore::ConcealDropouts;

int conceal(Clip& clip, bool finds = true) { return mend_clip<ConcealDropouts>(clip, {.finds_dropouts = finds}); }

/// Three frames of a slow pan with a tape's noise. Lines 100 to 131 hold the picture, and the rest are black.
Clip footage(System system, bool is_pair, double speed = 1.5) {
    const VideoFormat format = short_format(system);
    const auto frame = [&](std::int64_t n) { return panned(format, n, speed); };
    return with_noise(encode_clip(format, 3, frame, {.separate_chroma = is_pair}), 0.008, 0.008);
}

/// Draws each sample of a run towards `level(k)` by `share(k)`, where k counts from its start.
template <class Level, class Share>
void streak(Field& field, const VideoFormat& format, Dropout run, Level level, Share share) {
    std::uint16_t* codes = field.samples.data() + (run.line * format.width + run.samples.begin);
    for (int k = 0; k < run.samples.size(); ++k) {
        const double wanted = format.levels.black + level(k) * format.levels.range();
        codes[k] = static_cast<std::uint16_t>(std::clamp(codes[k] + share(k) * (wanted - codes[k]), 0.0, 65535.0));
    }
}

auto always(double value) {
    return [=](int) { return value; };
}

auto snow(double level, double peak, unsigned seed) {
    return [=, values = noise<double>(1200, seed, peak)](int k) {
        return level + values[static_cast<std::size_t>(k / 3)];
    };
}

double decay(int k) { return std::exp(-k / 22.0); }

double error_in(const Clip& a, const Clip& b, std::vector<std::uint16_t> Field::*plane = &Field::samples) {
    double sum = 0;
    for (std::size_t k = 0; k < a.fields.size(); ++k) {
        sum = std::inner_product((a.fields[k].*plane).begin(), (a.fields[k].*plane).end(), (b.fields[k].*plane).begin(),
                                 sum, std::plus(), [](double x, double y) { return (x - y) * (x - y); });
    }
    return std::sqrt(sum);
}

/// How many decibels of its error the stage takes from a damaged clip.
double gain_on(Clip damaged, const Clip& clean, bool finds = true) {
    const double before = error_in(damaged, clean);
    conceal(damaged, finds);
    return decibels(before / error_in(damaged, clean));
}

struct ListingClip : DropoutSource {
    Clip clip;

    [[nodiscard]] const VideoFormat& format() const override { return clip.video; }
    std::span<const Dropout> dropouts() override { return clip.fields[clip.next - 1].dropouts; }

    bool read(Field& field) override {
        const bool has_field = clip.read(field);
        field.dropouts.clear();
        return has_field;
    }
};

} // namespace

TEST_CASE("the dropout stage fills what is listed as the concealer does, and crosses it off") {
    const auto [system, is_pair] =
        GENERATE(std::pair(System::pal, false), std::pair(System::ntsc, true), std::pair(System::secam, false));
    ListingClip listing;
    listing.clip = footage(system, is_pair);
    listing.clip.video = VideoFormat::of(system);
    const int last = lines_in(listing.clip.video.active_rows, 0).end - 1;
    Field& damaged = listing.clip.fields[2];
    damaged.dropouts = {{110, {300, 420}}, {111, {380, 400}}, {last - 1, {40, 5000}}, {last, {40, 5000}}, {-7, {9, 3}}};
    streak(damaged, listing.clip.video, damaged.dropouts[0], always(1), always(1));

    ListedDropouts listed(std::make_unique<ListingClip>(listing));
    Clip staged = listing.clip;
    for (Field& field : staged.fields) {
        REQUIRE(listed.read(field));
    }
    // A crop takes no donors away.
    staged.video.active_rows = {220, 222};
    CHECK(conceal(staged, false) == 1);
    DropoutConcealer concealer(std::make_unique<ListingClip>(listing));
    for (Field field; const Field& mended : staged.fields) {
        REQUIRE(concealer.read(field));
        CHECK((mended.samples == field.samples && mended.chroma == field.chroma && mended.dropouts.empty()));
    }
}

TEST_CASE("dropouts that no list names are found and filled") {
    const auto [system, is_pair] = GENERATE(std::pair(System::pal, false), std::pair(System::ntsc, false),
                                            std::pair(System::pal, true), std::pair(System::secam, true));
    CAPTURE(spec_of(system).name, is_pair);
    const Clip clean = footage(system, is_pair);
    const auto gain_with = [&](auto damage) {
        Clip clip = clean;
        for (int k = 0; Field & field : clip.fields) {
            damage(field, k++);
        }
        return gain_on(clip, clean);
    };
    const VideoFormat& format = clean.video;
    const auto place = [](int k, int length) { return Dropout{105 + 4 * k, {220 + 100 * k, 220 + 100 * k + length}}; };
    constexpr double least_gain = 14;

    CHECK(gain_with([&](Field& field, int k) {
              streak(field, format, place(k, 70), always(k % 2 == 0 ? 1.1 : -0.1), always(1));
          }) > least_gain);
    CHECK(gain_with([&](Field& field, int k) { streak(field, format, place(k, 120), always(1.3), decay); }) >
          least_gain - 3);
    CHECK(gain_with([&](Field& field, int k) {
              const auto [line, samples] = place(k, 90);
              streak(field, format, {line, samples}, snow(1, 0.25, 2U * k), always(1));
              streak(field, format, {line + 1, samples}, snow(1, 0.25, 2U * k + 1), always(1));
          }) > least_gain);
    // A scratch, which some fields have on the very same line.
    CHECK(gain_with([&](Field& field, int k) {
              streak(field, format, {115 + k % 4 / 3, {250 + 3 * k, 700}}, snow(1, 0.2, k), always(1));
          }) > least_gain);
}

TEST_CASE("a listed dropout is followed to the end of its tail, and no further") {
    const Clip clean = footage(System::pal, true, 0);
    Clip clip = clean;
    streak(clip.fields[2], clip.video, {112, {400, 520}}, always(0.9), decay);
    streak(clip.fields[2], clip.video, {112, {370, 400}}, always(0.7), always(1));
    clip.fields[2].dropouts = {{112, {380, 400}}};
    CHECK(gain_on(clip, clean) > gain_on(clip, clean, false) + 15);

    // A line of the picture, which a second dropout lies on.
    streak(clip.fields[2], clip.video, {120, {500, 800}}, always(1), always(1));
    streak(clip.fields[3], clip.video, {120, {500, 800}}, always(1), always(1));
    clip.fields[2].dropouts = {{112, {380, 400}}, {120, {600, 620}}};

    const std::array<const void*, 5> places{&clip.fields[0], &clip.fields[1], &clip.fields[2], &clip.fields[3],
                                            &clip.fields[4]};
    const std::vector<Dropout> found = restore::DropoutFinder(clip.video).find(Around<Field>(places));
    REQUIRE(found.size() == 2);
    CHECK((found[0].samples.begin > 355 && found[0].samples.begin <= 370));
    CHECK((found[0].samples.end > 460 && found[0].samples.end < 510));
    CHECK(found[1].samples.size() < 45);
}

TEST_CASE("colour that a deck's comb has spoilt below a dropout is filled too") {
    const System system = GENERATE(System::pal, System::ntsc);
    const Clip clean = footage(system, true);
    Clip clip = clean;
    Field& field = clip.fields[2];
    field.dropouts = {{112, {400, 500}}};
    for (const int line : {112, system == System::pal ? 114 : 113}) {
        for (int x = 380; x < 520; ++x) {
            field.chroma.data()[line * clip.video.width + x] = x % 4 < 2 ? 24000 : 42000;
        }
    }
    const double before = error_in(clip, clean, &Field::chroma);
    conceal(clip);
    CHECK(decibels(before / error_in(clip, clean, &Field::chroma)) > 15);
}

TEST_CASE("what belongs to the picture is no dropout") {
    // Each gives how much of a pixel is white in a field, from 0 to 1.
    using Drawing = double (*)(int x, int y, int field);
    const std::pair<const char*, Drawing> drawings[]{
        {"nothing", [](int, int, int) { return 0.0; }},
        {"a flash", [](int, int, int t) { return t == 2 ? 0.8 : 0.0; }},
        {"a fade", [](int, int, int t) { return 0.15 * t; }},
        {"a lamp", [](int x, int y, int t) { return t == 3 && std::hypot((x - 300) / 4.0, y - 30) < 5 ? 1.0 : 0.0; }},
        {"a blinking bar", [](int x, int y, int t) { return t / 2 == 1 && x / 200 == 1 && y / 2 == 14 ? 1.0 : 0.0; }},
        {"sparks", [](int x, int y, int t) { return (x / 8 * 37 + y * 91 + t * 53) % 211 == 0 ? 1.0 : 0.0; }},
        {"rain", [](int x, int y,
                    int t) { return (x + 2 * y + 29 * t * t) % 23 < 2 && (y + x / 23 * 7) % 30 < 12 ? 0.7 : 0.0; }},
        {"a falling line", [](int x, int y, int t) { return x / 300 == 1 && (y - 7 * t + 2) / 2 == 5 ? 1.0 : 0.0; }},
        {"a falling row", [](int, int y, int t) { return y == 9 + t / 2 * 5 ? 1.0 : 0.0; }},
        {"a flying dash", [](int x, int y, int t) { return y == 31 && (x - 11 * t) / 90 == 3 ? 1.0 : 0.0; }},
        {"a slanting wire",
         [](int x, int y, int t) { return std::max(0.0, 1 - std::abs(y - 10 - x / 40.0 - 2.7 * t)); }},
        {"a crawl",
         [](int x, int y, int t) {
             return y / 20 == 1 && (y % 6 == 2 ? (x + 5 * t) % 47 < 38 : (x + 5 * t) % 17 < 3) ? 1.0 : 0.0;
         }},
    };
    const bool is_pair = GENERATE(false, true);
    const VideoFormat format = short_format(is_pair ? System::pal : System::ntsc);
    const Frame scene = panned(format, 0, 0);
    for (const auto& drawing : drawings) {
        CAPTURE(drawing.first, is_pair);
        const auto frame = [&](std::int64_t n) {
            return paint_frame(format, [&](int x, int y) {
                const Yuv behind = pixel_at(scene, x, y);
                const double white = drawing.second(x, y, 2 * static_cast<int>(n) + y % 2);
                return Yuv{behind.y + white * (1 - behind.y), behind.u * (1 - white), behind.v * (1 - white)};
            });
        };
        Clip clip = encode_clip(format, 3, frame, {.separate_chroma = is_pair});
        CHECK(conceal(clip) == 0);
    }
}

TEST_CASE("cuts, heavy noise and a lone field have no dropouts, and a wild list is safe") {
    const VideoFormat format = short_format(GENERATE(System::pal_m, System::secam));
    Clip cuts = encode_clip(format, 3, [&](std::int64_t n) { return panned(format, 0, 0, static_cast<double>(n)); });
    CHECK(conceal(cuts) == 0);
    Clip noisy = with_noise(cuts, 0.1);
    CHECK(conceal(noisy) == 0);

    Clip lone = cuts;
    lone.fields.resize(1);
    streak(lone.fields[0], format, {110, {300, 400}}, always(1.2), always(1));
    CHECK(conceal(lone) == 0);

    constexpr int most = std::numeric_limits<int>::max();
    cuts.video.active_rows = {0, 2 * format.height};
    for (Field& field : cuts.fields) {
        field.dropouts = {{0, {-most, 9}}, {format.height - 1, {700, most}}, {most, {0, 1}}, {50, {most, -most}}};
    }
    CHECK(conceal(cuts) == 6);
}

} // namespace testing::dropouts
