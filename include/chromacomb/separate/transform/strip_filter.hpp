#pragma once

#include <chromacomb/separate/transform/tile_filter.hpp>
#include <chromacomb/separate/window/field_window.hpp>
#include <chromacomb/signal/line_store.hpp>

#include <optional>

namespace chromacomb::detail {

/// Runs Transform PAL on demand, a strip of eight lines at a time, for the group of fields that holds the
/// current one. The tile grid is fixed to the capture, so a line's result does not depend on where decoding began.
template <std::size_t TileWidth, std::size_t Depth>
class StripFilter {
    using Tiles = TileFilter<TileWidth, Depth>;

public:
    /// Fields to each side that a tile can touch.
    static constexpr int field_reach = Depth - 1;
    static constexpr std::size_t threshold_count = Tiles::Symmetry::threshold_count;

    StripFilter(int width, int height, const SeparatorSettings& settings)
        : lines_(static_cast<std::size_t>(width)), tiles_(settings),
          done_(static_cast<std::size_t>(height / strip_lines + 1)), strips_(done_.size()),
          spectra_(lines_.packs() * Tiles::inputs), results_(lines_.packs() * Tiles::outputs) {}

    /// The chroma of a line of the current field. It stays valid until the window moves to another field.
    const float* chroma(const FieldWindow& in, int line) {
        if (in.current().index != field_index_) {
            start_field(in);
        }
        const int strip = line / strip_lines;
        if (done_[static_cast<std::size_t>(strip)] == 0) {
            filter_strip(in, strip);
        }
        return output(static_cast<std::size_t>(field_index_) % Tiles::outputs, line).data();
    }

private:
    using Spectrum = typename kernel::LineTransform<TileWidth>::Spectrum;
    /// The last two strips of one field and one pack of tiles, as a ring.
    using TwoStrips = std::array<Spectrum, tile_lines>;
    static constexpr int strip_lines = tile_lines / 2;
    static constexpr int no_strip = -9;

    /// Finds the unbroken colour sequence around this field. Fields outside it count as zero, which is
    /// only a change of window: chroma stays symmetric, and keeps its saturation.
    void start_field(const FieldWindow& in) {
        field_index_ = in.current().index;
        first_offset_ =
            -static_cast<int>(static_cast<std::size_t>(field_index_) % Tiles::outputs + Tiles::first_output);
        Interval run{0, 1};
        while (run.begin > first_offset_ && in.in_sequence(run.begin - 1, run.begin)) {
            --run.begin;
        }
        while (run.end < first_offset_ + static_cast<int>(Tiles::inputs) && in.in_sequence(run.end - 1, run.end)) {
            ++run.end;
        }
        run_ = run;
        const std::array key{field_index_ + first_offset_, field_index_ + run.begin};
        if (key != key_) {
            key_ = key;
            std::fill(done_.begin(), done_.end(), 0);
            last_strip_ = no_strip;
        }
    }

    std::span<float> output(std::size_t field, int line) {
        auto& strip = strips_[static_cast<std::size_t>(line / strip_lines)];
        if (!strip) {
            strip.emplace(static_cast<int>(Tiles::outputs) * strip_lines, static_cast<int>(lines_.padded_width()));
        }
        return (*strip)[static_cast<int>(field) * strip_lines + line % strip_lines];
    }

    /// A strip lies under two rows of tiles. Going down the field, the upper one is already done.
    void filter_strip(const FieldWindow& in, int strip) {
        if (strip != last_strip_ + 1) {
            analyse(in, strip - 1);
            analyse(in, strip);
            filter_tile_row(in, strip - 1);
        }
        analyse(in, strip + 1);
        filter_tile_row(in, strip);
        for (std::size_t field = 0; field < Tiles::outputs; ++field) {
            for (int line = strip * strip_lines; line < (strip + 1) * strip_lines; ++line) {
                lines_.inverse(
                    [&](std::size_t pack) -> auto& { return results_[pack * Tiles::outputs + field][slot(line)]; },
                    output(field, line));
            }
        }
        last_strip_ = strip;
        done_[static_cast<std::size_t>(strip)] = 1;
    }

    static std::size_t slot(int line) { return static_cast<std::size_t>(line) % tile_lines; }

    static int parity_at(const FieldWindow& in, int offset) { return (offset + in.current().parity()) & 1; }

    void analyse(const FieldWindow& in, int strip) {
        for (std::size_t field = 0; field < Tiles::inputs; ++field) {
            const int offset = first_offset_ + static_cast<int>(field);
            for (int line = strip * strip_lines; line < (strip + 1) * strip_lines; ++line) {
                if (run_.contains(offset)) {
                    in.load(offset,
                            extend_picture(line, in.picture_lines(parity_at(in, offset)), Pal::spec.line_period()),
                            lines_.input());
                } else {
                    std::fill(lines_.input().begin(), lines_.input().end(), 0.0F);
                }
                lines_.forward([&](std::size_t pack) -> auto& {
                    return spectra_[pack * Tiles::inputs + field][slot(line)];
                });
            }
        }
    }

    /// Filters the tiles over `strip` and the next. Their upper half completes `strip`.
    void filter_tile_row(const FieldWindow& in, int strip) {
        constexpr std::size_t bins = Tiles::Symmetry::bins;
        const std::size_t top = slot(strip * strip_lines);
        const auto first_parity = static_cast<std::size_t>(parity_at(in, first_offset_));
        for (std::size_t pack = 0; pack < lines_.packs(); ++pack) {
            for (std::size_t x = 0; x < Tiles::Symmetry::lower_bins; ++x) {
                const std::array pair{x, bins - 1 - x};
                const std::size_t sides = pair[0] == pair[1] ? 1 : 2;
                for (std::size_t side = 0; side < sides; ++side) {
                    gather(&spectra_[pack * Tiles::inputs], pair[side], top, stacks_[side]);
                }
                tiles_.filter(x, first_parity, stacks_[0], stacks_[sides - 1]);
                for (std::size_t side = 0; side < sides; ++side) {
                    overlap(stacks_[side], pair[side], top, &results_[pack * Tiles::outputs]);
                }
            }
        }
    }

    static void gather(const TwoStrips* fields, std::size_t x, std::size_t top, typename Tiles::Stack& stack) {
        for (std::size_t field = 0; field < Tiles::inputs; ++field) {
            for (std::size_t y = 0; y < tile_lines; ++y) {
                stack[field][y] = fields[field][y ^ top][x];
            }
        }
    }

    static void overlap(const typename Tiles::Stack& stack, std::size_t x, std::size_t top, TwoStrips* fields) {
        for (std::size_t field = 0; field < Tiles::outputs; ++field) {
            const TileColumn& column = stack[Tiles::first_output + field];
            for (std::size_t y = 0; y < strip_lines; ++y) {
                fields[field][y ^ top][x] = fields[field][y ^ top][x] + column[y];
                fields[field][(y + strip_lines) ^ top][x] = column[y + strip_lines];
            }
        }
    }

    kernel::LineTransform<TileWidth> lines_;
    Tiles tiles_;
    std::vector<char> done_; ///< For each strip.
    /// Each strip's lines in every field of the group. A band needs only its own strips, so they are made on demand.
    std::vector<std::optional<LineStore<float>>> strips_;
    AlignedVector<TwoStrips> spectra_;
    AlignedVector<TwoStrips> results_;
    AlignedVector<typename Tiles::Stack> stacks_ = AlignedVector<typename Tiles::Stack>(2);

    std::int64_t field_index_ = -1;
    int first_offset_ = 0; ///< From the current field to the first that the tiles read.
    Interval run_;         ///< The offsets that continue its colour sequence.
    std::array<std::int64_t, 2> key_{-1, -1};
    int last_strip_ = no_strip;
};

} // namespace chromacomb::detail
