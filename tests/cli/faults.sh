#!/usr/bin/env bash
# Truncation, a full disk, a closed pipe and Ctrl-C: each fails, says why, and destroys nothing.
# shellcheck source=common.bash
source "$(dirname "$0")/common.bash"

"$tool" encode bars x.tbc
decode=(decode -f notch)
"$tool" "${decode[@]}" x.tbc whole
untouched() {
    equal "$(cat old)" precious
    equal "$(echo old*)" old
}
echo precious > old

head -c $((5 * pal_field_bytes + 1000)) x.tbc > cut.tbc
cp x.tbc.db cut.tbc.db
for threads in 1 3; do
    rm -f new
    refuses "truncated.*3 of the 8.*missing; wrote 2 frames to 'new'" "${decode[@]}" -t $threads cut.tbc new
    head -c $((2 * pal_frame_bytes)) whole | cmp - new
done
cat cut.tbc | refuses "standard input is truncated" "${decode[@]}" --input-metadata x.tbc.db - | cmp - new
refuses "wrote 2 frames to '.*old.partial'" "${decode[@]}" cut.tbc old
cmp old.partial new
rm old.partial
refuses "truncated" "${decode[@]}" -s 4 cut.tbc old
refuses "truncated" info cut.tbc > /dev/null
"$tool" "${decode[@]}" -l 2 cut.tbc | cmp - new
untouched

"$tool" encode bars other.tbc --system ntsc
refuses "for another file" "${decode[@]}" --input-metadata other.tbc.db x.tbc old
head -c 300 x.tbc.json > cut.json
refuses "cut.json.*ends too soon" "${decode[@]}" --input-metadata cut.json x.tbc old
untouched

ln x.tbc alias
before=$(cat x.tbc x.tbc.db | cksum)
touch x.pcm
for output in x.tbc ./alias x.tbc.db x.tbc.json x.pcm; do
    refuses "would overwrite the input" "${decode[@]}" x.tbc $output
done
refuses "would overwrite the input" "${decode[@]}" x.tbc >> x.tbc
equal "$(cat x.tbc x.tbc.db | cksum)" "$before"

# A limit on file size stands in for a disk that fills midway.
refuses "No space left" "${decode[@]}" x.tbc > /dev/full
refuses "No space left" info x.tbc > /dev/full
(ulimit -f 4000 && refuses "cannot write 'old'.*wrote 1 frame to '.*old.partial'; -s 3 goes on" "${decode[@]}" -s 2 x.tbc old)
equal "$(cksum < old.partial)" "$(decoded -f notch -s 2 -l 1 x.tbc)"
rm old.partial
(ulimit -f 1000 && refuses "cannot write 'old'" "${decode[@]}" x.tbc old)
(ulimit -f 4000 && refuses "cannot write 'old'" encode bars old)
refuses "cannot create 'none/out'" "${decode[@]}" x.tbc none/out
untouched

# The input has no end, so only the fault can stop these.
endless=("${decode[@]}" --system pal /dev/zero --ffrl 100 --lfrl 102)
refuses "Broken pipe" "${endless[@]}" | head -c 1 > /dev/null
small_frame_bytes=$((928 * 8 * 6))
for signal in INT TERM; do
    "$tool" "${endless[@]}" old 2> errors &
    interrupt $signal old.partial
    said "interrupted; wrote $(($(size_of old.partial) / small_frame_bytes)) frames\? to '.*old.partial'$"
    rm old.partial
    untouched
done

# A pipe that has stalled ends with the signal, and every whole frame is kept.
mkfifo live
exec 3<> live
"$tool" "${decode[@]}" --system pal live stalled 2> errors &
cat x.tbc >&3
head -c $((2 * 1024 * 1024)) /dev/zero >&3 # More than a pipe holds, so that the fields before it have been read.
interrupt INT stalled.partial
said "interrupted; wrote . frames to 'stalled'"
head -c "$(size_of whole)" stalled | cmp - whole

# From a file, the part is never taken for the whole, and the rest joins on to it.
truncate -s $((200000 * pal_field_bytes)) long.tbc || skip "this file system has no sparse files"
"$tool" "${decode[@]}" --system pal --ffrl 100 --lfrl 102 -s 11 long.tbc part 2> errors &
interrupt INT part.partial
said "to 'part.partial'; -s $((11 + $(size_of part.partial) / small_frame_bytes)) goes on from there"
[ ! -e part ]
