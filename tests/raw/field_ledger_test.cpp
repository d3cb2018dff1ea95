#include "support/catch.hpp"

#include <chromacomb/raw/detail/field_ledger.hpp>

#include <random>

TEST_CASE("the ledger keeps time through any run of edits") {
    const bool is_interlaced = GENERATE(true, false);
    std::mt19937 random(5);
    chromacomb::detail::FieldLedger ledger;
    double elapsed = 0;
    int delivered = 0;
    for (int edit = 0; edit < 10000; ++edit) {
        const double duration = static_cast<double>(1 + random() % 99) / 100;
        const std::optional<bool> is_first = is_interlaced ? std::optional(random() % 2 == 0) : std::nullopt;
        elapsed += duration;
        delivered += ledger.fields_for(duration, {0, is_first, false}, delivered % 2 == 0);
        REQUIRE(delivered - elapsed < 2.51);
        REQUIRE(elapsed - delivered < 1.51);
    }
}

TEST_CASE("the ledger gives one field for each that ends on time, whatever its length") {
    chromacomb::detail::FieldLedger ledger;
    for (int field = 0; field < 1000; ++field) {
        REQUIRE(ledger.fields_for(1.02, {0, field % 2 != 0, true}, field % 2 == 0) == 1);
    }
    // An edit to another first field drops a short stretch, and pads a long one with black.
    CHECK(ledger.fields_for(0.2, {0, true, false}, true) == 0);
    CHECK(ledger.fields_for(0.9, {0, true, false}, true) == 2);
}
