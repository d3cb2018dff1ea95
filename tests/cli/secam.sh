#!/usr/bin/env bash
# SECAM through the tool: files that say so, files that say PAL, pipes, ranges, dropouts, export and hacktv's signal.
# shellcheck source=common.bash
source "$(dirname "$0")/common.bash"

rows=(--ffrl 200 --lfrl 280 -p yuv)
labelled_pal='labelled pal, but its signal is secam'

for pair in "" --separate-chroma; do
    rm -f x*
    "$tool" encode card x.tbc --system secam -l 4 $pair
    sed 's/"SECAM"/"PAL"/' x.tbc.json > pal.json
    sed 's/"SECAM"/"MESECAM"/' x.tbc.json > mesecam.json
    whole=$(decoded "${rows[@]}" x.tbc)
    "$tool" info x.tbc | grep -q '^carriers: *4.2500 and 4.406. MHz.*back porches'

    equal "$(decoded "${rows[@]}" -f secam --input-metadata mesecam.json x.tbc)" "$whole"
    equal "$("$tool" decode "${rows[@]}" --input-metadata pal.json x.tbc 2> errors | cksum)" "$whole"
    said "$labelled_pal; --system pal overrides"
    for choice in --system=secam --decoder=secam; do
        equal "$("$tool" decode "${rows[@]}" $choice --input-metadata pal.json x.tbc 2> errors | cksum)" "$whole"
        [ ! -s errors ]
    done
    refuses "$labelled_pal, which the decoder 'pal2d' cannot" decode -f pal2d --input-metadata pal.json x.tbc out
    # tbc-video-export can name no decoder for SECAM.
    ln -sf "$tool" ld-chroma-decoder
    for metadata in pal.json x.tbc.json; do
        equal "$(./ld-chroma-decoder -q "${rows[@]}" -f pal2d --input-json $metadata x.tbc | cksum)" \
            "$(decoded "${rows[@]}" -f secam x.tbc)"
    done
    refuses "'transform3d' cannot decode secam" decode -f transform3d x.tbc out
    [ "$(decoded "${rows[@]}" -f pal2d --system pal x.tbc)" != "$whole" ]

    # A pipe loses nothing to the search, and any thread count and any ranges give the same bytes.
    piped=(--input-metadata pal.json ${pair:+--chroma x_chroma.tbc} -)
    for decoder in secam restore; do
        decode=("$tool" decode -q "${rows[@]}" -f "$decoder")
        "${decode[@]}" -t 1 x.tbc > all
        { "${decode[@]}" -t 3 -l 1 x.tbc && "${decode[@]}" -t 2 -s 2 "${piped[@]}" < <(cat x.tbc); } | cmp - all
    done
    equal "$(decoded "${rows[@]}" "${piped[@]}" < <(cat x.tbc))" "$whole"
done

# A blank leader does not hide it.
head -c $((2 * pal_field_bytes)) /dev/zero | dd of=x_chroma.tbc conv=notrunc status=none
"$tool" info --input-metadata pal.json x.tbc 2> errors | grep -q '^system: *secam'

sed '0,/"pad":false/s//"dropOuts":{"fieldLine":[109],"startx":[300],"endx":[600]}/' pal.json > damaged.json
[ "$(decoded "${rows[@]}" --dropouts --input-metadata damaged.json x.tbc)" != "$(decoded "${rows[@]}" x.tbc)" ]
"$tool" compare --system secam -s 1 -f secam,mono bars | awk '$1 == "secam" && $2 > 30 && $3 > 28 { good = 1 } END { exit !good }'
refuses 'takes PAL or NTSC' tape x.tbc out.tbc
refuses 'no carrier phase' response --system secam --comb line out.png

for colour in "" --blackandwhite; do
    "$tool" encode card pal.tbc -l 1 $colour
    "$tool" info pal.tbc 2> errors | grep -q '^system: *pal'
    [ ! -s errors ]
done
"$tool" encode card ntsc.tbc -l 1 --system ntsc
refuses 'is for ntsc, but secam was asked for' decode -f secam ntsc.tbc out

need ffmpeg hacktv
"$tool" export -q --ffrl 200 --lfrl 232 x.tbc out.mkv
equal "$(ffmpeg -v error -i out.mkv -f rawvideo - | cksum)" "$(decoded --ffrl 200 --lfrl 232 --yuv422p10 x.tbc)"

# The mean of each of hacktv's bars is within 6 codes in R, G and B.
(timeout -s KILL 60 hacktv -m secam -s 16000000 -G 1.0 -t int16 -o file:- test:colourbars 2> /dev/null || true) |
    head -c 4000000 > bars.s16
"$tool" decode --raw s16 --rate 16000000 --pad 1 --ffrl 280 --lfrl 312 -l 1 -p rgb24 bars.s16 out 2> errors
said 'the signal is secam'
od -An -v -tu1 -w$((922 * 3)) out | awk '
    { for (bar = 0; bar < 8; ++bar) for (c = 0; c < 3; ++c) for (x = 0; x < 16; ++x)
        mean[bar, c] += $(3 * (int(922 * (2 * bar + 1) / 16) + x) + c + 1) / 512 }
    END {
        for (bar = 0; bar < 8; ++bar) for (c = 0; c < 3; ++c) {
            is_on = c == 0 ? bar % 4 < 2 : c == 1 ? bar < 4 : bar % 2 == 0
            if ((mean[bar, c] - is_on * (bar == 0 ? 255 : 191)) ^ 2 > 36) exit 1
        }
    }'
