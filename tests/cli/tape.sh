#!/usr/bin/env bash
# The tape subcommand: what it writes, and what it refuses. tests/tape measures the chain itself.
# shellcheck source=common.bash
source "$(dirname "$0")/common.bash"

"$tool" encode -q -l 2 bars bars.tbc
"$tool" tape -q --crosstalk -12 --embodiment 3 --save under.f32 bars.tbc played.tbc
equal "$(size_of played.tbc) $(size_of played_chroma.tbc)" "$((4 * pal_field_bytes)) $((4 * pal_field_bytes))"
equal "$(size_of under.f32)" $((2 * 625 * 1153 * 4))
equal "$("$tool" decode -q -f pal2d played.tbc | wc -c)" $((2 * pal_frame_bytes))

# Each flag changes the chroma and leaves the luma.
for flag in --no-comb --no-acc --integer; do
    "$tool" tape -q --crosstalk -12 --embodiment 3 $flag bars.tbc other.tbc
    cmp other.tbc played.tbc
    ! cmp -s other_chroma.tbc played_chroma.tbc || fail "$flag does nothing"
done

"$tool" tape -q --play f32 --embodiment 3 --luma bars.tbc under.f32 again.tbc
cmp again.tbc played.tbc
"$tool" tape -q --play f32 --rate 18015625 --system pal -l 1 - grey.tbc < under.f32
equal "$(size_of grey_chroma.tbc)" $((2 * pal_field_bytes))

refuses "numbered 1 to 5" tape --embodiment 6 bars.tbc out.tbc
refuses "at or below 0" tape --crosstalk 12 bars.tbc out.tbc
refuses "needs --system or --luma" tape --play f32 under.f32 out.tbc
refuses "not part of the output" tape --save ./out_chroma.tbc bars.tbc out.tbc
refuses "before its first whole frame" tape --play u8 --system pal /dev/null out.tbc
refuses "bars.tbc" tape --save bars.tbc bars.tbc out.tbc
refuses "bars.tbc" tape bars.tbc bars.tbc
[ ! -e out.tbc ] || fail "a failed run left an output"
