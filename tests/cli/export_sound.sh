#!/usr/bin/env bash
# export keeps sound, chapters and timecode with their frames.
# shellcheck source=common.bash
source "$(dirname "$0")/common.bash"
need ffmpeg ffprobe sqlite3

# Ten minutes of dark NTSC in a file of holes, with a flash on frame 17980, counted from 0. Fields 1000 to 1099 and
# 35950 to 35955 are padding with no sound. The others have 736 samples, which is a little more than they last.
field_bytes=$((910 * 263 * 2))
"$tool" encode bars x.tbc -l 1 --system ntsc
truncate -s 0 x.tbc
truncate -s $((35964 * field_bytes)) x.tbc || skip "this file system has no sparse files"
put() { head -c "$3" /dev/zero | tr '\0' '\160' | dd of="$1" bs=64k seek="$2" oflag=seek_bytes conv=notrunc status=none; }
put x.tbc $((35960 * field_bytes)) $((2 * field_bytes))
sqlite3 x.tbc.db "DELETE FROM field_record; UPDATE capture SET number_of_sequential_fields = 35964;
    INSERT INTO field_record (capture_id, field_id, is_first_field, pad) SELECT 1, value, 1 - value % 2,
        value BETWEEN 1000 AND 1099 OR value BETWEEN 35950 AND 35955 FROM generate_series(0, 35963);
    UPDATE field_record SET audio_samples = 736 * (1 - pad);
    INSERT INTO vbi SELECT 1, 2 * value, 0, iif(value < 17978, 0x811ddd, 0x812ddd), 0 FROM generate_series(0, 17981);
    UPDATE vbi SET vbi2 = 0xf17000 + 0x0971 + field_id / 2 - 17970 WHERE field_id BETWEEN 35940 AND 35948"
truncate -s $((4 * 736 * (35964 - 106))) x.pcm
put x.pcm $((4 * 736 * (35960 - 106))) 400

# A file from elsewhere runs evenly: its click is at 17980 / 29.97 s.
truncate -s $((600 * 8000)) even.s8
put even.s8 $((17980 * 8000 * 1001 / 30000)) 20
ffmpeg -v error -f s8 -ar 8000 -i even.s8 -c pcm_s16le even.wav

export=(export -f mono --ffrl 200 --lfrl 216)
first_above() { od -An -v -t"$1" -w"${1#?}" | awk -v level="$2" '$1 > level && !found { found = NR } END { print found - 1 }'; }

# together FILE TRACK FIELD: the flash and the click both come at this field of the file, to within half a field.
together() {
    local flash click
    flash=$(ffmpeg -v error -i "$1" -vf fps=60000/1001,scale=1:1 -pix_fmt gray -f rawvideo - | first_above u1 40)
    click=$(ffmpeg -v error -i "$1" -map "a:$2" -ac 1 -ar 44100 -f s16le - | first_above d2 10000)
    equal "$flash" "$3"
    equal $(((click + 368) * 1000 / 735735)) "$3"
}
show() { ffprobe -v error -of csv=p=0 -show_entries "$@" | xargs; }

for output in out.mkv out.mov out.mp4; do
    "$tool" "${export[@]}" -s 17971 -l 11 --audio even.wav x.tbc $output
    together $output 0 20
    together $output 1 20
    equal "$(show chapter=start_time:chapter_tags=title $output | sed -E 's/(\.[0-9]{2})[0-9]*/\1/g')" \
        "0.00,Chapter 11 0.26,Chapter 12"
done
equal "$(show format_tags=timecode out.mkv)" 00:09:59:00
equal "$(show stream_tags=timecode -select_streams v out.mov)" 00:09:59:00
equal "$(ffmpeg -v error -i out.mkv -map a:0 -f s16le - | wc -c)" $((4 * (11 * 147147 / 100)))

# The printed command splices the sound too.
command=$("$tool" "${export[@]}" -s 17971 -l 11 --print-command x.tbc printed.mkv)
"$tool" decode "${export[@]:1}" -s 17971 -l 11 -p y4m --yuv422p10 x.tbc | sh -c "$command"
together printed.mkv 0 20

# Starting in the padding, with the capture's own file named again.
"$tool" "${export[@]}" -s 17977 --audio ./x.pcm x.tbc out.mkv
together out.mkv 0 8
equal "$(show stream=codec_name out.mkv)" "ffv1 flac"

sqlite3 x.tbc.db "INSERT INTO pcm_audio_parameters VALUES (1, 16, 1, 1, 48000)"
"$tool" "${export[@]}" -l 1 x.tbc out.mkv
equal "$(show stream=sample_rate,channels -select_streams a out.mkv)" 48000,2
"$tool" "${export[@]}" -l 1 --no-audio x.tbc out.mkv
equal "$(show stream=codec_name out.mkv)" ffv1

# A pipe's length is not known beforehand, and the sound still ends with it.
head -c $((20 * field_bytes)) x.tbc | "$tool" "${export[@]}" --system ntsc --audio even.wav - out.mkv
[[ $(show format=duration out.mkv) == 0.33* ]]

# With 1,400 splices, both commands fit in Windows' 32,767 characters.
sqlite3 x.tbc.db "UPDATE field_record SET pad = field_id % 25 = 9, audio_samples = iif(field_id % 25 = 9, 0, 801)
    WHERE field_id < 35000; UPDATE field_record SET pad = 0, audio_samples = 801 WHERE field_id >= 35000"
command=$("$tool" "${export[@]}" --print-command x.tbc printed.mkv)
(($(grep -o gte <<< "$command" | wc -l) >= 1400 && ${#command} < 32767))
"$tool" decode "${export[@]:1}" -l 2 -p y4m --yuv422p10 x.tbc | sh -c "${command/apad/atrim=end=0.1}"
