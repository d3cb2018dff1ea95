#include <chromacomb/bench/kernel.hpp>
#include <chromacomb/stream/comb.hpp>

// What composing a comb from taps costs, beside the same comb written by hand in xsimd.
namespace {

using namespace chromacomb;

/// Five lines, one after another, of which the middle is the current one.
struct FiveLines {
    LineStore<float>& lines;

    [[nodiscard]] const float* line(int delay) const { return lines[delay + 2].data(); }
};

void add_comb_benchmarks() {
    using FromTaps = Comb<Tap<Lines<-2>, Ratio<-1, 4>>, Tap<Lines<0>, Ratio<1, 2>>, Tap<Lines<2>, Ratio<-1, 4>>>;
    bench::add_kernel("comb/from_taps", [](LineStore<float>& lines) { FromTaps::filter(FiveLines{lines}, lines[5]); });

#ifndef CHROMACOMB_SCALAR
    bench::add_kernel("comb/by_hand", [](LineStore<float>& lines) {
        using Batch = xsimd::batch<float>;
        const float* above = lines[0].data();
        const float* centre = lines[2].data();
        const float* below = lines[4].data();
        const std::span<float> out = lines[5];
        for (std::size_t x = 0; x < out.size(); x += Batch::size) {
            const Batch outer = Batch::load_aligned(above + x) + Batch::load_aligned(below + x);
            xsimd::fma(outer, Batch(-0.25F), Batch::load_aligned(centre + x) * Batch(0.5F)).store_aligned(&out[x]);
        }
    });
#endif
}

} // namespace
