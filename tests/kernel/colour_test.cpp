#include "support/catch.hpp"
#include "support/lines.hpp"

#include <chromacomb/kernel/colour_cells.hpp>
#include <chromacomb/kernel/guide.hpp>

namespace colour_kernels {

using namespace chromacomb;
using namespace testing;

constexpr std::size_t count = 32;

template <class T>
kernel::Channels<const T> three_of(LineStore<T>& lines, int first) {
    return {lines[first].data(), lines[first + 1].data(), lines[first + 2].data()};
}

TEST_CASE("cells hold a line's mean luma and colour, and give the colour back") {
    const LineCarrier carrier = LineCarrier::at_degrees(70, -1);
    std::vector<std::uint16_t> codes;
    for (const float level : noise<float>(2 * count * kernel::cell_size, 3)) {
        codes.push_back(static_cast<std::uint16_t>(30000 + 20000 * level));
    }
    const std::uint16_t* chroma = codes.data() + count * kernel::cell_size;
    LineStore<std::int16_t> cells(3, count);
    kernel::to_cells(codes.data(), 16000, chroma, carrier, {cells[0].data(), cells[1].data(), cells[2].data()}, count);
    const auto sums = [](const std::uint16_t* line, std::array<float, 4> weights, double zero) {
        return tabulate(count, [=](std::ptrdiff_t cell) {
            double sum = 0;
            for (std::size_t n = 0; n < 8; ++n) {
                sum += ((line + 8 * cell)[n] - zero) * weights[n % 4] / 8;
            }
            return sum;
        });
    };
    CHECK(largest_difference(cells[0], sums(codes.data(), {0.5F, 0.5F, 0.5F, 0.5F}, 16000)) < 0.51);
    CHECK(largest_difference(cells[1], sums(chroma, carrier.u_axis(), 0)) < 0.51);
    CHECK(largest_difference(cells[2], sums(chroma, carrier.v_axis(), 0)) < 0.51);

    std::vector<float> samples(count * kernel::cell_size, 100);
    kernel::add_cells(three_of(cells, 0), 0.25F, carrier, samples.data(), count);
    const auto sample_at = [&](std::ptrdiff_t x) {
        const double place = (static_cast<double>(x) - 3.5) / 8;
        const auto left = static_cast<std::ptrdiff_t>(std::floor(place));
        const auto between = [&](const std::int16_t* line) {
            return std::lerp(line[left], line[left + 1], place - std::floor(place));
        };
        const auto phase = static_cast<std::size_t>(x % 4);
        return 100 + 0.5 * (between(cells[1].data()) * carrier.u_axis()[phase] +
                            between(cells[2].data()) * carrier.v_axis()[phase]);
    };
    CHECK(largest_difference(samples, tabulate(samples.size(), sample_at)) < 0.01);
}

TEST_CASE("cells are compared where their luma is alike") {
    LineStore<std::int16_t> cells = noisy_lines<std::int16_t>(6, count, 2);
    const kernel::CellSums found = kernel::compare_cells(three_of(cells, 0), three_of(cells, 3), 9000, count);
    kernel::CellSums right;
    for (std::size_t x = 0; x < count; ++x) {
        const auto at = [&](int line) { return static_cast<float>(cells[line][x]); };
        const float weight = std::max(1 - std::pow((at(0) - at(3)) / 9000, 2.0F), 0.0F);
        const std::complex own(at(1), at(2));
        const std::complex other(at(4), at(5));
        right += {weight,
                  weight * at(0),
                  weight * at(3),
                  weight * std::norm(own),
                  weight * std::norm(other),
                  weight * own * std::conj(other)};
    }
    CHECK(found.weight == Approx(right.weight));
    CHECK(found.own_luma == Approx(right.own_luma).margin(1));
    CHECK(found.other_luma == Approx(right.other_luma).margin(1));
    CHECK(found.own_power == Approx(right.own_power));
    CHECK(found.other_power == Approx(right.other_power));
    CHECK(std::abs(found.cross - right.cross) < float_tolerance * right.own_power);
}

TEST_CASE("the slopes of profiles are centred and matched") {
    constexpr std::size_t lanes = kernel::lanes<float>;
    constexpr std::size_t steps = 12;
    LineStore<float> slopes = noisy_lines<float>(3, steps * lanes, 5);
    const auto right = tabulate(lanes, [&](std::ptrdiff_t lane) {
        const auto covariance = [&](int a, int b) {
            std::array<double, 3> sums{};
            for (auto k = static_cast<std::size_t>(lane); k < steps * lanes; k += lanes) {
                sums = {sums[0] + slopes[a][k] * slopes[b][k], sums[1] + slopes[a][k], sums[2] + slopes[b][k]};
            }
            return sums[0] - sums[1] * sums[2] / steps;
        };
        const double power = covariance(1, 1) + covariance(2, 2);
        const double share =
            (std::pow(covariance(0, 1), 2) + std::pow(covariance(0, 2), 2)) / (covariance(0, 0) + 0.2) / (power + 0.2);
        return std::sqrt(power) * share * share;
    });
    const kernel::FloatPack power = kernel::centre_slopes(slopes[1].data(), slopes[2].data(), steps);
    std::vector<float> found(lanes);
    kernel::store(found.data(), kernel::match_slopes(three_of(slopes, 0), power, 0.2F, steps));
    CHECK(largest_difference(found, right) < float_tolerance);
}

TEST_CASE("guiding and calming chroma match their formulas") {
    LineStore<float> in = noisy_lines<float>(11, count, 4);
    LineStore<float> out(7, count);
    const kernel::Moments<float> sums{out[0].data(), out[1].data(), out[2].data(), out[3].data(), out[4].data()};
    const std::array colour{out[5].data(), out[6].data()};
    kernel::find_moments(three_of(in, 0), three_of(in, 3), three_of(in, 6), in[0].data(), 0.5F, sums, count);
    kernel::guide_chroma(three_of(in, 0), three_of(in, 3), {sums[0], sums[1], sums[2], sums[3], sums[4]},
                         {0.1F, 0.6F, 0.4F, 0.3F, 0, -0.2F, 0.15F, 0.05F}, colour, count);
    const auto at = [](LineStore<float>& lines, int line, std::ptrdiff_t x) -> double { return lines[line].data()[x]; };
    const auto guided_v = [&](std::ptrdiff_t x) {
        const auto sum = [&](int which) { return at(out, which, x); };
        const double share = (sum(1) * sum(1) + sum(2) * sum(2)) / (sum(0) + 0.3) / (sum(3) + 0.3);
        const double lost = at(in, 0, x) - at(in, 3, x);
        const double slope = sum(2) / (sum(0) + 0.3 + 0.15 * sum(3));
        return at(in, 2, x) + (0.4 - 0.2 * share) * (at(in, 2, x) - at(in, 5, x)) +
               (0.1 + 0.6 * share) * slope * lost / (1 + 0.05 / (lost * lost));
    };
    CHECK(largest_difference(out[6], tabulate(count, guided_v)) < float_tolerance);

    const auto calmed_u = tabulate(count, [&](std::ptrdiff_t x) {
        const auto between = [&](int k) { return at(in, 3 + k, x) - (at(in, k, x) + at(in, 6 + k, x)) / 2; };
        const std::complex smooth(at(in, 9, x), at(in, 10, x));
        const std::complex detail = std::complex(at(out, 5, x), at(out, 6, x)) - smooth;
        const double noise = 0.2 + 0.3 * std::norm(smooth - std::complex(0.1, 0.1));
        const double motion = std::pow(between(0), 2) / 0.4 + std::norm(std::complex(between(1), between(2))) / 0.5;
        return at(out, 5, x) -
               0.9 * (detail.real() * noise / (noise + std::norm(detail)) + between(1) / 2 / (1 + motion));
    });
    kernel::calm_chroma(three_of(in, 0), three_of(in, 3), three_of(in, 6), {in[9].data(), in[10].data()},
                        {0.1F, 0.2F, 0.3F, 0.4F, 0.5F, 0.9F}, colour, count);
    CHECK(largest_difference(out[5], calmed_u) < float_tolerance);
}

} // namespace colour_kernels
