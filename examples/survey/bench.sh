#!/usr/bin/env bash
# Usage: bench.sh MARMOUSI.npy [SHOTS]
# Times a survey of Marmousi2 with 400 receivers against the stepping of a lone shot on all
# processors, and compares its peak memory with that of a quarter of the shots. It needs GNU time.
set -euo pipefail
[ -f "${1:-}" ] || { echo "$0: name the .npy file of Marmousi2's speeds, as in MARMOUSI=marmousi.npy" >&2 && exit 1; }
shots=${2:-32}
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
go build -C "$(dirname "$0")" -o "$work/survey" .
awk -v n="$shots" 'BEGIN { print "x,y"; for (k = 0; k < n; k++) print 1000 + 8000 * (k + 0.5) / n ",-40" }' >"$work/shots.csv"
flags=(-box 0,-3460,9980,0 -physics sound -speed "$1" -grid 0,0,20,20 -boundary open -boundary top=dirichlet -frequency 5 -end 3.2
	-shots "$work/shots.csv" -receiver-line 1000,-40,8980,-40,400 -interval 0.004 -format segy)

# measure NAME PART/PARTS runs a share of the shots.
measure() { command time -f 'peak %M wall %e' -a -o "$work/$1.log" "$work/survey" "${flags[@]}" -out "$work/$1" -share "$2" >"$work/$1.log"; }
# A round times both, so that a drift in the machine's speed cancels.
for round in 1 2 3 4 5; do
	# A shot near an end has less of the model within its reach, so the lone ones are spread along the line.
	for eighth in 1 3 5 7; do
		measure "lone$round-$eighth" "$((1 + shots * eighth / 8))/$shots"
	done
	measure all 1/1
	rm -r "$work/all"
	awk '/stepped in/ && FILENAME ~ /lone[^\/]*$/ { lone += $5 / 4 } /^time/ { each = $2 } END { print each / lone, lone, each }' \
		"$work/lone$round"-?.log "$work/all.log" >>"$work/rounds"
done
measure quarter 1/4

grep -E '^(mesh|unknowns|to do)' "$work/all.log"
sort -g "$work/rounds" | awk '{ printf "a lone shot steps for %.3g s, and the survey takes %.3g s for each with its file: %.2f of that\n", $2, $3, $1 }'
for name in quarter all; do
	awk '/^to do/ { shots = $3 } /^peak/ { printf "%d shots peak at %.0f MiB\n", shots, $2 / 1024 }' "$work/$name.log"
done
