#pragma once

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <exception>
#include <mutex>
#include <thread>

namespace chromacomb::restore::detail {

/// Some jobs that are each done once, by whichever thread comes first. A thread alone never waits.
class SharedWork {
public:
    /// No thread may be using it.
    void reset(int jobs) {
        count_ = jobs;
        next_ = 0;
        finished_ = 0;
        failure_ = nullptr;
    }

    [[nodiscard]] int count() const { return count_; }

    /// Calls `job(index)` for each job that nobody has started.
    template <class Job>
    void help(Job job) {
        for (int index = next_++; index < count_; index = next_++) {
            std::exception_ptr error;
            try {
                job(index);
            } catch (...) {
                error = std::current_exception();
            }
            const std::lock_guard lock(mutex_);
            failure_ = failure_ ? failure_ : error;
            ++finished_;
            changed_.notify_all();
        }
    }

    /// After `help`, waits for the jobs that others have in hand. It throws what any job threw.
    void wait() {
        // They end soon, and a thread that sleeps can take milliseconds to get a core back.
        using Clock = std::chrono::steady_clock;
        const auto until = Clock::now() + std::chrono::milliseconds(2);
        while (finished_ < count_ && Clock::now() < until) {
            std::this_thread::yield();
        }
        std::unique_lock lock(mutex_);
        changed_.wait(lock, [this] { return finished_ == count_; });
        if (failure_) {
            std::rethrow_exception(failure_);
        }
    }

private:
    int count_ = 0;
    std::atomic<int> next_ = 0;
    std::atomic<int> finished_ = 0;
    std::mutex mutex_;
    std::condition_variable changed_;
    std::exception_ptr failure_;
};

} // namespace chromacomb::restore::detail
