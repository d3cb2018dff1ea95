#pragma once

#include <chromacomb/decode/dropouts/borrower.hpp>
#include <chromacomb/decode/dropouts/filler.hpp>
#include <chromacomb/restore/detail/colour_spread.hpp>
#include <chromacomb/restore/dropout_finder.hpp>
#include <chromacomb/restore/field_stage.hpp>

namespace chromacomb::restore {

/// The field stage that fills what `Field::dropouts` lists, as a `DropoutConcealer` does. With
/// `DecoderSettings::finds_dropouts` it fills all that a `DropoutFinder` finds, and the colour that was spoilt with it.
///
///     ListedDropouts source(open_capture("tape.tbc"));
///     Staged<Before<restore::ConcealDropouts>, Decoder<Pal, Transform3d>> decoder(format, {.finds_dropouts = true});
class ConcealDropouts {
public:
    static constexpr std::string_view name = "dropouts";
    static constexpr int reach = chromacomb::detail::Borrower::fields_before;

    explicit ConcealDropouts(const StageSetup& setup)
        : format_(uncropped(setup.format)), finds_(setup.settings.finds_dropouts), finder_(format_), filler_(format_),
          borrower_(format_) {}

    std::vector<FieldPatch> measure(const Around<Field>& fields) {
        const Field& field = fields.own();
        std::vector<Dropout> lost = finds_ ? finder_.find(fields) : field.dropouts;
        if (lost.empty()) {
            return {};
        }
        std::vector<FieldPatch> patches = patches_for(fields, lost);
        if (finds_ && !field.chroma.empty() && !format_.spec().is_secam()) {
            const std::vector<Dropout> spoilt = detail::colour_spread(format_, field, damage_at(0));
            for (FieldPatch& patch : patches_for(fields, spoilt)) {
                patches.push_back({patch.first, {}, std::move(patch.chroma)});
            }
        }
        return patches;
    }

    static bool mend(Field& field, const std::vector<FieldPatch>& patches) {
        apply_patches(patches, field);
        field.dropouts.clear();
        return !patches.empty();
    }

private:
    using Borrower = chromacomb::detail::Borrower;
    using Damage = chromacomb::detail::Damage;

    /// Rows that are cropped away still lend to those that are kept, and a separator still reads them.
    static VideoFormat uncropped(VideoFormat format) {
        const Interval usual = format.spec().active_rows;
        format.active_rows = {std::min(format.active_rows.begin, usual.begin),
                              std::max(format.active_rows.end, usual.end)};
        return format;
    }

    static std::size_t slot(int offset) { return static_cast<std::size_t>(offset) + reach; }
    Damage& damage_at(int offset) { return damage_[slot(offset)]; }

    std::vector<FieldPatch> patches_for(const Around<Field>& fields, std::span<const Dropout> lost) {
        damage_at(0) = Damage(format_, fields.own().parity(), lost);
        std::vector<FieldPatch> patches = filler_.patches(fields.own(), lost);
        if (patches.empty() || format_.spec().is_secam()) {
            return patches;
        }
        Borrower::Views views;
        for (int offset = -reach; offset <= reach; ++offset) {
            const Field* other = fields[offset];
            if (other != nullptr && offset != 0) {
                damage_at(offset) = Damage(format_, other->parity(), unfit_to_lend(fields, offset));
            }
            views[slot(offset)] = {other, &damage_at(offset)};
        }
        borrower_.add_patches(views, patches);
        return patches;
    }

    /// What another field has lost, at least where the own field would borrow from it.
    std::vector<Dropout> unfit_to_lend(const Around<Field>& fields, int offset) {
        std::vector<Dropout> unfit = fields[offset]->dropouts;
        const int parity = fields.own().parity();
        const bool is_interleaved = fields[offset]->parity() != parity;
        if (!finds_ || (is_interleaved && std::abs(offset) > 1)) {
            return unfit;
        }
        for (auto& [line, samples] : unfit) {
            samples = {std::max(samples.begin, 0) - DropoutFinder::longest_lead,
                       std::min(samples.end, format_.width) + DropoutFinder::longest_tail};
        }
        const Interval downs = is_interleaved ? Interval{parity - 1, parity + 1} : Interval{0, 1};
        for (const auto& [line, samples] : damage_at(0).runs()) {
            for (int down = downs.begin; down < downs.end; ++down) {
                finder_.find_at(fields, offset, {line + down, samples}, unfit);
            }
        }
        return unfit;
    }

    VideoFormat format_;
    bool finds_;
    DropoutFinder finder_;
    DropoutFiller filler_;
    Borrower borrower_;
    std::array<Damage, 2 * reach + 1> damage_;
};

} // namespace chromacomb::restore
