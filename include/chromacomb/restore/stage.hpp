#pragma once

#include <chromacomb/decode/settings.hpp>
#include <chromacomb/separate/separator.hpp>

#include <string_view>

namespace chromacomb {

/// What a field stage or a picture stage may take in its constructor.
struct StageSetup {
    const VideoFormat& format;       ///< Of the fields.
    const DecoderSettings& settings; ///< Of the whole decoder.
};

namespace detail {

/// What a stage has if it does not say.
template <class Stage>
struct StageTraits {
    static constexpr std::string_view name = [] {
        if constexpr (requires { Stage::name; }) {
            return std::string_view(Stage::name);
        } else {
            return std::string_view();
        }
    }();

    static constexpr int reach = [] {
        if constexpr (requires { Stage::reach; }) {
            return Stage::reach;
        } else {
            return 0;
        }
    }();

    static bool is_wanted(const DecoderSettings& settings) {
        const std::vector<std::string>& skipped = settings.skipped_stages;
        if (std::find(skipped.begin(), skipped.end(), name) != skipped.end()) {
            return false;
        }
        if constexpr (requires { Stage::is_wanted(settings); }) {
            return Stage::is_wanted(settings);
        } else {
            return true;
        }
    }
};

/// Some stages, each of which `Adaptor` describes with a `recipe`.
template <class Recipe, template <class> class Adaptor, class... Stages>
struct StageList {
    static constexpr std::array<std::string_view, sizeof...(Stages)> names{StageTraits<Stages>::name...};

    /// Those that the settings leave in.
    static std::vector<Recipe> recipes([[maybe_unused]] const DecoderSettings& settings) {
        std::vector<Recipe> wanted;
        wanted.reserve(sizeof...(Stages));
        ((StageTraits<Stages>::is_wanted(settings) ? wanted.push_back(Adaptor<Stages>::recipe()) : void()), ...);
        return wanted;
    }
};

/// Calls `act`, and returns whether it said that it changed anything.
template <class Act>
bool reports_change(Act act) {
    if constexpr (std::is_void_v<decltype(act())>) {
        act();
        return false;
    } else {
        return act();
    }
}

} // namespace detail
} // namespace chromacomb
