#pragma once

#include <chromacomb/decode/dropouts/damage.hpp>
#include <chromacomb/decode/dropouts/patch.hpp>
#include <chromacomb/kernel/convert.hpp>
#include <chromacomb/kernel/correlate.hpp>
#include <chromacomb/kernel/fir.hpp>
#include <chromacomb/signal/line_store.hpp>
#include <chromacomb/signal/windowed.hpp>

namespace chromacomb::detail {

/// A field whose dropouts have been filled from its own lines.
struct PatchedField {
    Field field;
    Damage damage;
};

/// A field and what it has lost, whether or not that has been filled.
struct DamagedField {
    const Field* field = nullptr;
    const Damage* damage = nullptr;
};

/// Fills dropouts with the help of other fields.
///
/// A lost line is the mean of the lines around it, plus a detail that they do not show. Each nearby field offers its
/// own detail at that place. Their weights are those that best predict the differences between the sound lines around
/// the dropout, by least squares, for coarse luma and for the rest apart. So still pictures come back whole, whatever
/// the carrier's phase in each field, and a field that has moved or follows a cut gets no weight. Nor
/// does one with a dropout of its own among those lines.
class Borrower {
public:
    static constexpr int fields_before = 4;
    static constexpr int fields_after = 4;

    /// The fields around the one to fill, in time order, with nulls past the capture's ends.
    using Window = std::array<const PatchedField*, fields_before + 1 + fields_after>;
    /// Likewise, for fields that are held elsewhere.
    using Views = std::array<DamagedField, fields_before + 1 + fields_after>;

    explicit Borrower(const VideoFormat& format) : format_(format) {
        for (const double tap : design::low_pass(2 * filter_reach + 1, coarse_cutoff, 4)) {
            low_pass_.push_back({nullptr, static_cast<float>(tap)});
        }
    }

    /// `out` starts as a copy of the window's own field.
    void fill(const Window& window, Field& out) {
        Views views;
        std::transform(window.begin(), window.end(), views.begin(), [](const PatchedField* from) {
            return from != nullptr ? DamagedField{&from->field, &from->damage} : DamagedField{};
        });
        std::vector<FieldPatch> patches;
        add_patches(views, patches);
        apply_patches(patches, out);
    }

    /// Adds one for each piece of the own field's damage that another field can help with.
    void add_patches(const Views& views, std::vector<FieldPatch>& patches) {
        own_ = views[fields_before];
        for (const auto& [line, run] : own_.damage->runs()) {
            const int count = (run.size() + longest_piece - 1) / longest_piece;
            for (int k = 0; k < count; ++k) {
                line_ = line;
                piece_ = {run.begin + run.size() * k / count, run.begin + run.size() * (k + 1) / count};
                patch_piece(views, patches);
            }
        }
    }

private:
    using Plane = std::vector<std::uint16_t> Field::*;
    enum class Band { coarse, fine, whole };

    static constexpr int longest_piece = 32;
    static constexpr int span = 48; ///< The samples that are compared, with the piece in their middle.
    static constexpr int filter_reach = 12;
    static constexpr double coarse_cutoff = 0.14; ///< In cycles a sample, below most of chroma.
    static constexpr int least_lines = 4;         ///< To compare, and one more for each line of a band's step.
    static constexpr double caution = 0.3;
    static constexpr std::size_t most_lenders = 8;
    static constexpr std::size_t most_images = most_lenders + 1;

    /// A field, and where the own field's lines and samples lie in it.
    struct Image {
        DamagedField from;
        int down = 0;
        int right = 0;
    };

    using Vector = std::array<double, most_images>;

    [[nodiscard]] int first_column() const { return piece_.begin - (span - piece_.size()) / 2; }

    void patch_piece(const Views& views, std::vector<FieldPatch>& patches) {
        choose_lenders(views);
        if (images_.size() == 1) {
            return;
        }
        const Interval read{first_column() - filter_reach, first_column() + span + filter_reach};
        const int period = format_.spec().line_period();
        const std::optional<Damage::Donors> nearest = own_.damage->nearest_donors(line_, read, 1);
        const std::optional<Damage::Donors> in_phase = own_.damage->nearest_donors(line_, read, period);
        if (!nearest || !in_phase) {
            return;
        }
        FieldPatch& patch = patches.emplace_back(FieldPatch{line_ * format_.width + piece_.begin});
        const auto finish = [&](std::vector<std::uint16_t>& codes) {
            codes.resize(static_cast<std::size_t>(piece_.size()));
            kernel::to_codes(sum_.data() + (piece_.begin - first_column()), 0, 1, codes);
            sum_.fill(0);
        };
        if (own_.field->chroma.empty()) {
            add_estimate(&Field::samples, Band::coarse, *nearest, 1, read);
            add_estimate(&Field::samples, Band::fine, *in_phase, period, read);
        } else {
            add_estimate(&Field::chroma, Band::whole, *in_phase, period, read);
            finish(patch.chroma);
            add_estimate(&Field::samples, Band::whole, *nearest, 1, read);
        }
        finish(patch.samples);
    }

    /// The own field comes first. Then come the same line of other frames, and the rows beside it in the adjacent
    /// fields, unless they have lost that place too.
    void choose_lenders(const Views& views) {
        images_.assign(1, {own_});
        const int parity = own_.field->parity();
        const auto offer = [&](DamagedField from, int down) {
            const int right = (from.field->parity() - parity) * format_.second_field_shift();
            const Interval read{piece_.begin + right - filter_reach, piece_.end + right + filter_reach};
            if (images_.size() < most_images && from.field->chroma.size() == own_.field->chroma.size() &&
                from.damage->is_sound(line_ + down, read)) {
                images_.push_back({from, down, right});
            }
        };
        for (int offset = -fields_before; const DamagedField from : views) {
            if (from.field != nullptr && offset != 0 && from.field->parity() == parity) {
                offer(from, 0);
            } else if (from.field != nullptr && std::abs(offset) == 1) {
                offer(from, parity - 1);
                offer(from, parity);
            }
            ++offset;
        }
    }

    /// One band of the samples around the piece, in the mean of two lines or in half their difference.
    void load(const Image& image, Plane plane, Band band, Damage::Donors lines, float sign, std::span<float> out) {
        std::array<float, span + 2 * filter_reach> both{};
        // Lines follow each other without a break, so a piece near one end reads on into the next line.
        const auto start_of = [&](int line) {
            const int first = (line + image.down) * format_.width + first_column() + image.right - filter_reach;
            return (image.from.field->*plane).data() +
                   std::clamp(first, 0, format_.width * format_.height - span - 2 * filter_reach);
        };
        kernel::for_each_pack<float>(both.size(), [=, to = both.data(), first = start_of(lines.first),
                                                   second = start_of(lines.second)](auto at) {
            const kernel::FloatPack sum =
                kernel::fma(kernel::to_float(at(second)), kernel::FloatPack(sign), kernel::to_float(at(first)));
            at.store(to, sum * kernel::FloatPack(0.5F));
        });
        const float* middle = both.data() + filter_reach;
        if (band == Band::whole) {
            std::copy_n(middle, span, out.begin());
            return;
        }
        for (std::size_t k = 0; k < low_pass_.size(); ++k) {
            low_pass_[k].samples = &both[k];
        }
        kernel::weighted_sum<float>(low_pass_, out);
        if (band == Band::fine) {
            std::transform(middle, middle + span, out.begin(), out.begin(), std::minus());
        }
    }

    /// Adds one band of the piece to `sum_`. `donors` are sound lines a multiple of `step` away.
    void add_estimate(Plane plane, Band band, Damage::Donors donors, int step, Interval read) {
        const Vector weights = fit_weights(plane, band, step, read);
        const auto add = [&](const Image& image, Damage::Donors lines, double weight) {
            load(image, plane, band, lines, 1, lines_[0]);
            for (std::size_t x = 0; x < sum_.size(); ++x) {
                sum_[x] += static_cast<float>(weight) * lines_[0][x];
            }
        };
        add(images_[0], donors, 1);
        for (std::size_t k = 1; k < images_.size(); ++k) {
            add(images_[k], {line_, line_}, weights[k]);
            add(images_[k], donors, -weights[k]);
        }
    }

    /// Each lender's weight, from the nearest pairs of sound lines that are a multiple of `step` apart.
    Vector fit_weights(Plane plane, Band band, int step, Interval read) {
        std::vector<int> sound;
        for (int distance = 1; distance <= Damage::furthest && std::ssize(sound) < least_lines + step; ++distance) {
            for (const int line : {line_ - distance, line_ + distance}) {
                if (own_.damage->is_sound(line, read)) {
                    sound.push_back(line);
                }
            }
        }
        std::sort(sound.begin(), sound.end());
        std::array<Vector, most_images> products{};
        for (auto upper = sound.begin(); upper != sound.end(); ++upper) {
            const auto lower =
                std::find_if(upper + 1, sound.end(), [&](int line) { return (line - *upper) % step == 0; });
            for (std::size_t a = 0; a < images_.size() && lower != sound.end(); ++a) {
                const std::span<float> difference = lines_[static_cast<int>(a)];
                load(images_[a], plane, band, {*upper, *lower}, -1, difference);
                for (std::size_t b = 0; b <= a; ++b) {
                    products[a][b] +=
                        kernel::correlate<1>(difference.data(), {lines_[static_cast<int>(b)].data()}, span)[0];
                    products[b][a] = products[a][b];
                }
            }
        }
        // A second fit holds the weights down by what the first left unexplained, which was chance.
        constexpr double first_ridge = 1e-3; // As a share of the power to be explained.
        const Vector first = solve(products, first_ridge * products[0][0]);
        double unexplained = products[0][0];
        for (std::size_t k = 1; k < images_.size(); ++k) {
            unexplained -= first[k] * products[0][k];
        }
        return solve(products, caution * std::max(unexplained, 0.0));
    }

    /// Least squares for image 0 from the others, by Gauss-Jordan elimination. `ridge` draws the weights to zero.
    [[nodiscard]] Vector solve(std::array<Vector, most_images> rows, double ridge) const {
        constexpr double rounding = 1e-4; // As a share of a lender's own power.
        const std::size_t count = images_.size();
        for (std::size_t k = 1; k < count; ++k) {
            // The rest keeps lenders that are alike, or blank, from a division by rounding error.
            rows[k][k] += ridge + rounding * rows[k][k] + span;
        }
        for (std::size_t pivot = 1; pivot < count; ++pivot) {
            for (std::size_t row = 1; row < count; ++row) {
                const double factor = row == pivot ? 0 : rows[row][pivot] / rows[pivot][pivot];
                for (std::size_t column = 0; column < count; ++column) {
                    rows[row][column] -= factor * rows[pivot][column];
                }
            }
        }
        Vector weights{};
        for (std::size_t k = 1; k < count; ++k) {
            weights[k] = rows[k][0] / rows[k][k];
        }
        return weights;
    }

    VideoFormat format_;
    std::vector<kernel::Term<float>> low_pass_;
    LineStore<float> lines_{most_images, span};
    std::array<float, span> sum_{};
    std::vector<Image> images_;
    DamagedField own_;
    int line_ = 0;
    Interval piece_;
};

} // namespace chromacomb::detail
