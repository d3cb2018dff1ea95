#include <chromacomb/bench/kernel.hpp>
#include <chromacomb/decode/burst.hpp>
#include <chromacomb/decode/demodulator.hpp>
#include <chromacomb/encode/encoder.hpp>
#include <chromacomb/kernel/blend.hpp>
#include <chromacomb/separate/band_pass.hpp>
#include <chromacomb/separate/transform/tile_filter.hpp>

namespace {

using namespace chromacomb;
using FloatLines = LineStore<float>;

void add_picture_kernels() {
    LineStore<std::uint16_t> codes(6, 3 * bench::line_length);
    bench::add_kernel("decode/from_codes",
                      [codes](FloatLines& x) mutable { kernel::from_codes(codes[0].data(), 16384, 37632, x[0]); });
    bench::add_kernel("decode/to_codes", [codes](FloatLines& x) mutable {
        kernel::to_codes(x[0].data(), 16384, 37632, codes[0].first(bench::line_length));
    });
    bench::add_kernel("decode/subtract",
                      [](FloatLines& x) { kernel::subtract<float>(x[0].data(), x[1].data(), x[2]); });
    bench::add_kernel("decode/core", [](FloatLines& x) { kernel::core(x[0].data(), 1e-6F, x[1]); });
    bench::add_kernel("decode/modulate", [](FloatLines& x) { kernel::modulate(x[0].data(), x[1].data(), {}, x[2]); });
    bench::add_kernel("decode/demodulate", [demodulator = PalSimple({Pal::spec, bench::line_length})](FloatLines& x) {
        demodulator.demodulate(x[0].data(), {}, x[1], x[2]);
    });
    bench::add_kernel("decode/to_channel", [codes](FloatLines& x) mutable {
        const std::array<kernel::Term<float>, 3> terms{
            {{x[0].data(), 8e3F}, {x[1].data(), 16e3F}, {x[2].data(), 8e3F}}};
        kernel::to_channel(terms, 32768, {0, 65535}, codes[0].first(bench::line_length));
    });
    bench::add_kernel("encode/from_pixels", [codes, matrix = kernel::ColourMatrix{}](FloatLines& x) mutable {
        kernel::from_pixels({codes[0].data(), codes[1].data(), codes[2].data()}, matrix,
                            {x[0].data(), x[1].data(), x[2].data()}, bench::line_length);
    });
    bench::add_work<std::uint16_t>("decode/interleave", bench::line_length, [codes]() mutable {
        kernel::interleave({codes[0].data(), codes[1].data(), codes[2].data()}, codes[3]);
    });
}

void add_separator_kernels() {
    bench::add_kernel("separate/band_pass",
                      [band = ChromaBandPass()](FloatLines& x) { band.operator()<float>(x[0].data(), x[1]); });
    bench::add_kernel("separate/line_mismatch", [](FloatLines& x) {
        kernel::line_mismatch({x[0].data(), x[1].data()}, {x[2].data(), x[3].data()}, x[4]);
    });
    bench::add_kernel("separate/blend_line_combs", [](FloatLines& x) {
        kernel::blend_line_combs(x[0].data(), {x[1].data(), x[2].data()}, {x[3].data(), x[4].data()}, 1, x[5]);
    });
    bench::add_kernel("separate/difference_energy", [](FloatLines& x) {
        kernel::difference_energy(x[0].data(), x[1].data(), 1, x[2].data(), 1, x[3]);
    });
    bench::add_kernel("separate/blend_candidates", [](FloatLines& x) {
        const kernel::Candidate first{x[0].data(), x[1].data(), 1};
        const kernel::Candidate second{x[2].data(), x[3].data(), 1};
        kernel::blend_candidates(std::array{first, second}, x[4]);
    });

    bench::add_kernel("separate/deal_and_weave", [](FloatLines& x) {
        constexpr std::size_t columns = bench::line_length / 8;
        kernel::deal<8>(x[0].data(), columns, x[1].data(), columns);
        kernel::weave<8>(x[1].data(), columns, columns, x[2].data());
    });

    using Transform = kernel::LineTransform<16>;
    const Transform transform(bench::line_length);
    bench::add_kernel("transform/line_and_back",
                      [line = transform, back = AlignedVector<float>(transform.padded_width()),
                       spectra = AlignedVector<Transform::Spectrum>(transform.packs())](FloatLines& x) mutable {
                          const auto spectrum_of = [&](std::size_t pack) -> Transform::Spectrum& {
                              return spectra[pack];
                          };
                          std::copy(x[0].begin(), x[0].end(), line.input().begin());
                          line.forward(spectrum_of);
                          line.inverse(spectrum_of, back);
                      });
    using Tiles = detail::TileFilter<32, 1>;
    bench::add_work("transform/tile_columns", 4 * detail::tile_lines * kernel::lanes<float>,
                    [tiles = Tiles(SeparatorSettings{}), stacks = AlignedVector<Tiles::Stack>(2)]() mutable {
                        tiles.filter(0, 0, stacks[0], stacks[1]);
                    });
}

void add_field_work() {
    const VideoFormat format = VideoFormat::of(System::pal);
    const Frame black({format.active.size(), format.active_rows.size()});
    Encoder encoder(format);
    Field field;
    encoder.encode(black, 0, field);
    bench::add_work<std::uint16_t>("encode/field", format.samples_per_field(),
                                   [=]() mutable { encoder.encode(black, 0, field); });
    bench::add_work<std::uint16_t>(
        "decode/bursts_of_field", format.samples_per_field(),
        [field, meter = BurstMeter(format), carrier = FieldCarrier()]() mutable { meter.measure(field, carrier); });
}

void add_decode_benchmarks() {
    add_picture_kernels();
    add_separator_kernels();
    add_field_work();
}

} // namespace
