#!/usr/bin/env bash
# The recipe for GNU parallel in docs/tool.md gives exactly the whole decode.
# shellcheck source=common.bash
source "$(dirname "$0")/common.bash"
need parallel

mkdir bin
ln -s "$tool" bin/chromacomb
export PATH=$PWD/bin:$PATH PARALLEL_HOME=$PWD

chromacomb encode card film.tbc -l 5
sed -n '/^frames=/,/^```/p' "$root/docs/tool.md" | sed '/^```/d; s/250/2/g' > recipe
grep -q parallel recipe
bash -euo pipefail recipe
chromacomb decode -p yuv film.tbc | cmp - film.yuv
