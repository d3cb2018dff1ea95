#include "support/catch.hpp"
#include "support/lines.hpp"

#include <chromacomb/kernel/arithmetic.hpp>
#include <chromacomb/kernel/comb.hpp>
#include <chromacomb/kernel/fir.hpp>

#include <ratio>

using namespace chromacomb;
using namespace testing;

namespace {

/// Runs `kernel(in, out)` on unaligned spans of awkward lengths. It must match `exact(in)` at each sample,
/// and write nothing else.
template <class T, class Kernel, class Exact>
void check_any_span(Kernel kernel, Exact exact) {
    for (const std::size_t length : {0, 1, 3, 15, 16, 17, 63, 64, 65, 131}) {
        const std::size_t offset = 1 + length % 7;
        const std::vector<T> in = noise<T>(offset + length + 4, static_cast<unsigned>(length), 1.99);
        std::vector<T> out(offset + length + 1, T{7});
        kernel(in.data() + offset, std::span(out).subspan(offset, length));
        const auto expected = tabulate(out.size(), [&](std::size_t i) {
            return i < offset || i >= offset + length ? 7 : as_stored<T>(exact(in.data() + i));
        });
        CHECK(largest_difference(out, expected) <= tolerance_for<T>);
    }
}

template <class T>
double exact_weight(double weight) {
    return static_cast<double>(kernel::to_weight<T>(weight)) / unit<T>;
}

} // namespace

TEMPLATE_TEST_CASE("arithmetic kernels match plain arithmetic, and saturate", "", float, std::int16_t, double) {
    using T = TestType;
    check_any_span<T>([](const T* in, std::span<T> out) { kernel::add(in, in + 1, out); },
                      [](const T* x) { return 1.0 * x[0] + x[1]; });
    check_any_span<T>([](const T* in, std::span<T> out) { kernel::subtract(in, in + 1, out); },
                      [](const T* x) { return 1.0 * x[0] - x[1]; });
    check_any_span<T>([](const T* in, std::span<T> out) { kernel::multiply(in, in + 1, out); },
                      [](const T* x) { return 1.0 * x[0] * x[1] / unit<T>; });
}

TEST_CASE("coring removes detail up to its level") {
    check_any_span<float>(
        [](const float* in, std::span<float> out) {
            std::copy_n(in, out.size(), out.begin());
            kernel::core(in + 1, 0.5F, out);
        },
        [](const float* x) { return x[0] - std::clamp(x[1], -0.5F, 0.5F); });
}

TEMPLATE_TEST_CASE("a weighted sum rounds once", "", float, std::int16_t, double) {
    using T = TestType;
    check_any_span<T>(
        [](const T* in, std::span<T> out) {
            const std::array<kernel::Term<T>, 2> terms{
                {{in, kernel::to_weight<T>(1.3)}, {in + 3, kernel::to_weight<T>(-0.7)}}};
            kernel::weighted_sum<T>(terms, out);
        },
        [](const T* x) { return exact_weight<T>(1.3) * x[0] + exact_weight<T>(-0.7) * x[3]; });
}

TEMPLATE_TEST_CASE("a comb kernel is exact for halves and quarters, and close for thirds", "", float, std::int16_t) {
    using T = TestType;
    check_any_span<T>(
        [](const T* in, std::span<T> out) {
            kernel::comb<T, std::ratio<-1, 4>, std::ratio<3, 2>, std::ratio<-1, 16>>({in, in + 2, in + 4}, out);
        },
        [](const T* x) { return -0.25 * x[0] + 1.5 * x[2] - 0.0625 * x[4]; });
    check_any_span<T>(
        [](const T* in, std::span<T> out) {
            kernel::comb<T, std::ratio<1, 3>, std::ratio<-2, 3>>({in, in + 1}, out);
        },
        [](const T* x) { return exact_weight<T>(1.0 / 3) * x[0] + exact_weight<T>(-2.0 / 3) * x[1]; });
}

TEMPLATE_TEST_CASE("a symmetric filter matches its convolution", "", float, std::int16_t) {
    using T = TestType;
    LineStore<T> lines = noisy_lines<T>(2, 80, 1);
    const T* in = lines[0].data();
    kernel::symmetric_fir<9, T>(
        in, std::array{kernel::to_weight<T>(0.5), kernel::to_weight<T>(-0.3), kernel::to_weight<T>(0.1)}, lines[1]);
    const auto expected = tabulate(80, [&](std::ptrdiff_t i) {
        return as_stored<T>(0.5 * in[i] + exact_weight<T>(-0.3) * (in[i - 9] + in[i + 9]) +
                            exact_weight<T>(0.1) * (in[i - 18] + in[i + 18]));
    });
    CHECK(largest_difference(lines[1], expected) <= tolerance_for<T>);
}
