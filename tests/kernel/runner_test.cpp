#include "support/catch.hpp"
#include "support/lines.hpp"

#include <chromacomb/design/fit/random.hpp>
#include <chromacomb/presets/coefficients/ntsc.hpp>
#include <chromacomb/presets/coefficients/ntsc2d.hpp>
#include <chromacomb/presets/coefficients/pal.hpp>
#include <chromacomb/presets/coefficients/pal2d.hpp>
#include <chromacomb/separate/fitted/model_file.hpp>
#include <chromacomb/separate/fitted/runner.hpp>

#include <map>

using namespace chromacomb;
using namespace testing;

namespace {

namespace spectrum = kernel::spectrum;

/// A legal model whose layers read any earlier channel, line and column, or only those that suit halves.
fitted::Model random_model(const Spec& spec, fit::Random& random, bool for_halves) {
    using fitted::Input, fitted::Kind;
    fitted::Model model{spec.has_v_switch, {2, 1}, {}};
    const std::vector<fitted::Tap> taps = model.taps();
    for (const Kind kind : {Kind::filters, Kind::rectified, Kind::gate, Kind::gate, Kind::filters, Kind::linear}) {
        const int number = static_cast<int>(model.layers.size());
        fitted::Layer layer{kind, std::vector<fitted::Block>(kind == Kind::gate ? 1 : 4)};
        for (fitted::Block& block : layer.blocks) {
            while (block.inputs.size() < 3) {
                Input input{random.whole(Input::flags, number - 1), random.whole(0, model.noise_flag(2))};
                if (input.source >= 0) {
                    input.channel = random.whole(0, model.layers[input.source].channels() - 1);
                    input.line = number % 2 == 1 && random.chance(0.3F) ? random.whole(-1, 1) : 0;
                    input.column = random.whole(-1, 1);
                } else if (input.source == Input::taps) {
                    do {
                        input.channel = random.whole(0, static_cast<int>(taps.size() * spectrum::channels) - 1);
                    } while (number > 0 && taps[input.tap()].field != 0);
                }
                if (for_halves && input.source != Input::flags &&
                    fitted::detail::is_signal(model, input) != fitted::detail::sums_signals(kind)) {
                    continue;
                }
                for (std::size_t output = 0; output < kernel::block_outputs; ++output) {
                    block.weight(input, output) = random.within(for_halves ? 0.35F : 0.7F);
                }
            }
        }
        model.layers.push_back(layer);
    }
    fitted::validate(model);
    return model;
}

/// A model as its definition reads, one value at a time.
class PlainModel {
public:
    static constexpr int width = 208;
    static constexpr Interval covered{0, 200};

    PlainModel(const fitted::Model& model, const FieldWindow& fields)
        : model_(model), fields_(fields), taps_(model.taps()),
          mirror_(fitted::detail::Spectra::is_mirrored(fields.spec())),
          noise_(BlankingMeter(fields.format()).on_blank_lines(fields.current().samples)) {}

    std::vector<float> chroma(int line) {
        fitted::Planes last(spectrum::channels, stride);
        for (int channel = 0; channel < int{spectrum::bin_channels}; ++channel) {
            for (int column = 0; column < columns; ++column) {
                last[channel][column] = value({static_cast<int>(model_.layers.size()) - 1, channel}, line, column);
            }
        }
        fitted::Planes runs(spectrum::hop, stride);
        spectrum::restore(last[0], spectrum_of(0, line)[0], stride, padded, turn(0, line), runs[0]);
        std::vector<float> samples(padded * spectrum::hop);
        kernel::weave<spectrum::hop>(runs[0], stride, padded, samples.data());
        samples.resize(covered.size());
        return samples;
    }

private:
    static constexpr int columns = width / spectrum::hop;
    static constexpr std::size_t padded = 32;
    static constexpr std::size_t stride = fitted::Planes::stride_for(padded);

    static float first_lane(kernel::FloatPack pack) { return kernel::sum_lanes(pack) / kernel::lanes<float>; }

    [[nodiscard]] std::array<float, 4> turn(int field, int line) const {
        return spectrum::turn_for(fields_.carrier(field, line), mirror_);
    }

    const fitted::Planes& spectrum_of(int field, int line) {
        const auto [found, is_new] = spectra_.try_emplace({field, line}, spectrum::channels, stride);
        if (is_new) {
            const VideoFormat& format = fields_.format();
            const MeasuredField& from = *fields_.field(field);
            const std::uint16_t* codes = &from.samples[line * format.width + fields_.first_column_of(from)];
            fitted::Planes runs(spectrum::hop, stride);
            for (int x = -8; x < 8 * columns; ++x) {
                runs[x & 7][x >> 3] = static_cast<float>(codes[x] - format.levels.black) / format.levels.range();
            }
            spectrum::analyse(runs[0], stride, padded, turn(field, line), found->second[0]);
        }
        return found->second;
    }

    float sum(int layer, int output, int line, int column) {
        const auto [found, is_new] = sums_.try_emplace({layer, output, line, column});
        const fitted::Block& block = model_.layers[layer].blocks[output / 4];
        for (std::size_t k = 0; is_new && k < block.inputs.size(); ++k) {
            const fitted::Input in = block.inputs[k];
            found->second +=
                block.weights[4 * k + output % 4] * value(in, line + in.line, column + (mirror_ ? -1 : 1) * in.column);
        }
        return found->second;
    }

    float tap_value(fitted::Tap tap, std::size_t channel, int line, int column) {
        if (!fields_.is_trusted(tap.field)) {
            return 0;
        }
        const int row = 2 * line + (fields_.current().is_first ? 0 : 1) + tap.row;
        return spectrum_of(tap.field, row / 2)[channel][column] +
               model_.share_of_tap_zero(tap, channel) * spectrum_of(0, line)[channel][column];
    }

    float value(fitted::Input in, int line, int column) {
        using fitted::Kind, kernel::FloatPack;
        namespace energy = fitted::detail::energy;
        column = std::clamp(column, 0, columns - 1);
        if (in.source == fitted::Input::flags && in.channel >= model_.noise_flag(0)) {
            return fitted::detail::noise_level(noise_[in.channel - model_.noise_flag(0)]);
        }
        if (in.source == fitted::Input::flags) {
            return in.channel == 0 || !fields_.is_trusted(in.channel - model_.flag_of(0)) ? 1 : 0;
        }
        if (in.source == fitted::Input::taps) {
            return tap_value(taps_[in.tap()], in.tap_channel(), line, column);
        }
        const fitted::Layer& layer = model_.layers[in.source];
        const auto own = [&](int output) { return sum(in.source, output, line, column); };
        if (layer.kind == Kind::gate) {
            const auto gain = [&](int k) { return first_lane(kernel::rough_logistic(FloatPack(own(k)))); };
            const int filters = static_cast<int>(model_.filters_before(in.source));
            return in.channel < layer.gated_channels() ? gain(in.channel / 2) * sum(filters, in.channel, line, column)
                                                       : gain(in.channel - layer.gated_channels());
        }
        if (const int pair = in.channel - layer.sums(); pair >= 0) {
            const float length = std::hypot(own(2 * pair), own(2 * pair + 1));
            return first_lane(kernel::rough_log2(FloatPack(length * length + energy::floor))) * energy::scale +
                   energy::offset;
        }
        return layer.kind == Kind::rectified ? std::max(own(in.channel), 0.0F) : own(in.channel);
    }

    const fitted::Model& model_;
    const FieldWindow& fields_;
    std::vector<fitted::Tap> taps_;
    bool mirror_;
    fitted::detail::NoisePowers noise_;
    std::map<std::array<int, 2>, fitted::Planes> spectra_;
    std::map<std::array<int, 4>, float> sums_;
};

} // namespace

TEST_CASE("the runner gives what a model's definition gives, with a field missing or not") {
    const System system = GENERATE(System::pal, System::ntsc, System::pal_m);
    const VideoFormat format = VideoFormat::of(system);
    fit::Random random(static_cast<std::uint64_t>(system));
    std::array<MeasuredField, 4> clip;
    for (std::int64_t index = 0; MeasuredField & field : clip) {
        field.samples.resize(format.samples_per_field());
        for (int k = 90 * format.width; k < 110 * format.width; ++k) {
            field.samples[k] = static_cast<std::uint16_t>(random.whole(16'000, 50'000));
        }
        for (int k = 0; k < 20 * format.width; ++k) {
            field.samples[k] = static_cast<std::uint16_t>(format.levels.black + random.within(500.0F * (index + 1)));
        }
        field.is_first = index % 2 == 0;
        field.carrier = FieldCarrier::nominal(format.spec(), lines_before_field(format.spec(), index), 20);
        field.index = index++;
    }

    FieldWindow fields(format, 300, 1);
    for (int attempt = 0; attempt < 16; ++attempt) {
        const bool for_halves = attempt % 2 == 1;
        const fitted::Model model = random_model(format.spec(), random, for_halves);
        REQUIRE(fitted::detail::suits_halves(model) == for_halves);
        const fitted::detail::Arithmetic arithmetic = fitted::detail::fastest_arithmetic(model);
        fitted::detail::Runner runner(model, arithmetic, PlainModel::width);
        for (const std::size_t current : {1, 2}) {
            const std::array<const MeasuredField*, 3> around{&clip[current - 1], &clip[current],
                                                             current == 1 ? &clip[2] : nullptr};
            fields.move_to(around);
            REQUIRE(fields.is_trusted(-1));
            PlainModel plain(model, fields);
            std::vector<float> chroma(PlainModel::covered.size());
            for (const int line : {100, 101, 102, 99}) {
                INFO("model " << attempt << ", field " << current << ", line " << line);
                REQUIRE(runner.filter(fields, line, chroma) == PlainModel::covered);
                // The logarithm of a filter that nearly cancels magnifies its rounding.
                CHECK(largest_difference(chroma, plain.chroma(line)) < (is_halves(arithmetic) ? 2e-3 : 1e-3));
            }
        }
    }
}

TEST_CASE("the built-in coefficients suit halves, and then stay close to floats even on full-scale noise") {
    using namespace fitted::detail;
    const std::string_view text =
        GENERATE(as<std::string_view>{}, fitted::PalCoefficients::text, fitted::NtscCoefficients::text,
                 fitted::Pal2dCoefficients::text, fitted::Ntsc2dCoefficients::text);
    fitted::Model model = fitted::from_text(text);
    REQUIRE(suits_halves(model));
    const VideoFormat format = VideoFormat::of(model.has_v_switch ? System::pal : System::ntsc);
    fit::Random random(3);
    std::array<MeasuredField, 9> clip;
    std::array<const MeasuredField*, 9> around{};
    for (std::int64_t index = 0; MeasuredField & field : clip) {
        field.samples.resize(format.samples_per_field());
        for (int k = 90 * format.width; k < 110 * format.width; ++k) {
            field.samples[k] = static_cast<std::uint16_t>(random.whole(0, 65'535));
        }
        field.is_first = index % 2 == 0;
        field.carrier = FieldCarrier::nominal(format.spec(), lines_before_field(format.spec(), index), 20);
        field.index = index;
        around[index++] = &field;
    }
    FieldWindow fields(format, 200, 4);
    fields.move_to(around);
    std::vector<float> exact(640);
    std::vector<float> fast(exact.size());
    Runner(model, Arithmetic::floats, 640).filter(fields, 100, exact);
    Runner(model, fastest_arithmetic(model), 640).filter(fields, 100, fast);
    CHECK(largest_difference(fast, exact) < 1e-2);

    model.layers[1].blocks[0].weights.back() = 20;
    CHECK_FALSE(suits_halves(model));
}
