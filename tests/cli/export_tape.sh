#!/usr/bin/env bash
# export keeps a sound that was recorded in real time with its fields, and keeps its form.
# shellcheck source=common.bash
source "$(dirname "$0")/common.bash"
need ffmpeg ffprobe sqlite3

export=(export -f mono --ffrl 200 --lfrl 216)
show() { ffprobe -v error -of csv=p=0 -show_entries "$@" | xargs; }
# click FILE SECONDS LENGTH: a sound of that length, with a click at that time.
click() { ffmpeg -v error -y -f lavfi -i "aevalsrc='0.8*between(t,$2,$2+0.002)':s=8000:d=$3" "$1"; }
# heard_at FILE MILLISECONDS
heard_at() {
    local at
    at=$(ffmpeg -v error -i "$1" -f s16le - | od -An -v -td2 -w2 | awk '$1 > 10000 && !at { at = NR } END { print int(at / 8) }')
    ((at >= $2 - 2 && at <= $2 + 2)) || fail "the click is at $at ms, not $2"
}

# A minute of PAL in a file of holes. Its first field came after 0.5 s, the deck was 0.2% slow, and 0.3 s are missing
# before frame 1492. Frame 1495, from 0, thus came at 0.5 + 59.8 x 1.002 + 0.3 s.
"$tool" encode bars x.tbc -l 1
truncate -s $((3000 * pal_field_bytes)) x.tbc || skip "this file system has no sparse files"
sqlite3 x.tbc.db "DELETE FROM field_record; UPDATE capture SET number_of_sequential_fields = 3000, decoder = 'vhs-decode';
    INSERT INTO field_record (capture_id, field_id, is_first_field, file_loc)
        SELECT 1, value, 1 - value % 2, 20e6 + 801600 * value + 12e6 * (value >= 2984) FROM generate_series(0, 2999)"
click real.wav 60.7196 62
"$tool" "${export[@]}" -s 1491 --audio real.wav x.tbc out.mkv 2> errors
grep -q "at 40.000 MHz, the first came after 0.50 s, and they ran 0.200% slow" errors
grep -q "crossed 1 gap in the fields, and 0.30 s" errors
heard_at out.mkv 200
equal "$(show stream=sample_fmt -select_streams a out.mkv) $(show format=duration out.mkv)" "s16 0.400000"
"$tool" "${export[@]}" -q -s 1491 --audio <(cat real.wav) x.tbc out.mkv
heard_at out.mkv 200

# Sound that has been aligned is known by its length, or by the flag.
click aligned.wav 59.8 60
"$tool" "${export[@]}" -s 1491 --audio aligned.wav x.tbc out.mkv 2> errors
said "taken as aligned"
heard_at out.mkv 200
click aligned.wav 59.8 62
"$tool" "${export[@]}" -s 1491 --audio aligned.wav --audio-timing even x.tbc out.mkv
heard_at out.mkv 200
refuses "must be auto, capture or even" export --audio-timing late x.tbc out.mkv
refuses "finds no sound in 'x.tbc.json'" "${export[@]}" -q --audio x.tbc.json x.tbc out.mkv

# Raw samples that open with 0.2 s of nothing, from a pipe. A TBC file's frames serve, less their spare line.
"$tool" encode bars raw.tbc -l 1
head -c $((1135 * 625 * 2)) raw.tbc > frame
click real.wav 0.5 0.55
raw=(--raw u16 --rate 17734375 --system pal --audio real.wav)
samples() {
    head -c $((1135 * 625 * 2 * 5)) /dev/zero | tr '\0' '\100'
    for _ in {1..12}; do cat frame; done
}
samples | "$tool" "${export[@]}" -d "${raw[@]}" - out.mkv 2> errors
heard_at out.mkv "$(sed -n 's/.*first field at \([0-9.]*\) s.*/\1/p' errors | awk '$1 > 0.19 { print int(500 - 1000 * $1) }')"
# The sound is shorter than the picture, and is padded to its end.
equal "$(ffmpeg -v error -i out.mkv -f s16le - | wc -c)" \
    $((640 * $(show stream=nb_read_packets -count_packets -select_streams v out.mkv)))
[[ $("$tool" "${export[@]}" -q --print-command "${raw[@]}" - out.mkv < <(samples)) != *apad* ]]

# Even sound keeps every bit, its channels and a rate that FLAC cannot hold.
for form in pcm_s24le:48000:quad pcm_s16le:78125:stereo; do
    IFS=: read -r codec rate layout <<< "$form"
    ffmpeg -v error -y -f lavfi -i "aevalsrc=random(0)-0.5:s=$rate:c=$layout:d=0.04" -c "$codec" form.wav
    "$tool" "${export[@]}" --audio form.wav raw.tbc out.mkv
    equal "$(ffmpeg -v error -i out.mkv -f s32le - | cksum)" "$(ffmpeg -v error -i form.wav -f s32le - | cksum)"
    equal "$(show stream=sample_rate,channels -select_streams a out.mkv)" "$(show stream=sample_rate,channels form.wav)"
    [[ $layout != quad ]] || equal "$(show stream=channel_layout -select_streams a out.mkv)" quad
done
"$tool" export -f mono --profile h264 --audio form.wav raw.tbc out.mxf
equal "$(show stream=codec_name out.mxf)" "h264 pcm_s24le"

# The user's filter reaches the user's own input, which has the same number as in the printed command.
"$tool" "${export[@]}" --audio form.wav raw.tbc out.mkv -- -i form.wav -map 2:a -c:a pcm_s16le -af volume=0
for track in 0 1; do
    equal "$(ffmpeg -v error -i out.mkv -map a:$track -f s16le - | tr -d '\0' | wc -c)" 0
done
