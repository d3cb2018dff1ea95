#pragma once

#include <chromacomb/decode/burst.hpp>
#include <chromacomb/kernel/convert.hpp>
#include <chromacomb/restore/echo_meter.hpp>
#include <chromacomb/restore/field_stage.hpp>
#include <chromacomb/sync/echo_filter.hpp>

namespace chromacomb::restore {

/// Runs an `EchoFilter` along a field's luma or composite, for the echoes that an `EchoMeter` finds in it.
class CancelEchoes {
public:
    static constexpr std::string_view name = "echoes";

    explicit CancelEchoes(const StageSetup& setup) : format_(setup.format), meter_(setup.format) {}

    bool mend(Field& field) {
        const std::vector<Echo> echoes = meter_.measure(field);
        if (echoes.empty()) {
            return false;
        }
        const double microsecond = format_.spec().sample_rate() / 1e6;
        EchoFilter filter(echoes, microsecond);
        if (field.chroma.empty() && !suits_burst(filter, field)) {
            filter = EchoFilter(echoes, microsecond, true);
        }
        run(filter, field.samples);
        return true;
    }

private:
    /// Whether the filter would bring the burst nearer its standard height. A deck harms luma apart from chroma.
    [[nodiscard]] bool suits_burst(const EchoFilter& filter, const Field& field) const {
        std::array<double, 15> heights{};
        for (int row = format_.height / 2; double& height : heights) {
            height = std::abs(burst_phasor(field.samples.data() + row++ * format_.width, format_.burst));
        }
        const double level = median_of(heights) / chromacomb::detail::standard_burst_height(format_);
        return std::abs(level * filter.gain_at(design::carrier_frequency) - 1) < std::abs(level - 1);
    }

    /// The rows follow one another as the signal ran, with blanking before and after them.
    void run(EchoFilter& filter, std::span<std::uint16_t> codes) const {
        constexpr std::size_t block = 2048;
        const int zero = format_.levels.blanking;
        const auto delay = static_cast<std::size_t>(filter.latency());
        AlignedVector<float> samples(block);
        for (std::size_t read = 0; read < codes.size() + delay; read += block) {
            const std::size_t first = std::min(read, codes.size());
            const std::size_t count = std::min(block, codes.size() - first);
            kernel::from_codes(codes.data() + first, zero, 1, std::span(samples).first(count));
            std::fill(samples.begin() + static_cast<std::ptrdiff_t>(count), samples.end(), 0.0F);
            filter.process(samples, samples);
            const std::size_t begin = std::max(read, delay);
            const std::size_t end = std::min(read + block, codes.size() + delay);
            if (begin < end) {
                kernel::to_codes(samples.data() + (begin - read), zero, 1, codes.subspan(begin - delay, end - begin));
            }
        }
    }

    VideoFormat format_;
    EchoMeter meter_;
};

} // namespace chromacomb::restore
