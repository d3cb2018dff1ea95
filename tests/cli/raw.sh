#!/usr/bin/env bash
# decode --raw against hacktv, an independent encoder. ffmpeg's audio filters play the capture card.
# shellcheck source=common.bash
source "$(dirname "$0")/common.bash"
need hacktv ffmpeg

# broadcast MODE: four frames of bars at 27 MHz, which is a whole number of samples a line in every standard.
broadcast() {
    (timeout -s KILL 60 hacktv -m "$1" -s 27000000 -G 1.0 -t int16 -o file:- test:colourbars 2> /dev/null || true) |
        head -c 8640000 > "$1.s16"
}

# capture MODE RATE PPM START GAIN OFFSET FORMAT: the samples of a card with that clock error, which starts at that
# sample, with noise 35 dB below white (0.7). The rates are divided by 100, which ffmpeg accepts.
capture() {
    local rate=$((($2 + $2 * $3 / 1000000 + 50) / 100)) stored
    case $7 in u8 | s8) stored=$7 ;; *) stored=${7}le ;; esac
    ffmpeg -v error -f s16le -ar 270000 -ac 1 -i "$1.s16" -f lavfi -i "anoisesrc=r=$rate:a=0.0216:seed=1:n=65536" \
        -filter_complex "[0]atrim=start_sample=$4,asetpts=N,aresample=$rate:filter_size=48:osf=flt[video];
            [video][1]amix=duration=first:normalize=0,volume=$5,dcshift=$6" -f "$stored" -
}

# worst_error WIDTH HEIGHT: the largest error in R, G or B of any bar in any Y'CbCr frame, in 8-bit codes. Each bar
# is averaged first, since noise that is clipped at black or white has a mean of its own.
worst_error() {
    ffmpeg -v error -f rawvideo -pix_fmt yuv444p16le -s "$1x$2" -i - -vf "crop=iw:32:0:240" -f rawvideo - |
        od -An -v -tu2 -w$(($1 * 2)) | awk -v width="$1" '
            function compare(level, is_on) {
                error = 255 * level - is_on * (bar == 0 ? 255 : 191)
                if (error * error > worst * worst) worst = error < 0 ? -error : error
            }
            {
                for (bar = 0; bar < 8; ++bar) for (x = -16; x < 16; ++x)
                    mean[int((NR - 1) / 32), bar] += $(int(width * (2 * bar + 1) / 16) + x + 1) / 256 / 1024
            }
            END {
                worst = NR < 2 * 96 ? 255 : 0
                for (plane = 0; plane < NR / 32; plane += 3) for (bar = 0; bar < 8; ++bar) {
                    y = (mean[plane, bar] - 16) / 219
                    blue = y + 1.772 * (mean[plane + 1, bar] - 128) / 224
                    red = y + 1.402 * (mean[plane + 2, bar] - 128) / 224
                    compare(red, bar % 4 < 2)
                    compare((y - 0.299 * red - 0.114 * blue) / 0.587, bar < 4)
                    compare(blue, bar % 2 == 0)
                }
                printf "%.2f\n", worst
            }'
}

# check SYSTEM DECODER WIDTH HEIGHT, then the arguments of capture: detects the system through a pipe.
check() {
    local error
    error=$(capture "${@:5}" | "$tool" decode -p yuv -f "$2" --raw "${11}" --rate "$6" - 2> errors |
        worst_error "$3" "$4")
    echo "$* -> $error codes"
    said "the signal is $1\( \|$\)"
    awk "BEGIN { exit !($error < 3) }" || fail "bars are $error codes out"
}

for mode in pal ntsc 525pal; do
    broadcast $mode
done
check pal pal2d 928 576 pal 28636363 200 301234 0.5 0.1 s16
check pal pal2d 928 576 pal 17000000 -200 777777 0.9 -0.2 u8
check ntsc ntsc2d 760 488 ntsc 28636363 -200 123456 0.05 0.5 u16
check ntsc ntsc3d 760 488 ntsc 13500000 200 654321 1.0 -0.2 s8
check pal-m pal2d 760 488 525pal 40000000 200 99999 0.3 0 f32
check pal-m pal2d 760 488 525pal 28636363 -200 500000 0.7 -0.1 s16

# A file and a pipe, any thread count, and joined ranges all give the same frames.
raw=(-p yuv -f pal2d --raw s16 --rate 27e6 --system pal)
"$tool" decode -q "${raw[@]}" pal.s16 whole.yuv
equal "$(size_of whole.yuv)" $((4 * pal_frame_bytes))
equal "$(decoded "${raw[@]}" -t 3 - < <(cat pal.s16))" "$(cksum < whole.yuv)"
equal "$({ "$tool" decode -q "${raw[@]}" -l 1 pal.s16; "$tool" decode -q "${raw[@]}" -s 2 pal.s16; } | cksum)" \
    "$(cksum < whole.yuv)"

# A gap over the second frame leaves it black, and the frames after it are right.
{ head -c 2160000 pal.s16; head -c 2100000 /dev/zero; tail -c +4260001 pal.s16; } > gap.s16
"$tool" decode "${raw[@]}" gap.s16 gap.yuv 2> errors
said "no sync in 2 of 8 fields"
equal "$(size_of gap.yuv)" $((4 * pal_frame_bytes))
error=$(tail -c $((2 * pal_frame_bytes)) gap.yuv | worst_error 928 576)
awk "BEGIN { exit !($error < 3) }" || fail "after the gap, bars are $error codes out"

# FLAC gives the same frames as its samples, by name or through a pipe, with the rate from its header.
ffmpeg -v error -f s16le -ar 27000 -ac 1 -i pal.s16 pal.flac
equal "$(decoded -p yuv -f pal2d pal.flac)" "$(cksum < whole.yuv)"
equal "$(decoded -p yuv -f pal2d --raw flac - < <(cat pal.flac))" "$(cksum < whole.yuv)"
ffmpeg -v error -f s16le -ar 8000 -ac 1 -i pal.s16 -frames:a 2 sound.flac
refuses "gives 8000 Hz.*--rate" decode sound.flac out.yuv
refuses "is not FLAC" decode --raw flac pal.s16 out.yuv

# So do WAV and RF64, with the true rate in the header or a thousandth of it.
ffmpeg -v error -f s16le -ar 27000000 -ac 1 -i pal.s16 -c copy pal.wav
ffmpeg -v error -f s16le -ar 27000 -ac 1 -i pal.s16 -c copy -rf64 always rf64.wav
equal "$(decoded -p yuv -f pal2d pal.wav)" "$(cksum < whole.yuv)"
equal "$(decoded -p yuv -f pal2d --raw wav - < <(cat rf64.wav))" "$(cksum < whole.yuv)"
head -c 5000000 pal.wav > cut.wav
"$tool" decode -p yuv -f pal2d cut.wav cut.yuv 2> errors
grep -q "warning.*cut short" errors || fail "no warning of a cut WAV file"

# FLAC gives the same frames whether or not it has a thread of its own.
equal "$(decoded -p yuv -f pal2d -t 1 pal.flac)" "$(decoded -p yuv -f pal2d -t 2 pal.flac)"

# A start by time gives the frames from there, alike in every kind of file.
"$tool" decode -q "${raw[@]}" --start-time 0.07 pal.s16 late.yuv
equal "$(size_of late.yuv)" $((2 * pal_frame_bytes))
for file in pal.flac pal.wav; do
    equal "$(decoded -p yuv -f pal2d --start-time 0:00:00.07 $file)" "$(cksum < late.yuv)"
done
refuses "from 60.000 s.*ends before that time" decode --start-time 1:00 pal.flac out.yuv
refuses "is not a time" decode --start-time 1:-2 pal.flac out.yuv
"$tool" encode bars bars.tbc --system pal -l 3
equal "$(decoded -p yuv -f pal2d --start-time 0.04 -s 2 bars.tbc)" "$(decoded -p yuv -f pal2d -s 3 bars.tbc)"

# A change between 625 and 525 lines says where to start again.
cat pal.s16 ntsc.s16 > mixed.s16
"$tool" decode -p yuv -f mono --raw s16 --rate 27e6 mixed.s16 mixed.yuv 2> errors
grep -q "warning: 525 lines in" errors || fail "no warning of the change: $(cat errors)"
time=$(sed -n 's/.*--start-time //p' errors)
"$tool" decode -p yuv -f mono --raw s16 --rate 27e6 --start-time "$time" mixed.s16 mixed.yuv 2> errors
grep -q "the signal is ntsc" errors || fail "from $time s: $(cat errors)"

# --progressive gives a frame for each field, and its ranges count those.
"$tool" decode -q "${raw[@]}" --progressive pal.s16 fields.y4m
[[ $(head -n 1 fields.y4m) == "YUV4MPEG2 W928 H288 F50:1 Ip A259:622 "* ]] || fail "the header is $(head -n 1 fields.y4m)"
"$tool" decode -q "${raw[@]}" --progressive pal.s16 fields.yuv
equal "$(size_of fields.yuv)" $((8 * pal_frame_bytes / 2))
equal "$(for range in "-l 3" "-s 4 -l 2" "-s 6"; do
    # shellcheck disable=SC2086 # The range is several words.
    "$tool" decode -q "${raw[@]}" --progressive $range pal.s16
done | cksum)" "$(cksum < fields.yuv)"

# 8-bit pixels agree with each other.
"$tool" decode -q "${raw[@]:2}" -l 1 -p rgba pal.s16 picture.rgba
equal "$(ffmpeg -v error -f rawvideo -pix_fmt rgba -s 928x576 -i picture.rgba -pix_fmt rgb24 -f rawvideo - | cksum)" \
    "$(decoded "${raw[@]:2}" -l 1 -p rgb24 pal.s16)"

# info reports what it measures, and levels that are set by hand reach the picture.
capture ntsc 20000000 0 0 -0.5 0 s16 > inverted.s16
"$tool" info --raw s16 --rate 20e6 inverted.s16 > facts
for fact in "system: *ntsc" "lines: *525, interlaced" "cycles a line: *227.50, in" "jitter: *[0-9] ns" \
    "noise: *3[45]\.[0-9] dB" "polarity: *inverted"; do
    grep -q "$fact" facts || fail "no '$fact' in: $(cat facts)"
done
"$tool" decode "${raw[@]}" --black 0 --white 11000 -l 1 pal.s16 bright.yuv 2> errors
grep -q "heavy clipping.*far above white" errors || fail "no warning of clipping"
refuses "white at -5000 must lie above" decode "${raw[@]}" --white -5000 pal.s16 out.yuv

# The encoder's hybrids decode to NTSC's frames.
for system in pal-60 ntsc-4.43; do
    "$tool" encode bars $system.tbc --system $system -l 2
    error=$("$tool" decode -q -p yuv --auto-colour $system.tbc | worst_error 760 488)
    awk "BEGIN { exit !($error < 3) }" || fail "$system's bars are $error codes out"
done

head -c 3000000 /dev/zero > silence.s16
refuses "no sync in the signal" decode "${raw[@]}" silence.s16 out.yuv
refuses "525 lines, but pal has 625" decode "${raw[@]}" ntsc.s16 out.yuv
refuses "rate near 27000000 Hz, not 28636363" decode -f pal2d --raw s16 --rate 28636363 pal.s16 out.yuv
refuses "needs --rate" decode -f pal2d --raw s16 pal.s16 out.yuv
refuses "need --raw" decode -f pal2d --rate 27e6 pal.s16 out.yuv
refuses "not one of u8" decode -f pal2d --raw s24 --rate 27e6 pal.s16 out.yuv
refuses "between 10 MHz and 1 GHz" decode -f pal2d --raw s16 --rate 27 pal.s16 out.yuv
refuses "pal.s16" decode "${raw[@]}" pal.s16 pal.s16
[ ! -e out.yuv ] || fail "a failed run left an output"
