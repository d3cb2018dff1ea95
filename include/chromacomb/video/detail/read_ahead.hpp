#pragma once

#include <chromacomb/signal/raw_format.hpp>

#include <algorithm>
#include <array>
#include <condition_variable>
#include <exception>
#include <mutex>
#include <thread>
#include <utility>
#include <vector>

namespace chromacomb::detail {

/// Runs a slow reader on a thread of its own, a few blocks ahead. The reader must never wait for long, as a pipe can.
class ReadAhead {
public:
    /// `is_damaged` is asked after each block. Throws a `std::system_error` if no thread can be started.
    ReadAhead(ByteReader read_bytes, std::function<bool()> is_damaged)
        : read_bytes_(std::move(read_bytes)), ask_damage_(std::move(is_damaged)), is_damaged_(ask_damage_()),
          worker_([this] { work(); }) {}

    ReadAhead(const ReadAhead&) = delete;
    ReadAhead& operator=(const ReadAhead&) = delete;

    ~ReadAhead() {
        change([this] { is_stopping_ = true; });
        worker_.join();
    }

    /// As it was after the blocks that have been taken, so it does not depend on how far ahead the thread is.
    [[nodiscard]] bool is_damaged() const { return is_damaged_; }

    /// As a `ByteReader`. What the reader throws comes out here, after the blocks before it.
    std::size_t read(std::span<std::byte> bytes) {
        std::size_t done = 0;
        while (done < bytes.size()) {
            wait_until([this] { return filled_ > emptied_; });
            const Block& block = blocks_[emptied_ % blocks_.size()];
            if (block.failure) {
                std::rethrow_exception(block.failure);
            }
            is_damaged_ = block.is_damaged;
            const std::size_t count = std::min(bytes.size() - done, block.size - given_);
            std::copy_n(block.bytes.data() + given_, count, bytes.data() + done);
            done += count;
            given_ += count;
            if (given_ == block_size) {
                given_ = 0;
                change([this] { ++emptied_; });
            } else if (given_ == block.size) {
                break;
            }
        }
        return done;
    }

private:
    /// In bytes. Together the blocks hold about a field at 40 MHz in 16 bits, since the receiver reads in such bursts.
    static constexpr std::size_t block_size = 1 << 18;
    static constexpr std::size_t block_count = 8;

    struct Block {
        std::vector<std::byte> bytes = std::vector<std::byte>(block_size);
        std::size_t size = 0;
        bool is_damaged = false;
        std::exception_ptr failure;
    };

    template <class Change>
    void change(Change make) {
        const std::lock_guard lock(mutex_);
        make();
        changed_.notify_all();
    }

    /// Returns false if it is stopping.
    template <class Condition>
    bool wait_until(Condition holds) {
        std::unique_lock lock(mutex_);
        changed_.wait(lock, [&] { return is_stopping_ || holds(); });
        return !is_stopping_;
    }

    void work() {
        for (bool has_more = true; has_more && wait_until([this] { return filled_ - emptied_ < block_count; });) {
            Block& block = blocks_[filled_ % blocks_.size()];
            try {
                block.size = read_bytes_(block.bytes);
                block.is_damaged = ask_damage_();
            } catch (...) {
                block.failure = std::current_exception();
            }
            has_more = !block.failure && block.size == block_size;
            change([this] { ++filled_; });
        }
    }

    ByteReader read_bytes_;
    std::function<bool()> ask_damage_;
    bool is_damaged_;
    std::array<Block, block_count> blocks_;
    std::size_t given_ = 0; ///< Bytes of the block that is being emptied.

    std::mutex mutex_;
    std::condition_variable changed_;
    std::size_t filled_ = 0;
    std::size_t emptied_ = 0;
    bool is_stopping_ = false;
    std::thread worker_; ///< Last, so that it starts when the rest is ready.
};

} // namespace chromacomb::detail
