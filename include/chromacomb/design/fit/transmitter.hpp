#pragma once

#include <chromacomb/design/fit/random.hpp>
#include <chromacomb/design/fit/scene.hpp>
#include <chromacomb/design/windowed.hpp>
#include <chromacomb/kernel/deal.hpp>
#include <chromacomb/kernel/prefetch.hpp>
#include <chromacomb/separate/fitted/planes.hpp>
#include <chromacomb/signal/standard.hpp>

#include <complex>

namespace chromacomb::fit {

/// A scene as the separator meets it, with the answer. Each channel holds one line of columns after another.
struct Example {
    static constexpr std::size_t stride =
        fitted::Planes::stride_for((Scene::lines + fitted::Model::max_row_reach) * Scene::columns);
    static constexpr std::size_t most_fields = 2 * fitted::Model::max_field_reach + 1;

    std::vector<fitted::Planes> spectra{most_fields,
                                        {kernel::spectrum::channels, stride}}; ///< From the earliest field.
    std::array<bool, most_fields> missing{};
    std::array<std::array<float, 4>, Scene::lines> turns{}; ///< For the lines of field 0.
    fitted::Planes chroma{kernel::spectrum::hop, stride};   ///< Dealt samples of those lines.
    Subject subject = Subject::moving_photograph;
    float noise = 0;     ///< Its root mean square.
    bool edited = false; ///< Whether it has a cut, a fade, a missing field or a fault of phase.
};

/// Encodes scenes, each time with new colours, edits, noise and faults, so that few scenes go a long way.
class Transmitter {
public:
    /// The share of the noise that the answer counts as chroma. What stays in luma looks like dots, and the rest
    /// colours the picture. PAL can take more as chroma, because its delay line then averages it.
    static constexpr float noise_in_chroma(const Spec& spec) { return spec.has_v_switch ? 0.7F : 0.5F; }

    Transmitter(const Spec& spec, std::uint64_t seed) : spec_(spec), random_(seed), noise_(noise_length * 5) {
        // White noise, then noise that falls with frequency, and noise that peaks at the carrier as a disc's does.
        std::array<float, 3> white{};
        for (std::size_t k = 0; k < noise_length; ++k) {
            white = {random_.normal(), white[0], white[1]};
            noise_[k] = white[0];
            noise_[noise_length + k] = 0.8F * white[0] + 0.6F * white[1];
            noise_[2 * noise_length + k] = 0.8F * white[0] + 0.36F * white[1] - 0.48F * white[2];
        }
        // Noise from an FM recording rises with frequency until the video filter cuts it off, and can ring there.
        const design::Taps video = design::low_pass(25, 0.37);
        add_shaped_noise(3, video, 0.45);
        add_shaped_noise(3, design::band_pass(9, 0.33, 0.08), 0.7);
        add_shaped_noise(4, video, 0.8);
        add_shaped_noise(4, design::band_pass(25, 0.33, 0.03), 2);
    }

    /// Sends `scene`. A cut or a dissolve leads to `other`.
    void send(const Scene& scene, const Scene& other, Example& example) {
        choose_conditions(scene, example);
        const int reach = scene.field_reach();
        const int direction = random_.chance(0.5F) ? 1 : -1;
        const bool upside_down = random_.chance(0.5F);
        const float first_phase = random_.angle();
        const int first_line = random_.whole(0, 1);
        for (int field = -reach; field <= reach; ++field) {
            const auto slot = static_cast<std::size_t>(field + reach);
            const float field_error = jitter_ * random_.within(1);
            const int count = example.missing[slot] ? 0 : scene.lines_in(field);
            for (int number = 0; number < count; ++number) {
                const int row = scene.row_of(field, number);
                const int delay = (field * spec_.lines_per_frame + row) / 2;
                const auto turn = static_cast<float>(radians(spec_.phase_across(delay)));
                const float measured = first_phase + turn + 2 * jitter_ * random_.within(1);
                const float actual = measured + phase_error_ + field_error + jitter_ * random_.within(1);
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
                const bool is_answer = field == 0 && row >= 0 && row < 2 * Scene::lines;
                receive(matrix, example.spectra[slot][0] + number * Scene::columns,
                        is_answer ? example.chroma[0] + row / 2 * Scene::columns : nullptr);
                if (is_answer) {
                    example.turns[static_cast<std::size_t>(row / 2)] = matrix;
                }
            }
        }
    }

private:
    static constexpr std::size_t noise_length = 1 << 14;
    static constexpr std::size_t samples = Scene::columns * kernel::spectrum::hop;
    static constexpr std::size_t padded = samples + 16;
    static constexpr float quantisation_noise = 5e-4F;

    /// The gains that a scene is shown with in one field.
    struct Look {
        float luma = 0;
        std::complex<float> chroma;
    };

    /// Adds the white noise, filtered by `taps`, to another kind.
    void add_shaped_noise(std::size_t kind, const design::Taps& taps, double gain) {
        for (std::size_t n = 0; n < noise_length; ++n) {
            for (std::size_t k = 0; k < taps.size(); ++k) {
                const std::size_t from = (noise_length + n + k - taps.size() / 2) % noise_length;
                noise_[kind * noise_length + n] += static_cast<float>(gain * taps[k]) * noise_[from];
            }
        }
    }

    Look choose_look() {
        const float level = random_.chance(0.5F) ? 1 : random_.between(0.5F, 1.2F);
        const float saturation = random_.chance(0.5F) ? 1 : random_.log_between(0.4F, 1.6F);
        return {level,
                std::polar(random_.chance(0.03F) ? 0 : level * saturation, random_.chance(0.4F) ? 0 : random_.angle())};
    }

    void choose_conditions(const Scene& scene, Example& example) {
        noise_level_ = random_.chance(0.6F) ? quantisation_noise : random_.log_between(0.002F, 0.03F);
        noise_kind_ = static_cast<std::size_t>(std::max(random_.whole(-1, 2), 0));
        // PAL's carrier lies higher, where a disc's noise is strongest.
        if (spec_.has_v_switch && random_.chance(0.16F)) {
            noise_level_ = random_.log_between(0.01F, 0.06F);
            noise_kind_ = static_cast<std::size_t>(random_.whole(3, 4));
        }
        const bool is_worn = random_.chance(noise_level_ > quantisation_noise ? 0.5F : 0.08F);
        phase_error_ = is_worn ? random_.normal() * 0.1F : 0;
        jitter_ = is_worn ? random_.log_between(0.003F, 0.05F) : 0;
        tilt_ = is_worn ? random_.between(-0.1F, 0.25F) : 0;
        shift_ = static_cast<std::size_t>(random_.whole(0, Scene::width - static_cast<int>(padded)));
        example.subject = scene.subject;
        example.noise = noise_level_;
        example.edited = choose_edit(scene.field_reach(), example) || is_worn;
    }

    /// Returns whether there is one.
    bool choose_edit(int reach, Example& example) {
        enum Edit { cut, dissolve, fade, colour_change, start, end, both_ends, none };
        const auto edit = static_cast<Edit>(reach > 0 && random_.chance(0.24F) ? random_.whole(cut, both_ends) : none);
        const Look own = choose_look();
        const Look next = choose_look();
        const int before = random_.whole(0, std::max(reach - 1, 0));
        const int after =
            edit == both_ends && random_.chance(0.7F) ? 1 - before % 2 : random_.whole(0, std::max(reach - 1, 0));
        const int side = random_.chance(0.5F) ? 1 : -1;
        const float rate = random_.log_between(0.005F, 0.15F);
        const float mix = random_.between(0, 0.6F);
        const float hold = random_.chance(0.5F) ? 1 : 2;
        const auto change = std::polar(2 * rate, random_.angle());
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
                ((edit == start || edit == both_ends) && field < -(edit == start ? before : before % 2)) ||
                ((edit == end || edit == both_ends) && field > after);
        }
        return edit != none;
    }

    template <bool Add>
    void modulate(const std::int16_t* line, const Look& look, LineCarrier carrier) {
        std::array<float, 4> from_u{};
        std::array<float, 4> from_v{};
        for (std::size_t k = 0; k < 4; ++k) {
            const auto axes =
                std::complex(carrier.u_axis()[k], carrier.v_axis()[k]) * std::conj(look.chroma) / Scene::unit;
            from_u[k] = axes.real();
            from_v[k] = axes.imag();
        }
        const kernel::Periodic<float> u_axis(from_u);
        const kernel::Periodic<float> v_axis(from_v);
        const kernel::FloatPack gain(look.luma / Scene::unit);
        const std::int16_t* y = line + shift_;
        kernel::for_each_whole_pack<float>(padded, [&](auto at) {
            const auto chroma = kernel::to_float(at(y + Scene::width)) * at(u_axis) +
                                kernel::to_float(at(y + 2 * Scene::width)) * at(v_axis);
            const auto composite = kernel::fma(kernel::to_float(at(y)), gain, chroma);
            at.store(chroma_.data(), Add ? chroma + at(chroma_.data()) : chroma);
            at.store(composite_.data(), Add ? composite + at(composite_.data()) : composite);
        });
    }

    /// Tilts the frequency response about the carrier, adds noise and deals the samples.
    void degrade(const float* line, const float* noise, float noise_level, float* phases) {
        const kernel::FloatPack tilt(tilt_);
        const kernel::FloatPack level(noise_level);
        kernel::for_each_whole_pack<float>(samples, [&](auto at) {
            at.store(work_.data(), at(line + 8) + tilt * (at(line + 7) + at(line + 9)) + level * at(noise));
        });
        kernel::deal<kernel::spectrum::hop>(work_.data(), Scene::columns, phases, Example::stride);
    }

    void receive(const std::array<float, 4>& turn, float* spectrum, float* answer) {
        const float* noise = noise_.data() + noise_kind_ * noise_length + random_.bits() % (noise_length - samples);
        degrade(composite_.data(), noise, noise_level_, phases_[0]);
        for (std::size_t n = 1; n < kernel::spectrum::hop; ++n) {
            phases_[n][-1] = composite_[n] + tilt_ * (composite_[n - 1] + composite_[n + 1]);
        }
        kernel::spectrum::analyse(phases_[0], Example::stride, Scene::columns, turn, spectrum);
        if (answer != nullptr) {
            degrade(chroma_.data(), noise, noise_level_ * noise_in_chroma(spec_), answer);
        }
    }

    const Spec& spec_;
    Random random_;
    std::vector<float> noise_;
    std::array<std::array<Look, 2>, Example::most_fields> looks_{};
    float noise_level_ = 0;
    std::size_t noise_kind_ = 0;
    float phase_error_ = 0; ///< Of chroma from the burst, in radians.
    float jitter_ = 0;      ///< Of the carrier from line to line and field to field, in radians.
    float tilt_ = 0;
    std::size_t shift_ = 0;
    std::array<float, padded> composite_{};
    std::array<float, padded> chroma_{};
    std::array<float, samples> work_{};
    fitted::Planes phases_{kernel::spectrum::hop, Example::stride};
};

} // namespace chromacomb::fit
