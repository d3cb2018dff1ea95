#pragma once

#include <chromacomb/io/detail/descriptor.hpp>
#include <chromacomb/io/detail/messages.hpp>
#include <chromacomb/io/supplied_file.hpp>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace chromacomb {

/// From now on, every pipe and device that an `InputFile` reads is at its end, even if a read is waiting on it. It is
/// for a program that is told to stop, and is safe in a signal handler.
inline void end_piped_inputs() { detail::os::end_streams(); }

/// A file or a pipe, read straight into the caller's memory. The path `-` is standard input.
///
///     InputFile input("capture.s16");
///     const std::size_t bytes = input.read(std::as_writable_bytes(std::span(samples)));
class InputFile {
public:
    /// Throws an `Error` that names the cause if it cannot be opened.
    explicit InputFile(const std::string& path)
        : path_(path), name_(path == "-" ? "standard input" : detail::in_quotes(path)),
          file_(path == "-" ? detail::os::duplicate(detail::StandardStream::input) : detail::os::open_to_read(path)) {
        if (!file_.is_open()) {
            detail::throw_system_error("open", name_);
        }
        const detail::FileStatus status = detail::os::status_of(file_.get());
        if (status.kind == detail::FileStatus::Kind::folder) {
            detail::throw_system_error("read", name_, EISDIR);
        }
        if (status.is_regular()) {
            origin_ = detail::os::position_in(file_.get());
            size_ = status.size - origin_;
        } else {
            detail::os::widen_pipe(file_.get());
        }
    }

    /// Reads through `file`.
    explicit InputFile(std::shared_ptr<const SuppliedFile> file)
        : path_(file->name), name_(detail::in_quotes(path_)), supplied_(std::move(file)), size_(supplied_->size) {}

    /// Whether its bytes come from a `SuppliedFile`, so that its path means nothing to the system.
    [[nodiscard]] bool is_supplied() const { return supplied_ != nullptr; }

    /// As it was given.
    [[nodiscard]] const std::string& path() const { return path_; }

    /// What a message calls the file.
    [[nodiscard]] const std::string& name() const { return name_; }

    /// The length in bytes, which a pipe does not have.
    [[nodiscard]] std::optional<std::int64_t> size() const { return size_; }

    /// Takes the length again, for a file that is still being written.
    void update_size() {
        if (supplied_) {
            return;
        }
        if (const detail::FileStatus status = detail::os::status_of(file_.get()); status.is_regular()) {
            size_ = status.size - origin_;
        }
    }

    /// Whether opening `path()` again gives the same bytes.
    [[nodiscard]] bool can_reopen() const { return size_ && path_ != "-"; }

    /// How many bytes lie before the next that `read` gives.
    [[nodiscard]] std::int64_t position() const { return position_; }

    /// Fills `bytes`, and returns how many it read: fewer only at the end.
    std::size_t read(std::span<std::byte> bytes) {
        std::size_t done = std::min(bytes.size(), peeked_.size());
        std::copy_n(reinterpret_cast<const std::byte*>(peeked_.data()), done, bytes.data());
        peeked_.erase(0, done);
        done += fetch(bytes.subspan(done));
        position_ += static_cast<std::int64_t>(done);
        return done;
    }

    /// Up to `count` of the next bytes, which `read` will still give.
    std::string_view peek(std::size_t count) {
        if (const std::size_t held = peeked_.size(); held < count) {
            peeked_.resize(count);
            peeked_.resize(held + fetch(std::as_writable_bytes(std::span(peeked_)).subspan(held)));
        }
        return std::string_view(peeked_).substr(0, count);
    }

    /// Moves to byte `target`, or to the end if that comes first. A pipe only moves forward.
    void seek(std::int64_t target) {
        if (target == position_) {
            return;
        }
        if (size_) {
            position_ = std::min(target, *size_);
            peeked_.clear();
            fetched_ = position_;
            if (!supplied_ && !detail::os::seek(file_.get(), origin_ + position_)) {
                detail::throw_system_error("seek in", name_);
            }
            return;
        }
        if (target < position_) {
            detail::throw_system_error("go back in", name_, ESPIPE);
        }
        constexpr std::int64_t block = 1 << 18;
        std::vector<std::byte> unused(block);
        while (position_ < target &&
               read(std::span(unused).first(static_cast<std::size_t>(std::min(block, target - position_)))) > 0) {
        }
    }

private:
    std::size_t fetch(std::span<std::byte> bytes) {
        std::size_t done = 0;
        while (done < bytes.size()) {
            const std::span<std::byte> rest = bytes.subspan(done);
            const std::int64_t count = supplied_ ? read_supplied(rest)
                                       : size_   ? detail::os::read(file_.get(), rest)
                                                 : detail::os::read_stream(file_.get(), rest);
            if (count > 0) {
                fetched_ += count;
                done += static_cast<std::size_t>(count);
            } else if (count == 0) {
                break;
            } else {
                detail::throw_system_error("read", name_);
            }
        }
        return done;
    }

    std::int64_t read_supplied(std::span<std::byte> bytes) {
        if (size_) {
            bytes = bytes.first(static_cast<std::size_t>(std::min<std::int64_t>(std::ssize(bytes), *size_ - fetched_)));
        }
        const std::size_t count = bytes.empty() ? 0 : supplied_->read(fetched_, bytes);
        if (count > bytes.size()) {
            throw Error("the reader of " + name_ + " claims more bytes than it was asked for");
        }
        return static_cast<std::int64_t>(count);
    }

    std::string path_;
    std::string name_;
    detail::Descriptor file_;
    std::shared_ptr<const SuppliedFile> supplied_;
    std::optional<std::int64_t> size_;
    std::int64_t origin_ = 0; // Standard input may be a file that has been partly read.
    std::int64_t position_ = 0;
    std::int64_t fetched_ = 0; // The position after `peeked_`.
    std::string peeked_;
};

} // namespace chromacomb
