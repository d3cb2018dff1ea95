#pragma once

#include <chromacomb/design/windowed.hpp>
#include <chromacomb/signal/dropout.hpp>
#include <chromacomb/signal/measured_field.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <memory>
#include <numeric>
#include <optional>
#include <span>
#include <utility>
#include <vector>

namespace chromacomb {

/// Fills dropouts from the undamaged lines of the same field, before separation. Chroma and fine detail come
/// from the nearest lines of matching carrier phase, two away in NTSC and four in PAL, and coarser luma from the
/// nearest lines of all. Lines outside the picture hold data, and are left alone.
///
///     DropoutFiller filler(format);
///     filler.fill(field, dropouts);
class DropoutFiller {
public:
    explicit DropoutFiller(const VideoFormat& format) : format_(format), damaged_(format.samples_per_field()) {}

    /// Dropouts may overlap, and may reach outside the field.
    void fill(Field& field, std::span<const Dropout> dropouts) {
        if (dropouts.empty()) {
            return;
        }
        detail::require(field.samples.size() == damaged_.size() && field.colour_plane().size() == damaged_.size(),
                        "a field does not have the size of its format");
        picture_ = lines_in(format_.active_rows, field.parity());
        std::fill(damaged_.begin(), damaged_.end(), 0);
        for (const auto& [line, samples] : dropouts) {
            if (const Interval run = within_line(samples); picture_.contains(line) && run.size() > 0) {
                std::fill_n(&damaged_[index(line, run.begin)], run.size(), 1);
            }
        }
        for (int line = picture_.begin; line < picture_.end; ++line) {
            for (int x = find(line, {0, format_.width}, 1); x < format_.width;) {
                const Interval run{x, find(line, {x, format_.width}, 0)};
                fill_run(field, line, run);
                x = find(line, {run.end, format_.width}, 1);
            }
        }
    }

private:
    /// Lines further than this are too unlike to be worth copying.
    static constexpr int furthest = 32;
    /// How far to each side the luma filter reads.
    static constexpr int margin = 12;

    /// Two lines to average, which are the same when only one side has a line that near.
    using Donors = std::pair<int, int>;

    [[nodiscard]] std::size_t index(int line, int x) const {
        return static_cast<std::size_t>(line * format_.width + x);
    }

    [[nodiscard]] Interval within_line(Interval run) const {
        return {std::clamp(run.begin, 0, format_.width), std::clamp(run.end, 0, format_.width)};
    }

    /// The first sample of `run` whose mark is `mark`, or the end of `run`.
    [[nodiscard]] int find(int line, Interval run, int mark) const {
        const std::uint8_t* start = &damaged_[index(line, 0)];
        const void* found = std::memchr(start + run.begin, mark, static_cast<std::size_t>(run.size()));
        return found == nullptr ? run.end : static_cast<int>(static_cast<const std::uint8_t*>(found) - start);
    }

    [[nodiscard]] std::optional<Donors> nearest_donors(int line, Interval run, int step) const {
        const Interval read = within_line({run.begin - margin, run.end + margin});
        const auto is_sound = [&](int other) { return picture_.contains(other) && find(other, read, 1) == read.end; };
        for (int distance = step; distance <= furthest; distance += step) {
            const bool above = is_sound(line - distance);
            const bool below = is_sound(line + distance);
            if (above || below) {
                return Donors{above ? line - distance : line + distance, below ? line + distance : line - distance};
            }
        }
        return std::nullopt;
    }

    void fill_run(Field& field, int line, Interval run) {
        const std::optional<Donors> in_phase = nearest_donors(line, run, format_.spec().line_period());
        const std::optional<Donors> nearest = nearest_donors(line, run, 1);
        if (!in_phase || !nearest) {
            return;
        }
        const auto mean = [this](const std::vector<std::uint16_t>& plane, Donors donors, int x) {
            x = std::clamp(x, 0, format_.width - 1);
            return (plane[index(donors.first, x)] + plane[index(donors.second, x)]) / 2.0;
        };
        const auto put = [&](std::vector<std::uint16_t>& plane, int x, double value) {
            plane[index(line, x)] = static_cast<std::uint16_t>(std::lrint(std::clamp(value, 0.0, 65535.0)));
        };
        if (!field.chroma.empty()) {
            for (int x = run.begin; x < run.end; ++x) {
                put(field.samples, x, mean(field.samples, *nearest, x));
                put(field.chroma, x, mean(field.chroma, *in_phase, x));
            }
            return;
        }
        difference_.clear();
        for (int x = run.begin - margin; x < run.end + margin; ++x) {
            difference_.push_back(mean(field.samples, *nearest, x) - mean(field.samples, *in_phase, x));
        }
        for (int x = run.begin; x < run.end; ++x) {
            put(field.samples, x,
                std::inner_product(luma_filter_.begin(), luma_filter_.end(), difference_.begin() + (x - run.begin),
                                   mean(field.samples, *in_phase, x)));
        }
    }

    VideoFormat format_;
    design::Taps luma_filter_ = design::low_pass(2 * margin + 1, 0.07, 4); ///< It stops short of chroma's sidebands.
    std::vector<double> difference_;
    Interval picture_;                  ///< The current field's lines.
    std::vector<std::uint8_t> damaged_; ///< 1 for each sample of it that is lost.
};

/// The fields of a source with the dropouts that it lists filled in.
///
///     DropoutConcealer source(open_capture("film.tbc"));
///     decode_stream(source, make_decoder, sink);
class DropoutConcealer final : public FieldSource {
public:
    explicit DropoutConcealer(std::unique_ptr<DropoutSource> source)
        : source_(std::move(source)), filler_(source_->format()) {}

    [[nodiscard]] const VideoFormat& format() const override { return source_->format(); }

    bool read(Field& field) override {
        if (!source_->read(field)) {
            return false;
        }
        filler_.fill(field, source_->dropouts());
        return true;
    }

    void skip_frames(std::int64_t count) override { source_->skip_frames(count); }

private:
    std::unique_ptr<DropoutSource> source_;
    DropoutFiller filler_;
};

} // namespace chromacomb
