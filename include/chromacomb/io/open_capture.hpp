#pragma once

#include <chromacomb/io/cvbs_reader.hpp>
#include <chromacomb/io/tbc_reader.hpp>

#include <memory>
#include <string>

namespace chromacomb {

/// Opens a TBC or CVBS capture, by the extension of `path` or of its metadata. `-` is standard input.
///
///     const std::unique_ptr<Capture> capture = open_capture("film.tbc");
inline std::unique_ptr<Capture> open_capture(const std::string& path, const CaptureOptions& options = {}) {
    // Some tools name a TBC file as if it were CVBS, but then its metadata tells.
    const bool has_tbc_metadata = !options.metadata.empty() || !find_tbc_metadata(path, options.files).empty();
    if (options.metadata.ends_with(".meta") || !options.cvbs_encoding.empty() ||
        (CvbsNames::of(path) && !has_tbc_metadata)) {
        return std::make_unique<CvbsReader>(path, options);
    }
    return std::make_unique<TbcReader>(path, options);
}

} // namespace chromacomb
