#pragma once

#include <chromacomb/sync/detail/per_line.hpp>
#include <chromacomb/sync/detail/sync_gate.hpp>

namespace chromacomb::detail {

/// An aerial's echo lays the end of each line's picture over the next line's sync. The clamp would follow that as it
/// does hum, and streak the picture. This finds how much of the change in sync from line to line is earlier picture,
/// and reads the pulses again without it. The picture keeps its ghost.
class PictureLeak {
public:
    /// Has the next field look afresh.
    void forget() { fields_to_wait_ = 0; }

    /// Learns from a whole field.
    void measure(const Signal& signal, FieldLines lines) {
        if (fields_to_wait_-- > 0) {
            return;
        }
        if (leak_.share == 0 && !has_restless_tips(signal, lines)) {
            fields_to_wait_ = fields_after_glance;
            return;
        }
        fields_to_wait_ = fields_after_search;
        const Fits fits = fit_every_delay(signal, lines);
        const auto best = static_cast<std::size_t>(
            std::max_element(fits.begin() + nearest, fits.end(),
                             [](const Fit& a, const Fit& b) { return a.explained() < b.explained(); }) -
            fits.begin());
        const Fit& held = fits[leak_.cells];
        // The share sets the gain too, so it stays as it is while it fits about as well as any.
        if (held.explained() > nearly * fits[best].explained() && std::abs(held.share() - leak_.share) < faintest / 2) {
            return;
        }
        if (fits[best].is_echo()) {
            leak_ = {fits[best].share(), best};
        } else if (held.rules_out(leak_.share)) {
            leak_ = {};
        }
    }

    /// The signal whose means leave the leak out.
    [[nodiscard]] Signal without(Signal signal) const {
        signal.leak = leak_.share;
        signal.leak_delay = static_cast<double>(leak_.cells) * cell;
        return signal;
    }

    /// Reads the pulses of some lines again, if any picture leaks into them. Lines are `period` samples long.
    void remove(const Signal& received, FieldLines lines, Interval wanted, double period) const {
        const Signal signal = without(received);
        for (int i = wanted.begin; leak_.share != 0 && i < wanted.end; ++i) {
            SyncedLine& line = lines[i];
            if (line.has_sync()) {
                const double edge = line.pulse.edge;
                const double depth = signal.mean(edge, front_porch_gate[0], front_porch_gate[1]) -
                                     signal.mean(edge, short_tip_gate[0], short_tip_gate[1]);
                line.pulse = (depth > least_depth ? pulse_at(signal, edge, depth) : std::nullopt)
                                 .value_or(FoundPulse{.edge = edge});
                const std::array was_broad = line.is_broad;
                SyncGate{signal}.read_halves(line, period);
                line.is_broad = was_broad;
            }
        }
    }

private:
    /// In microseconds: about a cycle of either carrier. A gate is two of them.
    static constexpr double cell = 0.27;
    /// In cells: a nearer echo carries no picture as far as the tip, and `furthest` is half a line.
    static constexpr std::size_t nearest = 8;
    static constexpr std::size_t furthest = 116;
    /// Where gates start, in cells from the front porch's: on it, early and late on the tip, and after the burst.
    static constexpr std::array<std::size_t, 4> gates{0, 6, 14, 33};
    /// In lines. Both NTSC's and PAL's chroma repeat after so many.
    static constexpr int stride = 4;
    /// Fields that pass before the next look. A search takes about a third as long as the rest of a field's work.
    static constexpr int fields_after_glance = 3;
    static constexpr int fields_after_search = 31;
    /// Shares. A fainter leak does no harm, and a stronger one is a change in the level of whole lines.
    static constexpr double faintest = 0.04;
    static constexpr double strongest = 0.5;
    static constexpr double nearly = 0.95;

    /// A least-squares fit of the changes in the gates to those in the signal some time before.
    struct Fit {
        double earlier = 0;
        double product = 0;
        double gated = 0;

        [[nodiscard]] double share() const { return earlier > 0 ? product / earlier : 0; }
        [[nodiscard]] double explained() const { return share() * product; }
        [[nodiscard]] bool is_echo() const {
            return explained() > gated / 2 && std::abs(share()) > faintest && std::abs(share()) < strongest;
        }
        /// Whether the gates change less than such a leak alone would change them.
        [[nodiscard]] bool rules_out(double leak) const { return gated < leak * leak * earlier / 2; }
    };
    using Fits = std::array<Fit, furthest + 1>;

    struct Leak {
        double share = 0;
        std::size_t cells = 0;
    };

    static double fall_of(const SyncedLine& line) { return line.pulse.front_porch - line.pulse.tip; }

    /// At a head switch or a dropout, a line's gates can hold anything, and the picture's end can pass for its pulse.
    static bool is_regular(FieldLines lines, int line, double usual_fall) {
        constexpr double most_change = 0.01;  // Of a line's length: more than an echo moves an edge.
        constexpr double furthest_fall = 1.7; // Of the usual: more than an echo adds to it.
        const double before = lines[line].pulse.edge - lines[line - 1].pulse.edge;
        const double after = lines[line + 1].pulse.edge - lines[line].pulse.edge;
        return lines[line].is_ordinary() && lines[line - 1].is_ordinary() &&
               std::abs(after - before) < most_change * before && fall_of(lines[line]) < furthest_fall * usual_fall;
    }

    /// Calls `visit` with the bend, or second difference, of `read(line)` down the field from line `first`. Hum
    /// is too slow to show in that.
    template <std::size_t Size, class Read, class Visit>
    static void for_bends(FieldLines lines, int first, Read read, Visit visit) {
        std::array<double, Size> above{};
        std::array<double, Size> middle{};
        RunningMean fall(lines.count());
        for (int line = first; line < lines.count(); line += stride) {
            if (lines[line].is_ordinary()) {
                fall.add(fall_of(lines[line]));
            }
        }
        int run = 0;
        for (int line = first; line + 1 < lines.count(); line += stride) {
            run = is_regular(lines, line, fall.value()) ? run + 1 : 0;
            if (run > 0) {
                const std::array<double, Size> below = read(lines[line]);
                for (std::size_t i = 0; i < Size; ++i) {
                    above[i] += below[i] - 2 * middle[i];
                }
                if (run > 2) {
                    visit(above);
                }
                above = std::exchange(middle, below);
            }
        }
    }

    /// A quick test, which spares a sound signal the search.
    static bool has_restless_tips(const Signal& signal, FieldLines lines) {
        constexpr double largest_calm_bend = 0.04; // Of the depth.
        double largest = 0;
        LineFit depth;
        for_bends<1>(
            lines, 1,
            [&](const SyncedLine& line) {
                depth.add(0, line.pulse.depth());
                return std::array{signal.mean(line.pulse.edge, short_tip_gate[0], short_tip_gate[1])};
            },
            [&](const std::array<double, 1>& bend) { largest = std::max(largest, std::abs(bend[0])); });
        return largest > largest_calm_bend * depth.mean();
    }

    static Fits fit_every_delay(const Signal& signal, FieldLines lines) {
        using Cells = std::array<double, furthest + gates.back() + 2>;
        const auto read = [&](const SyncedLine& line) {
            Cells levels{};
            for (std::size_t i = 0; i < levels.size(); ++i) {
                const double from = front_porch_gate[0] + (static_cast<double>(i) - furthest) * cell;
                levels[i] = signal.mean(line.pulse.edge, from, from + cell);
            }
            return levels;
        };
        Fits fits{};
        const auto add = [&](const Cells& bends) {
            const auto gate_at = [&](std::size_t first) { return bends[first] + bends[first + 1]; };
            for (const std::size_t gate : gates) {
                const double gated = gate_at(furthest + gate);
                for (std::size_t delay = nearest; delay <= furthest; ++delay) {
                    const double earlier = gate_at(furthest + gate - delay);
                    fits[delay].earlier += earlier * earlier;
                    fits[delay].product += earlier * gated;
                    fits[delay].gated += gated * gated;
                }
            }
        };
        // AC coupling starts a ramp at an edge in the picture. On one set of lines that can look like an echo's step.
        for (const int first : {1, 1 + stride / 2}) {
            for_bends<std::tuple_size_v<Cells>>(lines, first, read, add);
        }
        return fits;
    }

    Leak leak_;
    int fields_to_wait_ = 0;
};

} // namespace chromacomb::detail
