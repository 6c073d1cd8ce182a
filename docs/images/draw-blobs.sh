#!/usr/bin/env bash
# Draws blobs.png: the shape of blobs.json, from the boxes of its components, a colour for each.
set -euo pipefail
cd "$(dirname "$0")"
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

../../build/ndevm generate blobs.json --workload blobs --index 0 -o "$work/blobs.json"
../../build/ndevm components "$work/blobs.json" -o "$work/blobs.csv"

# Unit squares sort by depth without error, which whole rectangles do not.
awk -F, '
  function shaded(rgb, light) {
    return int(int(rgb / 65536) * light) * 65536 + int(int(rgb / 256) % 256 * light) * 256 \
           + int(rgb % 256 * light)
  }
  function corner(i, j,  point) {
    point[axis] = at[axis] + up; point[u] = at[u] + i; point[v] = at[v] + j
    print point[1], point[2], point[3], colour
  }
  BEGIN { split("2854878 16757504 47764 15502529 8375295 15825182 15787074", palette, " ") }
  NR > 1 {
    for (x = $1; x < $4; x++) for (y = $2; y < $5; y++) for (z = $3; z < $6; z++) cells[x, y, z] = $7
  }
  END {
    for (cell in cells) for (axis = 1; axis <= 3; axis++) for (up = 0; up <= 1; up++) {
      split(cell, at, SUBSEP); split(cell, beside, SUBSEP); beside[axis] += 2 * up - 1
      if ((beside[1], beside[2], beside[3]) in cells) continue
      u = axis % 3 + 1; v = u % 3 + 1
      colour = shaded(palette[(cells[cell] - 1) % 7 + 1], 0.4 + axis / 5)
      corner(0, 0); corner(1, 0); print ""
      corner(0, 1); corner(1, 1); print "\n"
    }
  }' "$work/blobs.csv" >"$work/squares"

gnuplot <<SCRIPT
set terminal pngcairo size 1000,1000 crop
set output "blobs.png"
unset border; unset tics; unset key; unset colorbox
set view equal xyz; set view 62, 35, 0.95; set xyplane 0
set pm3d depthorder corners2color c1 border linecolor rgb "#c0000000" linewidth 0.3
splot "$work/squares" using 1:2:3:4 with pm3d linecolor rgb variable
SCRIPT
