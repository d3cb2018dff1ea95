#include "support/catch.hpp"
#include "support/noisy.hpp"

#include <chromacomb/decode/decode_stream.hpp>
#include <chromacomb/decode/decoder.hpp>
#include <chromacomb/restore/mend_tally.hpp>
#include <chromacomb/restore/restorer.hpp>
#include <chromacomb/stream/comb.hpp>

using namespace testing;

namespace staged_test {

using Plain = Decoder<Ntsc, ThreeTapComb<1>>;

// Each of these would show at once if it saw a neighbour too early, too late or not at all.

struct Brighten {
    static constexpr std::string_view name = "brighten";

    static bool mend(Field& field) {
        for (std::uint16_t& code : field.samples) {
            code = static_cast<std::uint16_t>(code + (field.is_first ? 100 : 0));
        }
        return field.is_first;
    }
};

/// Puts the sum of the neighbours' marks in the field's own.
struct SumMarks {
    static constexpr int reach = 2;
    static constexpr std::size_t mark = 130 * 910 + 550;

    static int measure(const Around<Field>& fields) {
        int sum = 0;
        for (int offset = -reach; offset <= reach; ++offset) {
            sum += fields[offset] != nullptr ? fields[offset]->samples[mark] * (offset + 3) : 0;
        }
        return sum;
    }

    static void mend(Field& field, int sum) { field.samples[mark] = static_cast<std::uint16_t>(20000 + sum % 20000); }
};

struct TakeLaterMark {
    static constexpr int reach = 3;

    static std::uint16_t measure(const Field& field) { return field.samples[SumMarks::mark]; }

    static void mend(Field& field, const Around<std::uint16_t>& marks) {
        field.samples[SumMarks::mark] = marks[3] != nullptr ? *marks[3] : marks[-3] != nullptr ? *marks[-3] : 0;
    }
};

struct Soften {
    static constexpr int reach = 2;

    static void clean(const restore::RowWindow& window, restore::Row row) {
        for (std::size_t x = 0; x < row[0].size(); ++x) {
            row[0][x] = (window.at(0, -2)[x] + window.at(0, 2)[x]) / 2;
        }
    }
};

struct Darken {
    static constexpr std::string_view name = "darken";

    static float measure(const restore::Scene& scene) { return scene.own()[0].row(0)[0] % 256; }

    bool start(const restore::Scene& /*scene*/, float measured, int /*first_row*/) {
        amount = measured;
        return true;
    }

    void clean(const restore::RowWindow& /*window*/, restore::Row row) const {
        for (float& code : row[0]) {
            code -= amount;
        }
    }

    float amount = 0;
};

Clip noisy_clip(std::int64_t frames) {
    VideoFormat format = short_format(System::ntsc, 75);
    format.active = {500, 620};
    return with_noise(encode_clip(format, frames, [&](std::int64_t n) { return panned(format, n, 2.6); }), 0.02);
}

template <class AnyStaged>
std::vector<Frame> frames_of(Clip clip, const DecoderSettings& settings = {}) {
    std::vector<Frame> frames;
    AnyStaged(clip.video, settings).decode(clip, [&](const Frame& frame) { frames.push_back(frame); });
    return frames;
}

template <class AnyStaged>
std::vector<Frame> frames_of(Clip clip, std::span<const StreamOptions> ranges, const DecoderSettings& settings = {}) {
    std::vector<Frame> frames;
    for (const StreamOptions range : ranges) {
        clip.next = 0;
        decode_stream(
            clip, [&] { return AnyStaged::make_bands(clip.video, settings); },
            [&](const Frame& frame) { frames.push_back(frame); }, range);
    }
    return frames;
}

constexpr std::array ranges{StreamOptions{0, 4, 3}, StreamOptions{4, 1, 1}, StreamOptions{5, 2, 2},
                            StreamOptions{7, 1, 1}, StreamOptions{8, 99, 3}};

TEST_CASE("each field stage sees its neighbours as the stages before it left them") {
    const Clip clip = noisy_clip(13);
    Clip by_hand = clip;
    const auto each_field = [&](auto act) {
        const std::vector<Field> before = by_hand.fields;
        for (int index = 0; index < std::ssize(before); ++index) {
            act(by_hand.fields[static_cast<std::size_t>(index)].samples[SumMarks::mark], [&](int offset) {
                const auto other = static_cast<std::size_t>(index + offset);
                return other < before.size() ? std::optional(before[other].samples[SumMarks::mark]) : std::nullopt;
            });
        }
    };
    const auto sum_marks = [](std::uint16_t& mark, auto mark_at) {
        int sum = 0;
        for (int offset = -2; offset <= 2; ++offset) {
            sum += mark_at(offset).value_or(0) * (offset + 3);
        }
        mark = static_cast<std::uint16_t>(20000 + sum % 20000);
    };
    each_field(sum_marks);
    std::for_each(by_hand.fields.begin(), by_hand.fields.end(), Brighten::mend);
    each_field([](std::uint16_t& mark, auto mark_at) { mark = mark_at(3).value_or(mark_at(-3).value_or(0)); });
    each_field(sum_marks);

    using Mended = Staged<Before<SumMarks, Brighten, TakeLaterMark, SumMarks>, Plain>;
    const std::vector<Frame> expected = frames_of<Plain>(by_hand);
    CHECK((expected != frames_of<Plain>(clip)));
    CHECK((frames_of<Mended>(clip) == expected));
    CHECK((frames_of<Mended>(clip, ranges) == expected));
    CHECK(Mended(clip.video).latency() == 4 + 3 + 4);
}

TEST_CASE("picture stages run in any order, on any threads and in ranges") {
    const Clip clip = noisy_clip(10);
    using Shuffled = Staged<Before<SumMarks>, Plain,
                            After<Soften, restore::GuideChroma, restore::Denoise, Darken, restore::Denoise, Soften>>;
    CHECK((frames_of<Shuffled>(clip, ranges) == frames_of<Shuffled>(clip)));

    const Frame plain = frames_of<Plain>(clip, unpadded())[0];
    const Frame soft = frames_of<Staged<Before<>, Plain, After<Soften>>>(clip, unpadded())[0];
    CHECK(soft.row(30)[50] == Approx((plain.row(28)[50] + plain.row(32)[50]) / 2.0).margin(1));
    CHECK(soft.row(0)[50] == Approx(plain.row(2)[50]).margin(1));
    CHECK(soft.row(30, 1)[50] == Approx(plain.row(30, 1)[50]).margin(1));
}

TEST_CASE("stages are skipped by name, and report only the fields that are decoded") {
    using Both = Staged<Before<Brighten, SumMarks>, Plain, After<Darken>>;
    const Clip clip = noisy_clip(8);
    DecoderSettings settings;
    const auto tally = std::make_shared<MendTally>();
    settings.mend_listener = tally;
    frames_of<Both>(clip, std::array{StreamOptions{3, 2, 3}}, settings);
    CHECK(tally->counts() == std::vector<MendTally::Count>{{"brighten", 2}, {"darken", 4}});

    settings.skipped_stages = {"darken", "brighten"};
    CHECK((frames_of<Both>(clip, settings) == frames_of<Staged<Before<SumMarks>, Plain>>(clip)));
    settings.skipped_stages = {"whiten"};
    CHECK_THROWS_WITH(Both(clip.video, settings), mentions("\"whiten\" to skip; the stages are brighten, darken"));
}

/// The first two fields can only finish together.
struct Meet {
    static inline std::atomic<int> arrivals = 0;

    static void mend(Field& /*field*/) {
        ++arrivals;
        while (arrivals < 2) {
            std::this_thread::yield();
        }
    }
};

struct Truncate {
    static void mend(Field& field) { field.samples.pop_back(); }
};

TEST_CASE("field stages run on several threads at once, and their faults are thrown") {
    const Clip clip = noisy_clip(3);
    constexpr std::array all{StreamOptions{0, 3, 3}};
    CHECK(frames_of<Staged<Before<Meet>, Plain>>(clip, all).size() == 3);
    CHECK_THROWS_WITH((frames_of<Staged<Before<Truncate>, Plain>>(clip, all)), mentions("samples"));
}

TEST_CASE("a caller that only conditions fields still gets the stages") {
    Clip clip = noisy_clip(1);
    Field field = clip.fields[0];
    Staged<Before<Brighten, SumMarks>, Plain>::make_bands(clip.video)->condition(field);
    CHECK(field.samples[0] == clip.fields[0].samples[0] + 100);
}

} // namespace staged_test
