#!/usr/bin/env bash
# Draws blobs.png: the shape of blobs.json, from the OBJ of its components, a colour for each.
set -euo pipefail
cd "$(dirname "$0")"
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

../../build/ndevm generate blobs.json --workload blobs --index 0 -o "$work/blobs.json"
../../build/ndevm components "$work/blobs.json" -o "$work/blobs.obj"

# Unit squares sort by depth without error, which whole rectangles do not.
awk '
  function shaded(rgb, light) {
    return int(int(rgb / 65536) * light) * 65536 + int(int(rgb / 256) % 256 * light) * 256 \
           + int(rgb % 256 * light)
  }
  function corner(i, j,  axis) {
    for (axis = 1; axis <= 3; axis++) printf "%d ", at[$2, axis] + i * u[axis] / m + j * v[axis] / n
    print colour
  }
  BEGIN { split("2854878 16757504 47764 15502529 8375295 15825182 15787074", palette) }
  $1 == "o" { component++ }
  $1 == "v" { points++; for (axis = 1; axis <= 3; axis++) at[points, axis] = $(axis + 1) }
  $1 == "f" {
    m = n = 0
    for (axis = 1; axis <= 3; axis++) {
      u[axis] = at[$3, axis] - at[$2, axis]; m += sqrt(u[axis] ^ 2)
      v[axis] = at[$5, axis] - at[$2, axis]; n += sqrt(v[axis] ^ 2)
      if (u[axis] == 0 && v[axis] == 0) colour = shaded(palette[(component - 1) % 7 + 1], 0.4 + axis / 5)
    }
    for (i = 0; i < m; i++) for (j = 0; j < n; j++) {
      corner(i, j); corner(i + 1, j); print ""
      corner(i, j + 1); corner(i + 1, j + 1); print "\n"
    }
  }' "$work/blobs.obj" >"$work/squares"

gnuplot <<SCRIPT
set terminal pngcairo size 1000,1000 crop
set output "blobs.png"
unset border; unset tics; unset key; unset colorbox
set view equal xyz; set view 62, 35, 0.95; set xyplane 0
set pm3d depthorder corners2color c1 border linecolor rgb "#c0000000" linewidth 0.3
splot "$work/squares" using 1:2:3:4 with pm3d linecolor rgb variable
SCRIPT
