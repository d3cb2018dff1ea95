#pragma once

#include <chromacomb/design/fit/channel.hpp>
#include <chromacomb/design/fit/scene.hpp>
#include <chromacomb/kernel/deal.hpp>
#include <chromacomb/kernel/prefetch.hpp>
#include <chromacomb/separate/fitted/planes.hpp>
#include <chromacomb/signal/standard.hpp>

#include <complex>
#include <optional>

namespace chromacomb::fit {

/// A scene as the separator meets it, with the answer. Each channel holds one line of columns after another.
struct Example {
    /// From one channel to the next.
    static constexpr std::size_t stride =
        fitted::Planes::stride_for((Scene::lines + fitted::Model::max_row_reach) * Scene::columns);
    static constexpr std::size_t most_fields = 2 * fitted::Model::max_field_reach + 1; ///< That a model can read.

    std::vector<fitted::Planes> spectra{most_fields,
                                        {kernel::spectrum::channels, stride}}; ///< From the earliest field.
    std::array<bool, most_fields> missing{};                ///< Which fields the model must do without.
    std::array<std::array<float, 4>, Scene::lines> turns{}; ///< For the lines of field 0.
    fitted::Planes chroma{kernel::spectrum::hop, stride};   ///< Dealt samples of those lines.
    Subject subject = Subject::moving_photograph;
    float noise = 0;     ///< Its root mean square.
    bool edited = false; ///< Whether it has a cut, a fade, a missing field or a fault of phase.
    std::array<float, fitted::Model::noise_bands> noise_levels{}; ///< As the blank lines show them.
};

/// Encodes scenes, each time with new colours, edits, noise and faults, so that few scenes go a long way.
class Transmitter {
public:
    /// The share of the noise at the carrier that the answer counts as chroma. What stays in luma looks like dots,
    /// and the rest colours the picture.
    static constexpr float noise_in_chroma(const Spec& spec) { return spec.has_v_switch ? 0.48F : 0.4F; }

    Transmitter(const Spec& spec, std::uint64_t seed) : spec_(spec), random_(seed) {}

    /// Sends `scene`. A cut or a dissolve leads to `other`.
    void send(const Scene& scene, const Scene& other, Example& example) {
        choose_conditions(scene, example);
        const int reach = scene.field_reach();
        const int direction = random_.chance(0.5F) ? 1 : -1;
        const bool upside_down = random_.chance(0.5F);
        const float first_phase = random_.angle();
        const int first_line = random_.whole(0, 1);
        noise_seed_ = random_.bits();
        for (int field = -reach; field <= reach; ++field) {
            const auto slot = static_cast<std::size_t>(field + reach);
            const float field_error = jitter_ * random_.within(1);
            const int count = example.missing[slot] ? 0 : scene.lines_in(field);
            for (int number = 0; number < count; ++number) {
                const int row = scene.row_of(field, number);
                const int delay = (field * spec_.lines_per_frame + row) / 2;
                const auto turn = static_cast<float>(radians(spec_.phase_across(delay)));
                // The burst shows the line's wander, which is of the whole line or of the carrier alone.
                const float wander = 2 * jitter_ * random_.within(1);
                const float early = wanders_in_time_ ? wander : 0;
                const float measured = first_phase + turn + wander;
                const float actual = measured - early + phase_error_ + field_error + jitter_ * random_.within(1);
                const float v_sign = spec_.inverts_v_across(first_line + delay) ? -1.0F : 1.0F;
                const LineCarrier carrier{std::cos(actual), std::sin(actual), v_sign};

                const int stored = upside_down ? count - 1 - number : number;
                if (field < reach && stored < scene.lines_in(field + 1)) {
                    kernel::prefetch(std::span(scene.line(direction * (field + 1), stored), 3 * Scene::width));
                }
                modulate<false>(scene.line(direction * field, stored), looks_[slot][0], carrier);
                if (looks_[slot][1].luma != 0) {
                    modulate<true>(other.line(direction * field, stored), looks_[slot][1], carrier);
                }
                const auto matrix = kernel::spectrum::turn_for({std::cos(measured), std::sin(measured), v_sign}, false);
                degrade(composite_, early, noise_->samples.data() + noise_start(field, row), phases_[0]);
                analyse(matrix, example.spectra[slot][0] + number * Scene::columns);
                if (field == 0 && row >= 0 && row < 2 * Scene::lines) {
                    degrade(chroma_, early, noise_for_chroma(scene, example, row).data(),
                            example.chroma[0] + row / 2 * Scene::columns);
                    example.turns[static_cast<std::size_t>(row / 2)] = matrix;
                }
            }
        }
    }

private:
    static constexpr std::size_t samples = Scene::columns * kernel::spectrum::hop;
    static constexpr std::size_t padded = samples + 16;
    static constexpr std::size_t margin = detail::Response::length / 2;
    static constexpr std::size_t variants = 64; ///< Of the response, and of each kind of noise.
    using Line = std::array<float, margin + padded + margin>;
    static constexpr float quantisation_noise = 5e-4F;

    /// The gains that a scene is shown with in one field.
    struct Look {
        float luma = 0;
        std::complex<float> chroma;
    };

    /// One of some variants, each of which is made when it is first chosen.
    template <class T, class... Arguments>
    const T* choose(std::array<std::optional<T>, variants>& made, const Arguments&... arguments) {
        std::optional<T>& chosen = made[random_.bits() % variants];
        return chosen ? &*chosen : &chosen.emplace(arguments..., random_);
    }

    Look choose_look() {
        constexpr float grey_share = 0.03F;
        constexpr float true_hue_share = 0.4F;
        const float level = random_.chance(0.5F) ? 1 : random_.between(0.5F, 1.2F);
        const float saturation = random_.chance(0.5F) ? 1 : random_.log_between(0.4F, 1.6F);
        return {level, std::polar(random_.chance(grey_share) ? 0 : level * saturation,
                                  random_.chance(true_hue_share) ? 0 : random_.angle())};
    }

    void choose_noise(Example& example) {
        using detail::Noise;
        constexpr float clean_share = 0.45F;
        constexpr float replaced_blanking_share = 0.04F;
        Noise::Kind kind = Noise::white;
        noise_level_ = quantisation_noise;
        if (!random_.chance(clean_share)) {
            const bool is_disc = random_.chance(0.7F);
            kind = is_disc ? Noise::rising : (random_.chance(0.6F) ? Noise::white : Noise::falling);
            noise_level_ = is_disc ? random_.log_between(0.0056F, 0.045F) : random_.log_between(0.002F, 0.03F);
        }
        noise_ = choose(noises_[kind], kind, spec_, noise_in_chroma(spec_));
        example.noise = noise_level_;

        // A disc's picture is noisier than its blank lines, and a time-base corrector replaces them with clean ones.
        const float shown =
            random_.chance(replaced_blanking_share) ? 0 : noise_level_ * random_.log_between(0.5F, 1.1F);
        for (std::size_t band = 0; band < example.noise_levels.size(); ++band) {
            // A master's own noise lies mostly in the lowest band, and only in the picture.
            const float error = random_.log_between(band == 0 ? 0.25F : 0.8F, 1.25F);
            example.noise_levels[band] = fitted::detail::noise_level(shown * shown * noise_->powers[band] * error);
        }
    }

    void choose_conditions(const Scene& scene, Example& example) {
        constexpr float phase_deviation = 0.1F;          // In radians.
        constexpr float most_differential_gain = 0.15F;  // From black to white.
        constexpr float most_differential_phase = 0.35F; // Likewise, in radians, which is 20°.
        choose_noise(example);
        const bool is_worn = random_.chance(noise_level_ > quantisation_noise ? 0.75F : 0.08F);
        phase_error_ = is_worn ? random_.normal() * phase_deviation : 0;
        differential_ = is_worn && random_.chance(0.6F) ? std::complex{random_.within(most_differential_gain),
                                                                       random_.within(most_differential_phase)}
                                                        : 0;
        jitter_ = is_worn ? random_.log_between(0.003F, 0.05F) : 0;
        wanders_in_time_ = is_worn && random_.chance(0.7F);
        response_ = is_worn ? choose(responses_) : nullptr;
        shift_ = static_cast<std::size_t>(random_.whole(0, Scene::width - static_cast<int>(padded)));
        example.subject = scene.subject;
        example.edited = choose_edit(scene.field_reach(), example) || is_worn;
    }

    /// Returns whether there is one.
    bool choose_edit(int reach, Example& example) {
        enum Edit { cut, dissolve, fade, colour_change, start, end, both_ends, none };
        constexpr float edited_share = 0.24F;
        const auto edit =
            static_cast<Edit>(reach > 0 && random_.chance(edited_share) ? random_.whole(cut, both_ends) : none);
        // Any edit can happen near a file's end.
        const bool is_near_end = edit < start && random_.chance(0.25F);
        const auto gap = is_near_end ? static_cast<Edit>(random_.whole(start, end)) : edit;
        const Look own = choose_look();
        const Look next = choose_look();
        const int before = random_.whole(0, std::max(reach - 1, 0));
        const int after =
            edit == both_ends && random_.chance(0.7F) ? 1 - before % 2 : random_.whole(0, std::max(reach - 1, 0));
        const int side = random_.chance(0.5F) ? 1 : -1;
        const float rate = random_.log_between(0.005F, 0.15F);
        const float mix = random_.between(0, 0.6F);
        const float hold = random_.chance(0.5F) ? 1 : 2;
        const auto change = std::polar(random_.chance(0.5F) ? 2 * rate : random_.between(0, 0.45F), random_.angle());
        for (int field = -reach; field <= reach; ++field) {
            const float time = std::floor(static_cast<float>(side * field) / hold) * hold;
            float share = edit == cut && side * field > after ? 1 : 0;
            share = edit == dissolve || edit == fade ? std::clamp(mix + rate * time, 0.0F, 1.0F) : share;
            const float next_share = edit == fade ? 0 : share;
            const auto drift =
                edit == colour_change ? std::polar(1 + change.real() * time / 2, change.imag() * time) : 1.0F;
            const auto slot = static_cast<std::size_t>(field + reach);
            looks_[slot] = {{{own.luma * (1 - share), own.chroma * drift * (1 - share)},
                             {next.luma * next_share, next.chroma * next_share}}};
            example.missing[slot] =
                ((gap == start || gap == both_ends) && field < -(gap == start ? before : before % 2)) ||
                ((gap == end || gap == both_ends) && field > after);
        }
        return edit != none;
    }

    template <bool Add>
    void modulate(const std::int16_t* line, const Look& look, LineCarrier carrier) {
        const auto axes_for = [&](std::complex<float> gain) {
            std::array<float, 4> from_u{};
            std::array<float, 4> from_v{};
            for (std::size_t k = 0; k < 4; ++k) {
                const auto axes = std::complex(carrier.u_axis()[k], carrier.v_axis()[k]) * std::conj(gain);
                from_u[k] = axes.real() / Scene::unit;
                from_v[k] = axes.imag() / Scene::unit;
            }
            return std::array{kernel::Periodic<float>(from_u), kernel::Periodic<float>(from_v)};
        };
        const auto at_black = axes_for(look.chroma);
        // The V switch reverses an error of phase.
        const auto per_luma = axes_for(look.chroma * (carrier.v_sign > 0 ? differential_ : std::conj(differential_)));
        const kernel::FloatPack gain(look.luma / Scene::unit);
        const std::int16_t* y = line + shift_;
        float* to_chroma = chroma_.data() + margin;
        float* to_composite = composite_.data() + margin;
        kernel::for_each_whole_pack<float>(padded, [&](auto at) {
            const auto luma = kernel::to_float(at(y)) * gain;
            const auto chroma =
                kernel::to_float(at(y + Scene::width)) * kernel::fma(luma, at(per_luma[0]), at(at_black[0])) +
                kernel::to_float(at(y + 2 * Scene::width)) * kernel::fma(luma, at(per_luma[1]), at(at_black[1]));
            const auto composite = luma + chroma;
            at.store(to_chroma, Add ? chroma + at(to_chroma) : chroma);
            at.store(to_composite, Add ? composite + at(to_composite) : composite);
        });
    }

    /// Passes a line through the response and adds noise, in `work_`, then deals all but its first column.
    void degrade(Line& line, float early, const float* noise, float* phases) {
        const float* clean = line.data() + margin;
        if (response_ != nullptr) {
            // Repeating a cycle of the carrier continues flat colour exactly.
            for (std::size_t k = margin; k-- > 0;) {
                line[k] = line[k + 4];
            }
            detail::convolve(line.data(), response_->early_by(early), padded, work_.data());
            clean = work_.data();
        }
        const kernel::FloatPack level(noise_level_);
        kernel::for_each_whole_pack<float>(
            padded, [&](auto at) { at.store(work_.data(), kernel::fma(level, at(noise), at(clean))); });
        kernel::deal<kernel::spectrum::hop>(work_.data() + kernel::spectrum::hop, Scene::columns, phases,
                                            Example::stride);
    }

    /// The spectrum of the line that was last degraded into `phases_`.
    void analyse(const std::array<float, 4>& turn, float* spectrum) {
        for (std::size_t n = 1; n < kernel::spectrum::hop; ++n) {
            phases_[n][-1] = work_[n];
        }
        kernel::spectrum::analyse(phases_[0], Example::stride, Scene::columns, turn, spectrum);
    }

    /// Where a line's noise starts. It is random, but the same whenever this example asks.
    [[nodiscard]] std::size_t noise_start(int field, int row) const {
        const auto line = static_cast<std::uint64_t>(field * spec_.lines_per_frame + row);
        return 2 * margin + Random(noise_seed_ + line).bits() % (detail::Noise::length - padded);
    }

    /// The noise that the answer counts as chroma on a `row` of field 0.
    [[nodiscard]] std::array<float, padded> noise_for_chroma(const Scene& scene, const Example& example,
                                                             int row) const {
        std::array<float, padded> noise{};
        std::copy_n(noise_->in_chroma.data() + noise_start(0, row), padded, noise.begin());
        const auto add = [&](float weight, int field, int down) {
            const int reach = scene.field_reach();
            if (std::abs(field) <= reach && !example.missing[static_cast<std::size_t>(field + reach)]) {
                const float* other = noise_->contested.data() + noise_start(field, row + down);
                for (std::size_t k = 0; k < padded; ++k) {
                    noise[k] += weight * other[k];
                }
            }
        };
        if (!spec_.has_v_switch) {
            // Grain shows most when it flickers. Noise that alternates from frame to frame would flicker in luma,
            // but is steady once it is demodulated, and steady noise is the other way round.
            constexpr float from_next_frame = -0.75F;
            // Noise that is alike from line to line alternates once it is demodulated, and is then smoothed.
            constexpr float from_next_line = 0.3F;
            for (const int side : {-1, 1}) {
                add(from_next_frame, 2 * side, 0);
                add(from_next_line, 0, 2 * side);
            }
        }
        return noise;
    }

    const Spec& spec_;
    Random random_;
    std::array<std::array<std::optional<detail::Noise>, variants>, detail::Noise::rising + 1> noises_;
    std::array<std::optional<detail::Response>, variants> responses_;
    const detail::Noise* noise_ = nullptr;
    const detail::Response* response_ = nullptr; ///< Null if it is flat.
    std::array<std::array<Look, 2>, Example::most_fields> looks_{};
    std::uint64_t noise_seed_ = 0;
    float noise_level_ = 0;
    float phase_error_ = 0;            ///< Of chroma from the burst, in radians.
    float jitter_ = 0;                 ///< Of the carrier from line to line and field to field, in radians.
    std::complex<float> differential_; ///< How chroma's gain and phase change from black to white.
    bool wanders_in_time_ = false;
    std::size_t shift_ = 0;
    Line composite_{};
    Line chroma_{};
    std::array<float, padded> work_{};
    fitted::Planes phases_{kernel::spectrum::hop, Example::stride};
};

} // namespace chromacomb::fit
