#!/usr/bin/env bash
# encode, info, and tape pairs.
# shellcheck source=common.bash
source "$(dirname "$0")/common.bash"

about() { "$tool" info "$2" | sed -n "s/^$1: *//p"; }

for system in pal ntsc ntsc-j pal-m pal-n; do
    "$tool" encode bars x.tbc --system $system -l 1 --widescreen
    equal "$(about system x.tbc) $(about frames x.tbc) $(about aspect x.tbc)" "$system 1 16:9"
    equal "$(about tones x.tbc), $(about dropouts x.tbc)" "none, none listed"
    [[ $(about burst x.tbc) =~ ^(99|10[01])% ]] || fail "$system's burst is $(about burst x.tbc)"
done

# A picture repeats, and a clip keeps its length and gives its standard.
"$tool" encode bars bars.tbc --system ntsc -l 3
"$tool" decode -q -f notch bars.tbc bars.y4m
"$tool" decode -q -f notch bars.tbc bars.png
"$tool" encode bars.png still.tbc
equal "$(about system still.tbc) $(about frames still.tbc) $(about duration still.tbc)" "pal 4 0:00:00.16"
"$tool" encode bars.y4m clip.tbc
equal "$(about system clip.tbc) $(about frames clip.tbc)" "ntsc 3"
cat bars.y4m | "$tool" encode - - --output-metadata piped.json | cmp - clip.tbc
cmp piped.json clip.tbc.json

head -c -10 bars.y4m > cut.y4m
refuses "truncated.*wrote 2 frames" encode cut.y4m cut.tbc
equal "$(about frames cut.tbc)" 2
refuses "truncated" encode cut.y4m clip.tbc
equal "$(about frames clip.tbc)" 3
refuses "would overwrite the input" encode bars.png bars.png
refuses "neither a file nor one of the patterns" encode stripes x.tbc
refuses "neither PNG nor y4m" encode bars.tbc x.tbc

# A pair decodes in one pass, and its luma alone has no colour.
"$tool" encode bars tape.tbc -l 1 --separate-chroma
equal "$(about "chroma file" tape.tbc)" tape_chroma.tbc
pair=$(decoded -f pal2d tape.tbc)
luma=$(decoded -f pal2d --ignore-chroma-file tape.tbc)
[ "$pair" != "$luma" ]
equal "$luma" "$(decoded -f mono tape.tbc)"
mv tape_chroma.tbc colour
equal "$(decoded -f pal2d --chroma colour tape.tbc)" "$pair"

# A CVBS frame is a TBC frame without its line of padding.
head -c $((910 * 525 * 2)) bars.tbc > frame.composite
equal "$(decoded -f ntsc2d --system ntsc --lfrl 524 frame.composite)" "$(decoded -f ntsc2d -l 1 --lfrl 524 bars.tbc)"

# One that is not time-base corrected goes through the sync separator, at the rate that its metadata gives.
need sqlite3
for field in 0 1 2 3 4 5; do
    dd if=bars.tbc bs=1820 skip=$((263 * field)) count=$((263 - field % 2)) status=none
done > loose.composite
sqlite3 loose.meta "CREATE TABLE cvbs_file AS SELECT 1 AS cvbs_file_id, 'NTSC' AS preset, 'composite' AS signal_type,
    'CVBS_U16_4FSC' AS sample_encoding_preset, 'STANDARD_RAW' AS signal_state_preset"
equal "$(decoded -f notch loose.composite)" \
    "$(decoded -f notch --raw u16 --rate 14318181.818181818 --system ntsc - < loose.composite)"
