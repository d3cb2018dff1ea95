#include "support/catch.hpp"
#include "support/clips.hpp"

#include <chromacomb/bench/quality.hpp>
#include <chromacomb/decode/decoder.hpp>
#include <chromacomb/separate/direction.hpp>
#include <chromacomb/stream/chain.hpp>

namespace manual {

using namespace chromacomb;

// The example in docs/library.md. tests/cli/manual.sh checks that the two are the same text.
struct MedianComb {
    static constexpr int reach = 1;

    void filter(const LineWindow<float>& in, std::span<float> chroma) const {
        const float* above = in.line(-1);
        const float* here = in.line(0);
        const float* below = in.line(1);
        kernel::for_each_pack<float>(chroma.size(), [=](auto at) {
            const auto up = at(here) - at(above);
            const auto down = at(here) - at(below);
            const auto across = at(here) - (at(here - 2) + at(here + 2)) * 0.5F;
            const auto median = kernel::clamp(across, kernel::min(up, down), kernel::max(up, down));
            at.store(chroma.data(), median * 0.5F);
        });
    }
};

TEST_CASE("the manual's separator beats the fixed comb on edges, and loses little on fine detail") {
    const auto [pattern, least_gain] = GENERATE(std::pair{Pattern::edges, 6.0}, std::pair{Pattern::card, -0.5});
    const VideoFormat format = VideoFormat::of(System::ntsc);
    const Frame picture = make_pattern(pattern, format);
    const testing::Clip clip = testing::encode_still(format, 1, picture);
    const auto luma_psnr = [&](std::unique_ptr<BandDecoder> decoder) {
        return bench::psnr(bench::decode_frame(std::move(decoder), clip.fields, 0), picture).luma;
    };
    const double fixed = luma_psnr(Decoder<Ntsc, FixedLineComb<Ntsc>>::make_bands(format, testing::unpadded()));
    const double median = luma_psnr(Decoder<Ntsc, BandLimited<MedianComb>>::make_bands(format, testing::unpadded()));
    CHECK(median - fixed > least_gain);
}

// The stream part in docs/library.md.
struct PairMean {
    using Sample = float;

    [[nodiscard]] double latency() const { return 0.5; }
    void reset() { last = 0; }

    std::size_t process(std::span<const float> in, std::span<float> out) {
        for (std::size_t i = 0; i < in.size(); ++i) {
            const float before = std::exchange(last, in[i]);
            out[i] = (before + last) / 2;
        }
        return in.size();
    }

    float last = 0;
};

TEST_CASE("the manual's stream part runs in a chain") {
    Chain smoother(PairMean{}, PairMean{});
    CHECK(smoother.latency() == 1);
    CHECK(process(smoother, std::vector<float>{1, 0, 0, 0}) == std::vector<float>{0.25F, 0.5F, 0.25F, 0});
}

} // namespace manual
