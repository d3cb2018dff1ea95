#!/usr/bin/env bash
# The types that the manual teaches with are the ones that the tests measure.
set -euo pipefail
root=$(dirname "$0")/../..

# same TYPE PAGE TEST
same() {
    local definition="/^struct $1 {/,/^};/p"
    [[ -n $(sed -n "$definition" "$root/$2") ]]
    diff <(sed -n "$definition" "$root/$2") <(sed -n "$definition" "$root/$3")
}

same MedianComb docs/library.md tests/decode/manual_test.cpp
same ReplaceBlankFields docs/stages.md tests/threads/manual_stage_test.cpp
