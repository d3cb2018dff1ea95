#!/usr/bin/env bash
# ffmpeg reads our output with the right rate, field order, aspect and range, and we read its pictures.
# shellcheck source=common.bash
source "$(dirname "$0")/common.bash"
need ffmpeg ffprobe

probe() {
    "$tool" decode -q -f notch "$@" out.y4m
    ffprobe -v error -count_frames -of csv=p=0 out.y4m -show_entries \
        stream=width,height,sample_aspect_ratio,pix_fmt,color_range,field_order,r_frame_rate,nb_read_frames
}
"$tool" encode bars pal.tbc -l 2
"$tool" encode bars ntsc.tbc -l 2 --system ntsc --widescreen
equal "$(probe pal.tbc)" 928,576,259:311,yuv444p16le,tv,tt,25/1,2
equal "$(probe ntsc.tbc -b)" 760,488,25:22,gray16le,tv,tt,30000/1001,2
equal "$(probe ntsc.tbc --bt601 --yuv422p10 --ffrl 45)" 720,480,40:33,yuv422p10le,tv,bb,30000/1001,2

# is_orange FILE: the middle of its decoded picture is within two codes of #c08040.
is_orange() {
    "$tool" encode "$1" orange.tbc -l 1
    "$tool" decode -f notch orange.tbc out.rgb
    read -r red green blue < <(od -An -tu2 -j $((6 * (300 * 928 + 464))) -N 6 out.rgb)
    for error in $((red - 0xc0c0)) $((green - 0x8080)) $((blue - 0x4040)); do
        [ "${error#-}" -le 514 ] || fail "$1 came back as $red $green $blue"
    done
}
orange=(-v error -f lavfi -i "color=0xc08040:size=64x48,format=rgb24" -frames 1 -strict -1)
ffmpeg "${orange[@]}" -pix_fmt rgba a.png -frames 1 -pix_fmt yuv420p b.y4m -frames 1 -pix_fmt yuvj422p c.y4m \
    -frames 1 -strict -1 -pix_fmt yuv444p10 d.y4m
for file in a.png b.y4m c.y4m d.y4m; do
    is_orange $file
done
