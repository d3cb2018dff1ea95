#include "support/allocations.hpp"
#include "support/catch.hpp"
#include "support/lines.hpp"

#include <chromacomb/secam/filters.hpp>
#include <chromacomb/stream/discriminator.hpp>
#include <chromacomb/stream/flywheel.hpp>

using namespace chromacomb;
using namespace testing;

namespace {

static_assert(StreamPart<Recursive> && StreamPart<SwitchFlywheel>);

std::vector<double> by_difference_equation(const TransferFunction& response, const std::vector<float>& in) {
    std::vector<double> out(in.size());
    for (std::size_t n = 0; n < in.size(); ++n) {
        for (std::size_t k = 0; k < response.numerator.size() && k <= n; ++k) {
            out[n] += response.numerator[k] * in[n - k];
        }
        for (std::size_t k = 1; k < response.denominator.size() && k <= n; ++k) {
            out[n] -= response.denominator[k] * out[n - k];
        }
        out[n] /= response.denominator[0];
    }
    return out;
}

/// Calls `take(first, count)` for blocks of random length, and checks that it allocates nothing.
template <class Take>
void in_random_blocks(std::size_t size, unsigned longest, Take take) {
    std::minstd_rand random(longest);
    const std::size_t before = allocations();
    for (std::size_t done = 0; done < size;) {
        const std::size_t count = std::min<std::size_t>(random() % (longest + 1), size - done);
        take(done, count);
        done += count;
    }
    const std::size_t after = allocations();
    CHECK(after == before);
}

std::complex<double> gain_through(const TransferFunction& response, double hertz) {
    Recursive filter(response);
    const double frequency = hertz / secam::sample_rate;
    return phasor_of(process(filter, tone<float>(20'000, frequency, 0.1)), frequency, 1000) / 0.1;
}

} // namespace

TEST_CASE("a recursive filter follows its difference equation, however its input is split") {
    const std::vector<float> in = noise<float>(3000, 1, 0.2);
    for (const TransferFunction& response :
         {TransferFunction{{0.1}, {1, -0.9}}, TransferFunction{{1, 0.5}, {2}}, secam::pre_emphasis(13.5e6).inverse(),
          secam::anti_bell(20e6).inverse(), TransferFunction{{0.2, 0, 0.1}, {1, -1.2, 0.8, -0.25}}}) {
        Recursive filter(response);
        const std::vector<float> whole = process(filter, in);
        CHECK(largest_difference(whole, by_difference_equation(response, in)) < float_tolerance);
        for (const unsigned longest : {1U, 40U, 2500U}) {
            std::vector<float> split = in;
            filter.reset();
            in_random_blocks(in.size(), longest, [&](std::size_t first, std::size_t count) {
                filter.process({split.data() + first, count}, {split.data() + first, count});
            });
            CHECK(split == whole);
        }
    }
    CHECK_THROWS_WITH(Recursive({{1}, {0, 1}}), mentions("first term is not 0"));
    CHECK_THROWS_WITH(Recursive({{1}, {1, std::nan("")}}), mentions("finite"));
}

TEST_CASE("a sharp recursive filter has no more error than rounding its output gives") {
    const std::vector<float> in = noise<float>(8000, 3, 0.5);
    const double frequency = GENERATE(0.01, 0.125, 0.25, 0.31);
    const double radius = GENERATE(0.99, 0.999, 0.99999);
    CAPTURE(frequency, radius);
    const auto pair_at = [=](double r) { return std::vector{1.0, -2 * r * std::cos(radians(360 * frequency)), r * r}; };
    const TransferFunction notch{pair_at(1), pair_at(radius)};
    const TransferFunction resonator{{1 - radius}, pair_at(radius)};
    const TransferFunction level_blocker{{1, -1}, {1, -radius}};
    for (const TransferFunction& response : {notch, resonator, level_blocker}) {
        Recursive filter(response);
        const std::vector<double> exact = by_difference_equation(response, in);
        const double peak = largest_difference(exact, std::vector<double>(exact.size()));
        CHECK(decibels(largest_difference(process(filter, in), exact) / peak) < -140);
    }
}

TEST_CASE("a recursive filter's tail never becomes subnormal") {
    std::vector<float> impulse(40'000);
    impulse[0] = 1;
    Recursive filter(GENERATE(TransferFunction{{0.1}, {1, -0.9}}, TransferFunction{{0.01}, {1, 0, 0.99}}));
    const float last = process(filter, impulse).back();
    CHECK((std::isnormal(last * last) && last < 1e-12F));
}

TEST_CASE("SECAM's filters have the standard's responses") {
    for (const double hertz : {20e3, 85e3, 255e3, 1e6}) {
        const std::complex<double> wanted = std::complex(1.0, hertz / 85e3) / std::complex(1.0, hertz / 255e3);
        CHECK(std::abs(gain_through(secam::pre_emphasis(secam::sample_rate), hertz) / wanted - 1.0) < 0.005);
    }
    // The standard allows 0.5 dB.
    for (const double hertz : {3.9e6, 4.1e6, 4.286e6, 4.5e6, 4.756e6}) {
        const std::complex<double> got = gain_through(secam::anti_bell(secam::sample_rate), hertz);
        CHECK(std::abs(decibels(std::abs(got / secam::anti_bell_gain(hertz)))) < 0.5);
        CHECK(std::abs(std::arg(got / secam::anti_bell_gain(hertz))) < radians(2));
    }
}

TEST_CASE("a discriminator gives frequency at any amplitude, however its input is split") {
    const std::vector<float> frequencies = noise<float>(3000, 2, 0.49);
    std::vector<float> re;
    std::vector<float> im;
    double turns = 0;
    for (const float frequency : frequencies) {
        turns += frequency;
        const std::complex<double> z = std::polar(std::pow(10.0, -3 * std::abs(frequency)), radians(360 * turns));
        re.push_back(static_cast<float>(z.real()));
        im.push_back(static_cast<float>(z.imag()));
    }
    FmDiscriminator discriminator;
    std::vector<float> whole(re.size());
    discriminator.process(re, im, whole);
    CHECK(largest_difference(std::span(whole).subspan(1), std::span(frequencies).subspan(1)) < 1e-6);

    std::vector<float> split(re.size());
    discriminator.reset();
    in_random_blocks(re.size(), 50, [&](std::size_t first, std::size_t count) {
        discriminator.process({re.data() + first, count}, {im.data() + first, count}, {split.data() + first, count});
    });
    CHECK(split == whole);
    CHECK_THROWS_WITH(discriminator.process(re, std::span(im).first(5), whole), mentions("of one length"));
}

TEST_CASE("a flywheel rides through gaps and brief errors, and turns over after an edit") {
    SwitchFlywheel flywheel(4);
    for (int line = 0; line < 100; ++line) {
        const float truth = (line % 2 == 0) == (line < 70) ? 1 : -1;
        const bool is_gap = line >= 10 && line < 40;
        const bool is_error = line >= 50 && line < 53;
        const float belief = flywheel.next(is_gap ? 0 : is_error ? -truth : truth);
        INFO(line);
        CHECK((belief * truth > 0) == (line < 70 || line >= 74));
    }
}
