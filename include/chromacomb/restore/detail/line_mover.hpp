#pragma once

#include <chromacomb/kernel/arithmetic.hpp>
#include <chromacomb/kernel/heterodyne.hpp>
#include <chromacomb/signal/field.hpp>
#include <chromacomb/signal/line_store.hpp>
#include <chromacomb/sync/line_shifter.hpp>

namespace chromacomb::restore::detail {

/// How many samples late one line is stored, at each column where it belongs.
struct LineMove {
    double shift = 0;                     ///< At column 0.
    double slope = 0;                     ///< For each column after that.
    int jump_at = VideoFormat::max_width; ///< The column where the heads switched.
    double jump = 0;                      ///< From there on.
    int lift = 0;                         ///< Codes by which its luma is too high.
    bool moves_sync = false;              ///< If not, sync and burst are in their places.

    [[nodiscard]] double at(double column) const { return shift + slope * column + (column >= jump_at ? jump : 0); }
    [[nodiscard]] bool is_still() const { return shift == 0 && slope == 0 && jump == 0; }

    /// The most that any of these columns moves.
    [[nodiscard]] double most_in(Interval columns) const {
        return std::max({std::abs(at(columns.begin)), std::abs(at(columns.end)), std::abs(jump) / 2});
    }
};

/// One for each row of a field.
class LineMoves : public std::vector<LineMove> {
public:
    using std::vector<LineMove>::vector;

    LineMove& operator[](int row) { return data()[row]; }
    const LineMove& operator[](int row) const { return data()[row]; }
};

/// Draws rows where `LineMove`s say that they belong.
class LineMover {
public:
    explicit LineMover(const VideoFormat& format)
        : format_(format), shifter_(format), picture_(picture_columns(format)),
          composite_band_(band_of(composite_bandwidth / format.spec().sample_rate())),
          chroma_band_(band_of(chroma_bandwidth)),
          lines_(line_count, chromacomb::detail::round_up(format.width, line_granule)),
          row_(static_cast<std::size_t>(format.width)) {}

    /// All that lies between the burst and the next line's sync.
    static Interval picture_columns(const VideoFormat& format) {
        constexpr int sync_edge = 5; // Samples at the end of a row.
        const int end = format.width - sync_edge;
        return {std::min(format.burst.end + sync_edge, end), end};
    }

    /// One row of luma or composite, for measuring. It lasts until the next call.
    std::span<const std::uint16_t> preview(const Field& field, int row, const LineMove& move) {
        if (move.is_still() && move.lift == 0) {
            return {field.samples.data() + row * format_.width, row_.size()};
        }
        return draw_aside(field.samples, row, move, nullptr);
    }

    /// Moves a row and its listed dropouts, and returns whether it changed. With `keeps_carrier` the colour moves and
    /// its carrier does not.
    bool apply(Field& field, int row, const LineMove& move, bool keeps_carrier) {
        const double most = move.most_in(picture_);
        if (most < least_luma_shift && move.lift == 0) {
            return false;
        }
        const bool is_pair = !field.chroma.empty();
        redraw(field.samples, row, move, keeps_carrier && !is_pair ? &composite_band_ : nullptr);
        if (most >= least_chroma_shift) {
            if (is_pair) {
                LineMove of_chroma = move;
                of_chroma.lift = 0;
                redraw(field.chroma, row, of_chroma, keeps_carrier ? &chroma_band_ : nullptr);
            }
            move_dropouts(field, row, move);
        }
        return true;
    }

private:
    /// In samples: a smaller move changes the plane by less than a tape's noise.
    static constexpr double least_luma_shift = 0.05;
    static constexpr double least_chroma_shift = 0.5;
    /// To each side of the carrier: in hertz from ITU-R BT.470-6, and in cycles a sample where no luma limits it.
    static constexpr double composite_bandwidth = 1.3e6;
    static constexpr double chroma_bandwidth = 0.16;

    enum Line { whole, cosines, sines, unused, turned, rest, line_count };

    static kernel::AnalyticTaps band_of(double half_width) {
        constexpr std::size_t reach = kernel::AnalyticTaps::reach;
        constexpr double beta = 3;
        const design::Taps low = design::low_pass(2 * reach + 1, half_width, beta);
        // Without this much of the low-pass taken out, turning the band would change the line's level.
        const double leak = 2 * design::response(low, design::carrier_frequency).real();
        kernel::AnalyticTaps taps;
        for (std::size_t k = 0; k <= reach; ++k) {
            const double angle = std::numbers::pi / 2 * static_cast<double>(k);
            taps.in_phase[k] = static_cast<float>(low[reach + k] * (2 * std::cos(angle) - leak));
            if (k > 0) {
                taps.quadrature[k - 1] = static_cast<float>(low[reach + k] * 2 * std::sin(angle));
            }
        }
        return taps;
    }

    [[nodiscard]] Interval columns_of(const LineMove& move) const {
        return move.moves_sync ? Interval{0, format_.width} : picture_;
    }

    /// A `band` is that of the colour, if its carrier must stay.
    void redraw(std::span<std::uint16_t> plane, int row, const LineMove& move, const kernel::AnalyticTaps* band) {
        std::uint16_t* codes = plane.data() + row * format_.width;
        if (move.jump == 0 && move.lift == 0) {
            draw_piece(plane, row, {move.shift, 1 + move.slope}, columns_of(move), band, codes);
        } else {
            std::copy_n(draw_aside(plane, row, move, band).data(), row_.size(), codes);
        }
    }

    std::span<const std::uint16_t> draw_aside(std::span<const std::uint16_t> plane, int row, const LineMove& move,
                                              const kernel::AnalyticTaps* band) {
        std::copy_n(plane.begin() + row * format_.width, row_.size(), row_.begin());
        const Interval all = columns_of(move);
        const int jump_at = std::clamp(move.jump_at, all.begin, all.end);
        draw_piece(plane, row, {move.shift, 1 + move.slope}, {all.begin, jump_at}, band, row_.data());
        draw_piece(plane, row, {move.shift + move.jump, 1 + move.slope}, {jump_at, all.end}, band, row_.data());
        if (move.lift != 0) {
            for (std::uint16_t& code : row_) {
                code = kernel::detail::saturate<std::uint16_t>(code - move.lift);
            }
        }
        return row_;
    }

    void draw_piece(std::span<const std::uint16_t> plane, int row, LineShift place, Interval columns,
                    const kernel::AnalyticTaps* band, std::uint16_t* codes) {
        const std::span<std::uint16_t> out(codes + columns.begin, codes + columns.end);
        if (out.empty()) {
            return;
        }
        if (band == nullptr) {
            kernel::narrow(shifter_.sample(plane, row, place, columns).data(), {}, out);
            return;
        }
        constexpr int reach = kernel::AnalyticTaps::reach;
        const std::span<const float> moved =
            shifter_.sample(plane, row, place, {columns.begin - reach, columns.end + reach});
        std::copy(moved.begin(), moved.end(), lines_[whole].data() - reach);
        // The carrier advanced a right angle for each sample that the line moved, and is turned back as far.
        constexpr double right_angle = std::numbers::pi / 2;
        const double slope = place.stretch - 1;
        kernel::oscillate(right_angle * (place.shift + slope * columns.begin), right_angle * slope, lines_[cosines],
                          lines_[sines]);
        const auto line = [&](Line name) { return lines_[name].data(); };
        kernel::to_baseband({line(whole), line(cosines), line(sines), line(unused), line(turned), line(rest)}, *band,
                            lines_[whole].size());
        kernel::add(line(turned), line(rest), lines_[turned]);
        kernel::narrow(line(turned), {}, out);
    }

    void move_dropouts(Field& field, int row, const LineMove& move) const {
        const auto place_of = [&](int column) {
            return std::clamp(column - (move.moves_sync || column >= picture_.begin ? move.at(column) : 0), 0.0,
                              1.0 * format_.width);
        };
        for (Dropout& dropout : field.dropouts) {
            if (dropout.line == row) {
                // Across a jump, the two ends can change places.
                const double first = place_of(dropout.samples.begin);
                const double second = place_of(dropout.samples.end);
                dropout.samples = {static_cast<int>(std::min(first, second)),
                                   static_cast<int>(std::ceil(std::max(first, second)))};
            }
        }
    }

    VideoFormat format_;
    LineShifter shifter_;
    Interval picture_;
    kernel::AnalyticTaps composite_band_;
    kernel::AnalyticTaps chroma_band_;
    LineStore<float> lines_;
    std::vector<std::uint16_t> row_;
};

} // namespace chromacomb::restore::detail
