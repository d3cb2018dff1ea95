#!/usr/bin/env bash
# What the tool says and takes about restore's stages. tests/restore measures the stages themselves.
# shellcheck source=common.bash
source "$(dirname "$0")/common.bash"

"$tool" encode -q -l 2 card sound.tbc
"$tool" encode -q -l 2 card bounced.tbc
# The second field is stored two lines too high.
line_bytes=$((1135 * 2))
dd if=sound.tbc of=bounced.tbc bs=$line_bytes skip=315 seek=313 count=311 conv=notrunc status=none

"$tool" decode -f restore -l 1 sound.tbc sound.y4m 2> errors
! grep -q mended errors || fail "a sound capture was mended: $(cat errors)"
"$tool" decode -f restore -l 1 bounced.tbc mended.y4m 2> errors
grep -q "mended framing in 1 field" errors || fail "no word of the bounce: $(cat errors)"
"$tool" decode -f restore -l 1 --skip echoes,framing bounced.tbc skipped.y4m 2> errors
! grep -q framing errors || fail "a skipped stage ran: $(cat errors)"
! cmp -s mended.y4m skipped.y4m || fail "--skip does nothing"

refuses "wobble.*timing" decode -q -f restore --skip wobble sound.tbc out.y4m
[ ! -e out.y4m ] || fail "a failed run left an output"

# Noise in the picture alone, under clean blanking, stays unless the picture is asked.
"$tool" encode -q -l 2 card noisy.tbc
perl -e 'srand 1; local $/; my @codes = unpack "v*", <STDIN>;
    for my $n (0 .. $#codes) { $codes[$n] += int(rand 1200) if $n % 1135 > 200 && $n % 1135 < 1090 && $n / 1135 % 313 > 24 }
    print pack "v*", @codes' < sound.tbc > noisy.tbc
packed_size() { "$tool" decode -q -f restore -l 1 -p yuv "$@" noisy.tbc - | gzip -1 | wc -c; }
[ "$(packed_size --noise-from-picture)" -lt "$(packed_size)" ] || fail "--noise-from-picture leaves the noise"
