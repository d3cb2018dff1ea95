#pragma once

#include <chromacomb/restore/detail/line_mover.hpp>
#include <chromacomb/signal/measured_field.hpp>

namespace chromacomb::restore::detail {

/// The burst of a composite row as it would be after `move`, where a standard one has a length of 1.
inline std::complex<double> burst_after(const VideoFormat& format, const Field& field, int row, const LineMove& move) {
    const double late = move.moves_sync ? move.at(format.burst.begin) : 0;
    const int cycles = format.burst.size() / 4;
    const int first =
        std::clamp(format.burst.begin + static_cast<int>(std::lround(late)), 0, format.width - 4 * cycles);
    const std::uint16_t* codes = field.samples.data() + row * format.width + first;
    std::complex<double> sum;
    for (int cycle = 0; cycle < cycles; ++cycle, codes += 4) {
        sum += std::complex<double>(codes[0] - codes[2], codes[3] - codes[1]);
    }
    return sum * std::polar(1 / (2 * cycles * chromacomb::detail::standard_burst_height(format)),
                            std::numbers::pi / 2 * (late - first));
}

/// Whether a composite field's carrier moved with its sync, as when a corrector misjudged lines. A deck's own output
/// has a steady one. If it did move, each burst times its line more finely than sync, and `moves` gain that.
inline bool follow_bursts(const VideoFormat& format, const Field& field, LineMoves& moves) {
    constexpr int period = 4;          // Lines, after which every standard's burst repeats.
    constexpr int reach = 8;           // Periods to each side that give a line's right phase.
    constexpr double weakest = 0.2;    // Of a standard burst.
    constexpr double most_error = 0.5; // Samples by which sync can be wrong.
    if (std::none_of(moves.begin(), moves.end(), [](const LineMove& move) { return move.moves_sync; })) {
        return false;
    }
    std::vector<std::complex<double>> stored;
    std::vector<std::complex<double>> moved;
    double gain = 0;
    for (int row = 0; row < format.height; ++row) {
        stored.push_back(burst_after(format, field, row, {}));
        moved.push_back(burst_after(format, field, row, moves[row]));
        if (row >= period) {
            gain += std::abs(stored.back() - stored.rbegin()[period]) - std::abs(moved.back() - moved.rbegin()[period]);
        }
    }
    if (gain <= 0) {
        return false;
    }
    const std::complex<double>* bursts = moved.data();
    for (int row = 0; row < format.height; ++row) {
        std::complex<double> around;
        for (int other = row - reach * period; other <= row + reach * period; other += period) {
            around += other >= 0 && other < format.height ? bursts[other] : 0;
        }
        const double late = std::arg(around * std::conj(bursts[row])) / (std::numbers::pi / 2);
        if (moves[row].moves_sync && std::abs(bursts[row]) > weakest && std::abs(late) < most_error) {
            moves[row].shift += late;
        }
    }
    return true;
}

} // namespace chromacomb::restore::detail
