#include "support/catch.hpp"
#include "support/lines.hpp"

#include <chromacomb/kernel/line_transform.hpp>

using namespace chromacomb;
using namespace testing;

namespace {

std::complex<double> lane_of(const kernel::ComplexPack& pack, std::size_t lane) {
    std::array<float, kernel::lanes<float>> re{};
    std::array<float, kernel::lanes<float>> im{};
    kernel::store(re.data(), pack.re);
    kernel::store(im.data(), pack.im);
    return {re[lane], im[lane]};
}

} // namespace

TEST_CASE("the FFT matches the Fourier sum in every lane, both ways") {
    constexpr std::size_t size = 16;
    const std::vector<float> values = noise<float>(2 * size * kernel::lanes<float>, 5);
    std::array<kernel::ComplexPack, size> in;
    for (std::size_t n = 0; n < size; ++n) {
        in[n] = {kernel::load(&values[2 * n * kernel::lanes<float>]),
                 kernel::load(&values[(2 * n + 1) * kernel::lanes<float>])};
    }
    const auto spectrum = kernel::fft<-1>(in);
    const auto back = kernel::fft<1>(spectrum);
    double error = 0;
    for (std::size_t lane = 0; lane < kernel::lanes<float>; ++lane) {
        for (std::size_t k = 0; k < size; ++k) {
            std::complex<double> sum;
            for (std::size_t n = 0; n < size; ++n) {
                sum += lane_of(in[n], lane) * std::polar(1.0, -radians(360.0 * static_cast<double>(n * k) / size));
            }
            error = std::max({error, std::abs(lane_of(spectrum[k], lane) - sum),
                              std::abs(lane_of(back[k], lane) / 16.0 - lane_of(in[k], lane))});
        }
    }
    CHECK(error < float_tolerance);
}

TEMPLATE_TEST_CASE_SIG("dealing puts each sample in its run, and weaving puts it back", "", ((std::size_t Hop), Hop), 4,
                       8, 16) {
    constexpr std::size_t columns = 48;
    constexpr std::size_t stride = columns + 3;
    const std::vector<float> samples = noise<float>(Hop * columns + 1, 7);
    std::vector<float> runs(Hop * stride);
    kernel::deal<Hop>(&samples[1], columns, runs.data(), stride);
    CHECK(largest_difference(runs, tabulate(runs.size(), [&](std::size_t i) {
                                 return i % stride < columns ? samples[1 + i % stride * Hop + i / stride] : 0;
                             })) == 0);

    std::vector<float> woven(samples.size(), samples[0]);
    kernel::weave<Hop>(runs.data(), stride, columns, &woven[1]);
    CHECK(largest_difference(woven, samples) == 0);
}

TEST_CASE("a line transform gives each tile's spectrum, and returns the chroma band") {
    constexpr std::size_t width = 304;
    using Transform = kernel::LineTransform<16>;
    Transform transform(width);
    AlignedVector<Transform::Spectrum> spectra(transform.packs());
    const auto spectrum_of = [&](std::size_t pack) -> Transform::Spectrum& { return spectra[pack]; };

    const std::vector<float> line = noise<float>(width, 6);
    std::copy(line.begin(), line.end(), transform.input().begin());
    transform.forward(spectrum_of);
    double error = 0;
    for (std::size_t tile = 1; tile < width / 8; ++tile) {
        for (std::size_t k = 0; k < Transform::bins; ++k) {
            std::complex<double> sum;
            for (std::size_t n = 0; n < 16; ++n) {
                sum += line[8 * tile - 8 + n] * kernel::TileWindow::at(n, 16).analysis *
                       std::polar(1.0, -radians(22.5 * static_cast<double>(k + 2) * (static_cast<double>(n) - 7.5)));
            }
            error = std::max(
                error, std::abs(lane_of(spectra[tile / kernel::lanes<float>][k], tile % kernel::lanes<float>) - sum));
        }
    }
    CHECK(error < float_tolerance);

    const std::vector<float> carrier = tone<float>(width, 0.25, 0.5, 20);
    std::copy(carrier.begin(), carrier.end(), transform.input().begin());
    transform.forward(spectrum_of);
    std::vector<float> back(transform.padded_width());
    transform.inverse(spectrum_of, back);
    back.resize(width);
    CHECK(std::abs(phasor_of(back, 0.25) / phasor_of(carrier, 0.25) - 1.0) < 0.002);
}
