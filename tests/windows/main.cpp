#define CATCH_CONFIG_MAIN
#include <catch2/catch.hpp>

// NOLINTBEGIN(bugprone-suspicious-include): one source compiles far more quickly.
#include "interrupt_test.cpp"
#include "replace_test.cpp"
#include "system/system_test.cpp"
#include "threads/decode_stream_test.cpp"
// NOLINTEND(bugprone-suspicious-include)
