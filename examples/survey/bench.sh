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
# A shot near an end has less of the model within its reach, so the lone ones are spread along the line.
for eighth in 1 3 5 7; do
	for repeat in 1 2 3; do
		measure "lone$eighth-$repeat" "$((1 + shots * eighth / 8))/$shots"
	done
	awk '/stepped in/ { print $5 }' "$work/lone$eighth"-?.log | sort -g | sed -n 2p >>"$work/lone"
done
measure quarter 1/4
measure all 1/1

grep -E '^(mesh|unknowns|to do)' "$work/all.log"
lone=$(awk '{ sum += $1 } END { print sum / NR }' "$work/lone")
awk -v lone="$lone" -v shots="$shots" '
	/^time/ { each = $2 }
	/^peak/ {
		printf "a lone shot steps for %.3g s, in the mean of four places with the median of three runs each\n", lone
		printf "the survey takes %.3g s for each shot with its file, %.2f of that\n", each, each / lone
		printf "with its model it takes %.3g s for each shot, %.2f of that\n", $4 / shots, $4 / shots / lone
	}' "$work/all.log"
for name in quarter all; do
	awk '/^to do/ { shots = $3 } /^peak/ { printf "%d shots peak at %.0f MiB\n", shots, $2 / 1024 }' "$work/$name.log"
done
