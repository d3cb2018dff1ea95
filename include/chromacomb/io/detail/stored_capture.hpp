#pragma once

#include <chromacomb/io/capture.hpp>
#include <chromacomb/io/detail/field_file.hpp>
#include <chromacomb/io/detail/field_pairing.hpp>

#include <algorithm>
#include <cstdint>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace chromacomb::detail {

/// What TBC and CVBS captures share: one or two files of fields, paired into frames and checked against the
/// count in the metadata. A truncated capture gives every whole frame, and then throws.
class StoredCapture : public Capture {
public:
    [[nodiscard]] const VideoFormat& format() const final { return format_; }
    [[nodiscard]] const CaptureInfo& info() const final { return info_; }

    bool read(Field& field) override {
        const std::int64_t frame = position_ / 2;
        if (frame >= pairing_.frames()) {
            require(info_.fault.empty(), info_.fault.c_str());
            return false;
        }
        const bool is_earlier = position_ % 2 == 0;
        const std::int64_t index = pairing_.earlier_field(frame) + (is_earlier ? 0 : 1);
        const bool used_again =
            is_peeking_ || (frame + 1 < pairing_.frames() && pairing_.earlier_field(frame + 1) <= index);
        if (planes_.size() == 1) {
            field.chroma.clear();
        }
        for (FieldFile& plane : planes_) {
            const bool is_luma = &plane == planes_.data();
            if (!plane.read(index, is_luma ? field.samples : field.chroma, used_again)) {
                const std::int64_t size = plane.file().position();
                if (is_luma && !listed_fields_ && layout_.fits(size)) {
                    return false;
                }
                throw Error(truncation(plane.file(), size));
            }
        }
        field.is_first = is_earlier == pairing_.starts_with_first();
        last_index_ = index;
        ++position_;
        return true;
    }

    void skip_frames(std::int64_t count) final {
        position_ += 2 * std::clamp<std::int64_t>(count, 0, pairing_.frames() - position_ / 2);
    }

    [[nodiscard]] std::int64_t stored_index(std::int64_t position) final {
        return pairing_.earlier_field(position / 2) + position % 2;
    }

    bool peek(std::int64_t position, Field& field) final {
        const bool has_pipe =
            std::any_of(planes_.begin(), planes_.end(), [](const FieldFile& plane) { return !plane.file().size(); });
        // A pipe must keep its first field on the way to its second.
        if (position < 0 || (has_pipe && position > 0 && !(position == 1 && peek(0, field)))) {
            return false;
        }
        const std::pair place{std::exchange(position_, position), last_index_};
        is_peeking_ = true;
        bool is_there = false;
        try {
            is_there = read(field);
        } catch (const Error&) {
            // Reading will come to the same fault, after the frames that lie before it.
            is_there = false;
        }
        is_peeking_ = false;
        position_ = place.first;
        last_index_ = place.second;
        return is_there;
    }

    void relabel(System system) final {
        blaming(in_quotes(info_.samples_path), [&] { apply_chosen_system(format_, system); });
    }

protected:
    using LayoutOf = FieldLayout (*)(const VideoFormat&);

    explicit StoredCapture(const CaptureOptions& options) : files_(options.files), pairing_(options.reverse_fields) {}

    [[nodiscard]] std::string metadata_name() const { return "the metadata " + in_quotes(info_.metadata_path); }

    /// The stored index of the field that was read last, or -1.
    [[nodiscard]] std::int64_t last_index() const { return last_index_; }

    /// Opens the metadata and gives it to `parse`, naming the file in any error.
    template <class Parse>
    void read_metadata(Parse parse) {
        require(info_.metadata_path != "-" || (info_.samples_path != "-" && info_.chroma_path != "-"),
                "the samples and the metadata cannot both be standard input");
        InputFile file = files_.open(info_.metadata_path);
        blaming(metadata_name(), [&] {
            require_metadata_limit(file.size().value_or(0));
            parse(std::move(file));
        });
    }

    /// Takes the fields that the metadata lists, by their parities. Without this, they alternate to the end.
    /// Its writer may have stored `unlisted` more before it was stopped.
    void list_fields(std::vector<bool> is_first, std::int64_t unlisted = 0) {
        // Any interrupted capture runs a little past its metadata. Much more means that the two do not belong.
        constexpr int listed_for_each_spare = 10;
        spare_fields_ = std::max(unlisted, 1 + std::ssize(is_first) / listed_for_each_spare);
        listed_fields_ = std::ssize(is_first);
        pairing_ = FieldPairing(std::move(is_first), !pairing_.starts_with_first());
        info_.frames = pairing_.frames();
    }

    /// Takes the chroma file that belongs beside the luma, with a warning if `is_expected` and it is not there.
    void find_chroma(const std::string& path, bool is_expected) {
        if (files_.has(path)) {
            info_.chroma_path = path;
        } else if (is_expected) {
            info_.warnings.push_back(in_quotes(info_.samples_path) + " is the luma of a pair, but its chroma " +
                                     in_quotes(path) + " is missing, so the picture has no colour");
        }
    }

    /// Takes the samples, and opens any chroma file. `format_` and `info_` must be ready.
    void open_samples(InputFile file, LayoutOf layout_of) {
        format_.reversed_fields = !pairing_.starts_with_first();
        layout_ = layout_of(format_);
        file.update_size(); // A capture in progress grows while its metadata is read.
        planes_.emplace_back(std::move(file), layout_);
        if (!info_.chroma_path.empty()) {
            require(info_.chroma_path != info_.samples_path, "luma and chroma cannot come from the same file");
            planes_.emplace_back(files_.open(info_.chroma_path), layout_);
        }
        for (const FieldFile& plane : planes_) {
            if (const auto size = plane.file().size()) {
                refuse_other_system(plane.file(), *size, layout_of);
                check_length(plane.file(), *size);
            }
        }
    }

    InputFiles files_;
    CaptureInfo info_;
    VideoFormat format_;

private:
    /// A size that suits another standard exactly, and not this one, is no accident of truncation.
    void refuse_other_system(const InputFile& file, std::int64_t size, LayoutOf layout_of) const {
        for (const System system : all_systems) {
            if (const FieldLayout other = layout_of(VideoFormat::of(system)); other.fits(size) && !layout_.fits(size)) {
                throw Error(file.name() + " is the size of " +
                            counted(other.whole_fields_in(size), std::string(spec_of(system).name) + " field") +
                            ", not of " + std::string(format_.spec().name) + " fields " +
                            std::to_string(format_.width) + " wide" +
                            (info_.metadata_path.empty() ? "" : ": " + metadata_name() + " is for another file"));
            }
        }
    }

    void check_length(const InputFile& file, std::int64_t size) {
        const std::int64_t held = layout_.whole_fields_in(size);
        if (!info_.frames) {
            info_.frames = std::max<std::int64_t>(0, held - (pairing_.starts_with_first() ? 0 : 1)) / 2;
        }
        if (listed_fields_ ? held < *listed_fields_ : !layout_.fits(size)) {
            info_.fault = truncation(file, size);
        } else if (listed_fields_ && held > *listed_fields_) {
            const std::string counts = file.name() + " holds " + counted(held, "field") + ", but " + metadata_name() +
                                       " lists " + std::to_string(*listed_fields_);
            if (held - *listed_fields_ <= spare_fields_) {
                info_.warnings.push_back(counts + "; the rest are left out");
            } else {
                info_.fault = counts + ": it is incomplete, or for another file";
            }
        }
    }

    [[nodiscard]] std::string truncation(const InputFile& file, std::int64_t size) const {
        const std::int64_t held = layout_.whole_fields_in(size);
        const std::string start = file.name() + " is truncated: it ends after " + counted(held, "whole field");
        if (!listed_fields_) {
            return start + ", with " + counted(layout_.offset(held + 1) - size, "byte") + " of the next missing";
        }
        return start + ", with " + std::to_string(*listed_fields_ - held) + " of the " +
               std::to_string(*listed_fields_) + " in its metadata missing";
    }

    FieldPairing pairing_;
    FieldLayout layout_;
    std::vector<FieldFile> planes_; // Composite, or luma and chroma.
    std::optional<std::int64_t> listed_fields_;
    std::int64_t spare_fields_ = 0;
    std::int64_t position_ = 0; // Fields given or skipped.
    std::int64_t last_index_ = -1;
    bool is_peeking_ = false;
};

} // namespace chromacomb::detail
