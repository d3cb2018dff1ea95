#!/usr/bin/env bash
# Long metadata opens in little memory, and what is past the limits is refused.
# shellcheck source=common.bash
source "$(dirname "$0")/common.bash"

# Far less than a copy of the metadata would take.
cap() { ulimit -v 80000; }
(cap && "$tool" --version) &> /dev/null || skip "this build cannot run under a memory cap, as with a sanitizer"

"$tool" encode bars short.tbc --system ntsc -l 1
decode=(decode -f notch -t 1 --dropouts -p yuv)

# Six hours of NTSC, in a file that is all holes.
frames=647352
truncate -s $((frames * 2 * 910 * 263 * 2)) long.tbc || skip "this file system has no sparse files"
dropouts='"dropOuts":{"fieldLine":[50,60],"startx":[100,200],"endx":[150,250]}'
{
    head -n 1 short.tbc.json | sed "s/Fields\":2/Fields\":$((2 * frames))/"
    echo '"fields":['
    head -n $((frames - 1)) < <(yes "{\"isFirstField\":true},{\"isFirstField\":false,$dropouts},")
    echo '{"isFirstField":true},{"isFirstField":false}]}'
} > long.tbc.json
(cap && "$tool" "${decode[@]}" -s $frames long.tbc last)
equal "$(size_of last)" $((760 * 488 * 6))

# However many threads are asked for.
(ulimit -v 400000 && "$tool" decode -q -f restore -t 64 short.tbc many)
equal "$(cksum < many)" "$(decoded -f restore -t 1 short.tbc)"

cap
endless() { refuses "$1" "${decode[@]}" --input-metadata <(printf %s "$2" && yes "$3" | tr -d '\n') short.tbc out; }
endless "nested past the limit" '{"a":' '[[[[[[[['
endless "value past the limit" '{"a":"' 'xxxxxxxx'
endless "value past the limit" '{"a":' '        '
endless "more than the limit of 10000000 fields" '{"fields":[' '{},{},{},{},{},{},'
truncate -s 33G huge.json
refuses "past the limit of 32 GiB" "${decode[@]}" --input-metadata huge.json short.tbc out
refuses "past the limit" decode --transform-thresholds /dev/zero short.tbc out
printf 'YUV4MPEG2 W8192 H8192 C444p16\nFRAME\n' > empty.y4m
refuses "truncated" encode empty.y4m out.tbc
