#!/usr/bin/env bash
# When export fails, it says why in one line, leaves no ffmpeg running, and keeps any earlier output and the
# frames that play.
# shellcheck source=common.bash
source "$(dirname "$0")/common.bash"
need ffmpeg ffprobe

"$tool" encode zoneplate x.tbc -l 2
echo precious > old.mkv

# This ffmpeg leaves its process number.
printf '#!/bin/sh\necho $$ > child\nexec ffmpeg "$@"\n' > noted
chmod +x noted
export=(export -f notch --ffmpeg ./noted)
left_nothing() {
    equal "$(cat old.mkv)" precious
    equal "$(echo old*)" old.mkv
    ! kill -0 "$(cat child)" 2> /dev/null || fail "ffmpeg is still running"
}
fails() {
    refuses "$@"
    left_nothing
}

fails "has no encoder 'nonesuch'" "${export[@]}" x.tbc old.mkv -- -c:v nonesuch
fails "ffmpeg failed: .*nonesuch" "${export[@]}" x.tbc old.mkv -- -nonesuch 1
fails "cannot run 'nonesuch': it is not found" "${export[@]}" --ffmpeg nonesuch x.tbc old.mkv
fails "ffmpeg failed with exit status 1" "${export[@]}" --ffmpeg false x.tbc old.mkv
fails "ffmpeg stopped before the last frame" "${export[@]}" --ffmpeg true x.tbc old.mkv

# The disk fills midway, or only as ffmpeg finishes a short file.
(ulimit -f 100 && fails "cannot write 'old.mkv': File too large" "${export[@]}" x.tbc old.mkv)
(ulimit -f 2 && fails "cannot write 'old.mkv': File too large" "${export[@]}" --ffrl 300 --lfrl 308 x.tbc old.mkv)
fails "No space left" "${export[@]}" x.tbc - > /dev/full

frames_in() { ffprobe -v quiet -select_streams v -count_packets -of csv=p=0 -show_entries stream=nb_read_packets "$1"; }
# kept_part NAME WORDS: the message counts the frames that play in the part.
kept_part() {
    said "$2; wrote $(frames_in "$1.partial") frames\? to '.*$1.partial'"
    rm "$1.partial"
    left_nothing
}
rows=(--system pal --lfrl 52)
for signal in INT TERM; do
    "$tool" "${export[@]}" "${rows[@]}" /dev/zero old.mkv -- -flush_packets 1 2> errors &
    interrupt $signal old.mkv.partial
    kept_part old.mkv interrupted
done

# From a file, with its sound. MOV plays only if ffmpeg has finished it.
truncate -s $((200000 * pal_field_bytes)) long.tbc || skip "this file system has no sparse files"
truncate -s 1G long.pcm
"$tool" "${export[@]}" "${rows[@]}" -s 11 long.tbc part.mov -- -flush_packets 1 2> errors &
interrupt INT part.mov.partial
said "; -s $((11 + $(frames_in part.mov.partial))) goes on from there"
equal "$(ffprobe -v error -of csv=p=0 -show_entries stream=duration part.mov.partial | uniq | wc -l)" 1
kept_part part.mov interrupted

# The disk fills after some frames, or ffmpeg dies.
(ulimit -f 100 && refuses "too large" "${export[@]}" "${rows[@]}" long.tbc old.mkv)
kept_part old.mkv "cannot write 'old.mkv': File too large"
"$tool" "${export[@]}" "${rows[@]}" --no-audio long.tbc old.mkv -- -flush_packets 1 -cluster_size_limit 1 2> errors &
until [ -s old.mkv.partial ] && (($(size_of old.mkv.partial) > 10000)); do
    kill -0 $!
    sleep 0.01
done
kill -KILL "$(cat child)"
wait $! && fail "the death of ffmpeg went unnoticed"
kept_part old.mkv "ffmpeg failed with signal 9"

# If ffmpeg hangs, a later signal ends both, and deletes nothing.
printf '#!/bin/sh\necho $$ > child\nhead -c 100000 > hung.mkv.partial\nexec sleep 600\n' > hanging
chmod +x hanging
"$tool" "${export[@]}" --ffmpeg ./hanging "${rows[@]}" --no-audio long.tbc hung.mkv 2> errors &
until [ -s hung.mkv.partial ]; do
    kill -0 $!
    sleep 0.01
done
kill -INT $!
sleep 2.2
interrupt INT hung.mkv.partial
grep -q "interrupted again" errors
[ -s hung.mkv.partial ]
left_nothing

# A truncated capture still gives a file that plays.
truncate -s $((3 * pal_field_bytes)) x.tbc
head -c 100000 /dev/zero > x.pcm
refuses "truncated.*wrote 1 frame to 'new.mov'" "${export[@]}" --lfrl 76 x.tbc new.mov
equal "$(ffprobe -v error -select_streams v -of csv=p=0 -show_entries stream=nb_frames new.mov)" 1
