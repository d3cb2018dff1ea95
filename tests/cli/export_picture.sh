#!/usr/bin/env bash
# export's pull-down removal, single fields, aspect and captions.
# shellcheck source=common.bash
source "$(dirname "$0")/common.bash"
need ffmpeg ffprobe

export=(export -f mono --ffrl 200 --lfrl 264)
show() { ffprobe -v error -of csv=p=0 -select_streams v -count_packets -show_entries "$@" | xargs; }

# Twelve frames of film, in which a bar moves 40 pixels each time, spread over fifteen.
ffmpeg -v error -f lavfi -i "color=black:760x488:r=24000/1001,format=yuv444p,trim=end_frame=12,crop=760:2,
    geq='16+X/40+200*between(X-40*N,40,79)':128:128,scale=760:488,telecine" -f yuv4mpegpipe film.y4m
"$tool" encode -q -b --system ntsc film.y4m x.tbc
head -c 100000 /dev/zero > x.pcm
for output in out.mkv out.mov out.mp4; do
    "$tool" "${export[@]}" --film x.tbc $output
    equal "$(show stream=field_order,r_frame_rate,nb_read_packets $output)" progressive,24000/1001,12
    # In each frame both fields have the bar in one place, and that is the next one.
    places=$(ffmpeg -v error -i $output -vf format=gray,crop=iw:2:0:30,scale=19:2:flags=area -f rawvideo - |
        od -An -v -tu1 -w19 | awk '{ for (i = 1; i <= NF; ++i) if ($i > 128) print i - 1 }' | xargs)
    equal "$places" "1 1 2 2 3 3 4 4 5 5 6 6 7 7 8 8 9 9 10 10 11 11 12 12"
done
# All ten bits come through.
equal "$(ffmpeg -v error -i out.mkv -frames:v 1 -f rawvideo - | cksum)" "$(decoded "${export[@]:1}" -l 1 --yuv422p10 x.tbc)"
refuses "cannot go with --progressive" export --film --progressive x.tbc out.mkv
"$tool" encode bars pal.tbc -l 1
refuses "only 525-line video" export -f mono --film pal.tbc out.mkv

# With sound, the frames reach ffmpeg in another container, and keep their tags.
"$tool" "${export[@]}" -l 1 -r --aspect 16:9 x.tbc out.mov
# ffmpeg 7 writes bt where 5 writes bb.
equal "$(show stream=sample_aspect_ratio,color_range,field_order,r_frame_rate out.mov | sed s/bt/bb/)" 25:22,tv,bb,30000/1001

"$tool" "${export[@]}" -l 2 --progressive x.tbc out.mp4
equal "$(show stream=width,height,sample_aspect_ratio out.mp4)" 648,64,1:1
[ ! -e out.scc ]

# "Hi" as a pop-on caption, on line 21 of frames 2 to 4. A bit lasts 28.44 samples, and the run-in starts at sample 150.
frame=2
for word in 0x2094 0xe9c8 0x2f94; do
    printf %b "$(awk -v word=$((2 * word + 1)) 'BEGIN { for (x = 140; x < 890; ++x) {
        bit = (x - 150) / 28.44
        level = bit < -0.25 ? 0 : bit < 6.75 ? 0.5 + sin(6.2832 * bit) / 2 : bit < 8.5 ? 0 : int(word / 2 ^ int(bit - 8.5)) % 2
        printf "\\x00\\x%02x", 60 + 70 * level } }')" |
        dd of=x.tbc bs=2k seek=$((2 * (frame * 2 * 910 * 263 + 20 * 910 + 140))) oflag=seek_bytes conv=notrunc status=none
    frame=$((frame + 1))
done
"$tool" "${export[@]}" -s 2 -l 6 x.tbc out.mkv 2> errors
said "wrote the captions to 'out.scc'"
equal "$(xargs < out.scc)" "Scenarist_SCC V1.0 00:00:00;01 9420 c8e9 00:00:00;03 942f"
"$tool" decode "${export[@]:1}" --progressive -s 3 --captions named.scc x.tbc > /dev/null
cmp out.scc named.scc
# Only a file that the user names is replaced.
"$tool" "${export[@]}" -q -l 6 x.tbc out.mkv
cmp out.scc named.scc
"$tool" "${export[@]}" -l 6 --no-captions x.tbc none.mkv
[ ! -e none.scc ]
refuses "would overwrite the input" decode -f mono --captions x.tbc.db x.tbc out.yuv
