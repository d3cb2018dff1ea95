#include "fuzz.hpp"

#include <chromacomb/raw/raw_source.hpp>

#include <cstring>

namespace {

/// A frame is too long to mutate byte by byte, so the input is a script: a byte that picks the format and rate,
/// then four bytes for each stretch of signal, which are what to do and three numbers.
class ScriptedSignal {
public:
    explicit ScriptedSignal(std::string_view script) : script_(script) {
        using namespace chromacomb;
        const unsigned choice = next();
        settings.format = static_cast<RawFormat>(choice % 5);
        settings.sample_rate = choice < 250 ? 13.5e6 : 54e6;
        spec_ = &spec_of(all_systems[choice / 5 % 5]);
        if (choice / 25 % 2 == 1) {
            settings.system = spec_->system;
        }
        line_length_ = settings.sample_rate / spec_->line_rate();
        while (!script_.empty() && bytes.size() < 1'300'000 * bytes_per_sample(settings.format)) {
            const unsigned action = next();
            const unsigned a = next();
            const unsigned b = next();
            act(action, a, b, next());
        }
    }

    chromacomb::RawSettings settings;
    std::string bytes;

private:
    unsigned next() {
        const unsigned value = script_.empty() ? 0 : static_cast<unsigned char>(script_.front());
        script_.remove_prefix(script_.empty() ? 0 : 1);
        return value;
    }

    void act(unsigned action, unsigned a, unsigned b, unsigned c) {
        switch (action % 8) {
        case 0: half_line_ += static_cast<int>(a * 4 + b); break;
        case 1: append(store({static_cast<float>(c) / 128 - 1}), (a * 256 + b) * 4); break;
        case 2: line_length_ = settings.sample_rate / spec_->line_rate() * (0.97 + (a * 256 + b) / 1.1e6); break;
        case 3:
            gain_ = std::ldexp(1.0F, static_cast<int>(a) - 140);
            offset_ = static_cast<float>(b) / 256 - 0.5F;
            break;
        case 4: append(std::string(script_.substr(0, a)), b); break;
        default: add_video(4 * a, b, c);
        }
    }

    void add_video(unsigned half_lines, unsigned burst, unsigned carrier) {
        using namespace chromacomb;
        const double per_second = line_length_ * spec_->line_rate();
        const double cycles = spec_->carrier_frequency() / per_second * (1 + carrier / 1e5);
        for (unsigned i = 0; i < half_lines; ++i, ++half_line_) {
            const SyncPulse pulse = sync_pulse_at(*spec_, half_line_);
            owed_ += line_length_ / 2;
            std::vector<float> levels(static_cast<std::size_t>(owed_));
            owed_ -= static_cast<double>(levels.size());
            std::fill_n(levels.begin(), static_cast<int>(duration_of(*spec_, pulse) * per_second), -0.4F);
            for (int x = static_cast<int>(5.5e-6 * per_second); pulse == SyncPulse::line && x < 8e-6 * per_second;
                 ++x) {
                levels[static_cast<std::size_t>(x)] =
                    static_cast<float>(burst / 512.0 * std::sin(radians(360) * cycles * (time_ + x)));
            }
            time_ += static_cast<double>(levels.size());
            bytes += store(levels);
        }
    }

    void append(const std::string& pattern, unsigned repeats) {
        for (unsigned i = 0; i < repeats; ++i) {
            bytes += pattern;
        }
    }

    /// Coverage of this loop would tell the fuzzer nothing, and take much of its time.
    [[nodiscard, clang::no_sanitize("coverage")]] std::string store(const std::vector<float>& levels) const {
        using chromacomb::RawFormat;
        const std::size_t size = bytes_per_sample(settings.format);
        const bool is_unsigned = settings.format == RawFormat::u8 || settings.format == RawFormat::u16;
        std::string stored(levels.size() * size, 0);
        char* to = stored.data();
        for (const float level : levels) {
            const float x = level * gain_ + offset_;
            const int word = static_cast<int>(std::clamp(x, -1.0F, 0.99F) * 32768) + (is_unsigned ? 32768 : 0);
            if (size == 4) {
                std::memcpy(to, &x, 4);
            } else {
                to[0] = static_cast<char>(word);
                to[size - 1] = static_cast<char>(word >> 8);
            }
            to += size;
        }
        return stored;
    }

    std::string_view script_;
    const chromacomb::Spec* spec_ = nullptr;
    double line_length_ = 0;
    double owed_ = 0;
    double time_ = 0;
    int half_line_ = 0;
    float gain_ = 1;
    float offset_ = 0;
};

std::vector<std::string> raw_seeds() {
    const std::string field{5, '\xa0', 100, 0};
    const std::string two_fields = field + field;
    return {'\0' + two_fields, '\x06' + two_fields + std::string{1, 90, 0, 0} + field,
            '\x11' + two_fields + std::string{0, 50, 1, 0, 2, 90, 0, 0} + field,
            '\x22' + two_fields + std::string{3, '\x8b', 20, 0, 4, 4, 90, 0} + field, '\x17' + two_fields};
}

void run_raw(std::string_view input) {
    using namespace chromacomb;
    const ScriptedSignal signal(input);
    std::string_view rest = signal.bytes;
    const auto read_bytes = [&](std::span<std::byte> bytes) {
        const std::size_t count = rest.copy(reinterpret_cast<char*>(bytes.data()), bytes.size());
        rest.remove_prefix(count);
        return count;
    };
    RawSource source(read_bytes, signal.settings);
    int count = 0;
    for (Field field; source.read(field); ++count) {
        fuzz::expect(field.samples.size() == source.format().samples_per_field(), "a field has its format's size");
        fuzz::expect(field.is_first == (count % 2 == 0), "fields alternate");
        fuzz::expect(count < 32, "fields do not outrun the signal");
    }
}

fuzz::Target raw_target() { return {"raw", raw_seeds, run_raw}; }

} // namespace
