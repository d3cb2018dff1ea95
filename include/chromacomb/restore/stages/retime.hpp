#pragma once

#include <chromacomb/restore/detail/burst_timing.hpp>
#include <chromacomb/restore/detail/head_switch.hpp>
#include <chromacomb/restore/detail/jitter_meter.hpp>
#include <chromacomb/restore/detail/tear_finder.hpp>
#include <chromacomb/restore/field_stage.hpp>
#include <chromacomb/sync/sync_meter.hpp>

namespace chromacomb::restore {

/// The field stage that puts lines back in their places: jitter, torn lines, a bent top, and the lines where a deck's
/// heads switch. What it cannot put back, it lists in `Field::dropouts`.
class Retime {
public:
    static constexpr std::string_view name = "timing";
    static constexpr int reach = 2;

    /// What `measure` hands to `mend`.
    class Plan {
        friend Retime;

        detail::LineMoves moves_; ///< Without the jitter.
        detail::JitterMeter::Reading jitter_;
        double least_jitter_ = 0;
        bool keeps_carrier_ = true;
        std::vector<Dropout> lost_;
    };

    explicit Retime(const StageSetup& setup)
        : sync_(setup.format), sketcher_(setup.format), head_switch_(setup.format), jitter_(sketcher_) {}

    Plan measure(const Around<Field>& fields) {
        const Field& field = fields.own();
        const VideoFormat& format = sketcher_.format();
        Plan plan;
        plan.moves_.resize(static_cast<std::size_t>(format.height));

        const std::optional<FoundPulse> usual = sync_.usual_pulse(field);
        const std::vector<FoundPulse> pulses = usual ? sync_.line_pulses(field, *usual) : std::vector<FoundPulse>();
        const detail::Ruler ends = ends_of(pulses, field);
        detail::TearFinder tears(sketcher_, field, plan.moves_, usual ? usual->back_porch : format.levels.blanking);
        tears.follow_sync(ends);
        const bool has_bursts = field.chroma.empty() && !format.spec().is_secam();
        const bool is_timed_by_bursts = has_bursts && detail::follow_bursts(format, field, plan.moves_);
        plan.keeps_carrier_ = !is_timed_by_bursts && !format.spec().is_secam();
        tears.follow_borders();
        plan.lost_ = head_switch_.find(sketcher_, field, pulses, ends, plan.moves_);

        if (!is_timed_by_bursts) {
            const bool is_from_tape = !field.chroma.empty() && ends.scatter() > least_tape_scatter;
            plan.least_jitter_ = is_from_tape ? least_tape_jitter : least_other_jitter;
            plan.jitter_ = jitter_.measure(sketcher_, fields, plan.moves_, plan.least_jitter_);
        }
        return plan;
    }

    bool mend(Field& field, const Around<Plan>& plans) {
        const Plan& plan = plans.own();
        const detail::LineMoves& moves = has_jitter(plans) ? plan.jitter_.moves : plan.moves_;
        bool is_mended = !plan.lost_.empty();
        for (int row = 0; row < std::ssize(moves); ++row) {
            is_mended = sketcher_.mover().apply(field, row, moves[row], plan.keeps_carrier_) || is_mended;
        }
        replace_switched_colour(field, moves);
        field.dropouts.insert(field.dropouts.end(), plan.lost_.begin(), plan.lost_.end());
        return is_mended;
    }

private:
    /// Deviations in samples. Sync that is steadier than the first has been made anew, or was never on tape. There, and
    /// where colour can leak into a composite line's luma, jitter must be larger to count.
    static constexpr double least_tape_scatter = 0.02;
    static constexpr double least_tape_jitter = 0.02;
    static constexpr double least_other_jitter = 0.25;
    /// Where the side borders do not share it, it must be more than the steps in a row of italic letters.
    static constexpr double least_borderless_jitter = 0.5;

    [[nodiscard]] detail::Ruler ends_of(std::span<const FoundPulse> pulses, const Field& field) const {
        const VideoFormat& format = sketcher_.format();
        // Lines that are sampled without a break lean by design.
        const double lean = 2.0 * format.second_field_shift() / format.spec().lines_per_frame;
        std::vector<double> ends;
        for (int row = 0; const FoundPulse& pulse : pulses) {
            // An equalising pulse that is late can pass for a line's that is early.
            const bool is_line =
                sync_pulse_at(format.spec(), 2 * (row + field.parity() * format.height)) == SyncPulse::line;
            ends.push_back(is_line ? pulse.end - lean * row : unmeasured);
            ++row;
        }
        return ends.empty() ? detail::Ruler() : detail::Ruler(std::move(ends), sketcher_.rows_of(field));
    }

    /// Colour-under's phase runs away along a line that was stretched over a head switch, and the deck's comb passes
    /// that on. Those lines of a pair take the colour of the nearest above that have their phase.
    void replace_switched_colour(Field& field, const detail::LineMoves& moves) const {
        const VideoFormat& format = sketcher_.format();
        const int comb = format.spec().antiphase_line_delay();
        const int period = format.spec().line_period();
        for (int row = period; row < format.height && !field.chroma.empty(); ++row) {
            if (moves[row].jump != 0 || moves[row - comb].jump != 0) {
                const auto codes = field.chroma.begin() + row * format.width;
                std::copy_n(codes - period * format.width, format.width, codes);
            }
        }
    }

    /// One field's evidence is weak, so the fields around it join in.
    static bool has_jitter(const Around<Plan>& plans) {
        constexpr double errors = 4; // Chance gives as many in one field of 30,000.
        const Plan& own = plans.own();
        detail::JitterEvidence shared;
        detail::JitterEvidence at_sides;
        detail::JitterEvidence changing;
        for (int offset = -reach; offset <= reach && !own.jitter_.moves.empty(); ++offset) {
            if (const Plan* plan = plans[offset]) {
                shared.add(plan->jitter_.halves);
                at_sides.add(plan->jitter_.sides);
                if (const Plan* later = plans[offset + 2]) {
                    changing.add_change(plan->jitter_.halves, later->jitter_.halves);
                }
            }
        }
        const bool is_picture = !changing.empty() && changing.variance() + 2 * changing.error() < shared.variance() / 2;

        const double least = at_sides.shows(0, errors / 2) ? own.least_jitter_ : least_borderless_jitter;
        return shared.shows(least, errors) && !is_picture;
    }

    SyncMeter sync_;
    detail::LineSketcher sketcher_;
    detail::HeadSwitchFinder head_switch_;
    detail::JitterMeter jitter_;
};

} // namespace chromacomb::restore
