# The comb designer's tools: response and compare.
source "$(dirname "$0")/common.bash"

# A PNG file's width and height.
dimensions() { od -An -j16 -N8 --endian=big -tu4 "$1" | xargs; }

# gain NAME ARGUMENT...: one line of what `response` prints.
gain() { "$tool" response "${@:2}" | awk -v name="$1" 'index($0, name) == 1 { print $NF }'; }

equal "$(gain 'flat U' --system ntsc --taps '0:1/2 263:1/2')" 0.0000
equal "$(gain 'flat U' --system ntsc --taps '0:1/2 262:1/2')" 1.0000
equal "$(gain 'flat V' --taps '-2:-1/4 0:1/2 2:-1/4')" 0.9999
equal "$(gain 'flat V' --comb ninetap)" 0.0000
equal "$(gain 'flat V' --comb ninetap --path v)" 1.0000
"$tool" response --comb diagonal plot.png > /dev/null
equal "$(dimensions plot.png)" "1100 860"
"$tool" response --comb diagonal - 2> /dev/null | cmp - plot.png

refuses "either --taps or --comb" response
refuses "the tap '2;1'" response --taps '0:1 2;1'
refuses "no comb 'diagonal' for ntsc" response --comb diagonal --system ntsc

# A known source gives figures, and a panel of its own.
"$tool" compare edges sheet.png --system ntsc -s 1 -f mono,direction --crop 40,20,100,50 --zoom 3 > figures
equal "$(dimensions sheet.png)" "940 266"
awk '$1 == "mono" { mono = $2 } $1 == "direction" { comb = $2 } END { exit !(comb > mono + 15) }' figures ||
    fail "a comb should beat no separation: $(cat figures)"

# A capture gives pictures alone.
"$tool" encode -q -l 1 --system ntsc bars bars.tbc
"$tool" compare bars.tbc sheet.png -f notch,field --crop 0,0,100,50 --columns 1 > figures
equal "$(dimensions sheet.png)" "120 188"
equal "$(size_of figures)" 0

cp sheet.png before.png
refuses "cannot decode ntsc" compare bars.tbc sheet.png -f ninetap
refuses "within the picture of 760 x 485" compare bars.tbc sheet.png --crop 700,0,100,50
refuses "no frame 2" compare bars.tbc sheet.png -s 2
refuses "50 million pixels" compare bars.tbc sheet.png -f notch --zoom 16
refuses "sheet.png" compare sheet.png sheet.png
cmp sheet.png before.png
