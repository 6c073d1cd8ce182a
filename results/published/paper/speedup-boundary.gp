# Run "gnuplot speedup-boundary.gp" beside speedup-boundary.dat to draw speedup-boundary.svg and speedup-boundary.pdf.
set encoding utf8
data = 'speedup-boundary.dat'
do for [pass = 1:2] {
if (pass == 1) {
  set terminal svg size 482,187 font 'sans-serif,9' noenhanced rounded background 'white'
  set output 'speedup-boundary.svg'; dot = 1; pen = 1; lift = 0.5
} else {
  set terminal pdfcairo size 17.00cm,6.60cm font 'sans,9' fontscale 0.75 dl 2 noenhanced rounded
  set output 'speedup-boundary.pdf'; dot = 1.125; pen = 2; lift = 0.2
}
set multiplot
unset key; set border 3 lw 0.6*pen; set tics out nomirror scale 0.5,0
set grid back lt 1 lc rgb '#e4e4e4' dt solid lw 0.4*pen
set label '' at screen 0.1475,0.9495 point pt 7 ps 0.7*dot lc rgb '#3f95c5' front
set label '2d' at screen 0.1644,0.9495 left
set label '' at screen 0.2566,0.9495 point pt 7 ps 0.7*dot lc rgb '#ecb73f' front
set label '3d' at screen 0.2734,0.9495 left
set label '' at screen 0.3657,0.9495 point pt 7 ps 0.7*dot lc rgb '#3fb696' front
set label '4d' at screen 0.3825,0.9495 left
set label '' at screen 0.4748,0.9495 point pt 7 ps 0.7*dot lc rgb '#d89abd' front
set label '5d' at screen 0.4916,0.9495 left
set lmargin at screen 0.1046; set rmargin at screen 0.3035
set tmargin at screen 0.8077; set bmargin at screen 0.1827
set label 'boundary/hashed over boundary/paper' at screen 0.1723,0.8558 center font ',7.15'
set label 'Extreme vertices' at screen 0.1933,0.0481 center
set label 'Speed-up' at screen 0.0168,0.4952 center rotate by 90
unset logscale x; set xrange [2.96529:9590.96]
set logscale x
set xtics ('10' 10, '100' 100, '1k' 1000) offset 0,lift
unset logscale y; set yrange [0.219605:39.6903]
set logscale y
set ytics ('0.5' 0.5, '1' 1, '2' 2, '5' 5, '10' 10, '20' 20) offset 0.4,0
plot data index 0 every 4::0 with points pt 7 ps 0.2*dot lc rgb '#3f95c5' notitle, \
  data index 1 every 4::0 with points pt 7 ps 0.2*dot lc rgb '#ecb73f' notitle, \
  data index 2 every 4::0 with points pt 7 ps 0.2*dot lc rgb '#3fb696' notitle, \
  data index 3 every 4::0 with points pt 7 ps 0.2*dot lc rgb '#d89abd' notitle, \
  data index 0 every 4::1 with points pt 7 ps 0.2*dot lc rgb '#3f95c5' notitle, \
  data index 1 every 4::1 with points pt 7 ps 0.2*dot lc rgb '#ecb73f' notitle, \
  data index 2 every 4::1 with points pt 7 ps 0.2*dot lc rgb '#3fb696' notitle, \
  data index 3 every 4::1 with points pt 7 ps 0.2*dot lc rgb '#d89abd' notitle, \
  data index 0 every 4::2 with points pt 7 ps 0.2*dot lc rgb '#3f95c5' notitle, \
  data index 1 every 4::2 with points pt 7 ps 0.2*dot lc rgb '#ecb73f' notitle, \
  data index 2 every 4::2 with points pt 7 ps 0.2*dot lc rgb '#3fb696' notitle, \
  data index 3 every 4::2 with points pt 7 ps 0.2*dot lc rgb '#d89abd' notitle, \
  data index 0 every 4::3 with points pt 7 ps 0.2*dot lc rgb '#3f95c5' notitle, \
  data index 1 every 4::3 with points pt 7 ps 0.2*dot lc rgb '#ecb73f' notitle, \
  data index 2 every 4::3 with points pt 7 ps 0.2*dot lc rgb '#3fb696' notitle, \
  data index 3 every 4::3 with points pt 7 ps 0.2*dot lc rgb '#d89abd' notitle, \
  1 with lines lc rgb 'black' lw 0.6*pen notitle
unset label; unset arrow
set lmargin at screen 0.4379; set rmargin at screen 0.6368
set tmargin at screen 0.8077; set bmargin at screen 0.1827
set label 'boundary/fast over boundary/paper' at screen 0.5056,0.8558 center font ',7.59'
set label 'Extreme vertices' at screen 0.5267,0.0481 center
set label 'Speed-up' at screen 0.3501,0.4952 center rotate by 90
unset logscale x; set xrange [2.96529:9590.96]
set logscale x
set xtics ('10' 10, '100' 100, '1k' 1000) offset 0,lift
unset logscale y; set yrange [0.755923:1444.04]
set logscale y
set ytics ('1' 1, '3' 3, '10' 10, '30' 30, '100' 100, '300' 300, '1k' 1000) offset 0.4,0
plot data index 4 every 4::0 with points pt 7 ps 0.2*dot lc rgb '#3f95c5' notitle, \
  data index 5 every 4::0 with points pt 7 ps 0.2*dot lc rgb '#ecb73f' notitle, \
  data index 6 every 4::0 with points pt 7 ps 0.2*dot lc rgb '#3fb696' notitle, \
  data index 7 every 4::0 with points pt 7 ps 0.2*dot lc rgb '#d89abd' notitle, \
  data index 4 every 4::1 with points pt 7 ps 0.2*dot lc rgb '#3f95c5' notitle, \
  data index 5 every 4::1 with points pt 7 ps 0.2*dot lc rgb '#ecb73f' notitle, \
  data index 6 every 4::1 with points pt 7 ps 0.2*dot lc rgb '#3fb696' notitle, \
  data index 7 every 4::1 with points pt 7 ps 0.2*dot lc rgb '#d89abd' notitle, \
  data index 4 every 4::2 with points pt 7 ps 0.2*dot lc rgb '#3f95c5' notitle, \
  data index 5 every 4::2 with points pt 7 ps 0.2*dot lc rgb '#ecb73f' notitle, \
  data index 6 every 4::2 with points pt 7 ps 0.2*dot lc rgb '#3fb696' notitle, \
  data index 7 every 4::2 with points pt 7 ps 0.2*dot lc rgb '#d89abd' notitle, \
  data index 4 every 4::3 with points pt 7 ps 0.2*dot lc rgb '#3f95c5' notitle, \
  data index 5 every 4::3 with points pt 7 ps 0.2*dot lc rgb '#ecb73f' notitle, \
  data index 6 every 4::3 with points pt 7 ps 0.2*dot lc rgb '#3fb696' notitle, \
  data index 7 every 4::3 with points pt 7 ps 0.2*dot lc rgb '#d89abd' notitle, \
  1 with lines lc rgb 'black' lw 0.6*pen notitle
unset label; unset arrow
set lmargin at screen 0.7713; set rmargin at screen 0.9701
set tmargin at screen 0.8077; set bmargin at screen 0.1827
set label 'boundary/fast over boundary/hashed' at screen 0.8389,0.8558 center font ',7.36'
set label 'Extreme vertices' at screen 0.8600,0.0481 center
set label 'Speed-up' at screen 0.6835,0.4952 center rotate by 90
unset logscale x; set xrange [2.96909:9276.91]
set logscale x
set xtics ('10' 10, '100' 100, '1k' 1000) offset 0,lift
unset logscale y; set yrange [0.80297:200.441]
set logscale y
set ytics ('1' 1, '3' 3, '10' 10, '30' 30, '100' 100) offset 0.4,0
plot data index 8 every 4::0 with points pt 7 ps 0.2*dot lc rgb '#3f95c5' notitle, \
  data index 9 every 4::0 with points pt 7 ps 0.2*dot lc rgb '#ecb73f' notitle, \
  data index 10 every 4::0 with points pt 7 ps 0.2*dot lc rgb '#3fb696' notitle, \
  data index 11 every 4::0 with points pt 7 ps 0.2*dot lc rgb '#d89abd' notitle, \
  data index 8 every 4::1 with points pt 7 ps 0.2*dot lc rgb '#3f95c5' notitle, \
  data index 9 every 4::1 with points pt 7 ps 0.2*dot lc rgb '#ecb73f' notitle, \
  data index 10 every 4::1 with points pt 7 ps 0.2*dot lc rgb '#3fb696' notitle, \
  data index 11 every 4::1 with points pt 7 ps 0.2*dot lc rgb '#d89abd' notitle, \
  data index 8 every 4::2 with points pt 7 ps 0.2*dot lc rgb '#3f95c5' notitle, \
  data index 9 every 4::2 with points pt 7 ps 0.2*dot lc rgb '#ecb73f' notitle, \
  data index 10 every 4::2 with points pt 7 ps 0.2*dot lc rgb '#3fb696' notitle, \
  data index 11 every 4::2 with points pt 7 ps 0.2*dot lc rgb '#d89abd' notitle, \
  data index 8 every 4::3 with points pt 7 ps 0.2*dot lc rgb '#3f95c5' notitle, \
  data index 9 every 4::3 with points pt 7 ps 0.2*dot lc rgb '#ecb73f' notitle, \
  data index 10 every 4::3 with points pt 7 ps 0.2*dot lc rgb '#3fb696' notitle, \
  data index 11 every 4::3 with points pt 7 ps 0.2*dot lc rgb '#d89abd' notitle, \
  1 with lines lc rgb 'black' lw 0.6*pen notitle
unset label; unset arrow
unset multiplot; unset output
}
