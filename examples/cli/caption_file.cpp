#include "caption_file.hpp"

#include "console.hpp"

#include <bit>

namespace cli {

void CaptionFile::declare(Options& options) {
    options.value("--captions", "FILE", path_, "Write the closed captions of line 21 to this .scc file");
}

void CaptionFile::listen(VideoOptions& options, std::string fallback) {
    fallback_ = std::move(fallback);
    if (is_named() || !fallback_.empty()) {
        options.caption_listener = log_.listener();
    }
}

void CaptionFile::open(const Video& video, const std::vector<std::string>& others) {
    fields_per_frame_ = video.presentation().progressive ? 1 : 2;
    first_field_ = fields_per_frame_ * video.options().start;
    if (is_named()) {
        require(std::find(others.begin(), others.end(), path_) == others.end(), "--captions needs a file of its own");
        refuse_to_overwrite(path_, others);
        refuse_to_overwrite(path_, video.paths());
        file_.emplace(path_);
    }
}

void CaptionFile::add(std::int64_t frame) {
    for (int field = 0; field < fields_per_frame_; ++field) {
        const std::int64_t position = first_field_ + frame * fields_per_frame_ + field;
        const CaptionBytes bytes = log_.take(position).value_or(idle_caption);
        const bool is_sound = std::popcount(bytes[0]) % 2 == 1 && std::popcount(bytes[1]) % 2 == 1;
        if (!writer_ && is_sound && bytes != idle_caption) {
            writer_.emplace(file_ ? *file_ : file_.emplace(fallback_));
        }
        if (writer_) {
            writer_->write(position / 2 - first_field_ / 2, bytes);
        }
    }
}

void CaptionFile::finish(bool is_whole) {
    if (!writer_ || !file_) {
        if (is_named() && is_whole) {
            console.warn("the frames have no captions, so " + in_quotes(path_) + " is not written");
        }
        return;
    }
    writer_->finish();
    if (is_named() && is_whole) {
        file_->commit();
    } else if (const std::string kept = file_->salvage(); !kept.empty()) {
        console.note("wrote the captions to " + in_quotes(kept));
    }
}

} // namespace cli
