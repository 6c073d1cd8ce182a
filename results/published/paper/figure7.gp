# Run "gnuplot figure7.gp" beside figure7.dat to draw figure7.svg and figure7.pdf.
set encoding utf8
data = 'figure7.dat'
do for [pass = 1:2] {
if (pass == 1) {
  set terminal svg size 482,187 font 'sans-serif,9' noenhanced rounded background 'white'
  set output 'figure7.svg'; dot = 1; pen = 1; lift = 0.5
} else {
  set terminal pdfcairo size 17.00cm,6.60cm font 'sans,9' fontscale 0.75 dl 2 noenhanced rounded
  set output 'figure7.pdf'; dot = 1.125; pen = 2; lift = 0.2
}
set multiplot
unset key; set border 3 lw 0.6*pen; set tics out nomirror scale 0.5,0
set grid back lt 1 lc rgb '#e4e4e4' dt solid lw 0.4*pen
set arrow from screen 0.1046,0.9495 to screen 0.1531,0.9495 nohead lc rgb '#004064' dt solid lw 1.1*pen
set label '' at screen 0.1289,0.9495 point pt 7 ps 0.7*dot lc rgb '#3f95c5' front
set label '2d' at screen 0.1644,0.9495 left
set arrow from screen 0.2137,0.9495 to screen 0.2622,0.9495 nohead lc rgb '#815800' dt (6,3) lw 1.1*pen
set label '' at screen 0.2379,0.9495 point pt 7 ps 0.7*dot lc rgb '#ecb73f' front
set label '3d' at screen 0.2734,0.9495 left
set arrow from screen 0.3227,0.9495 to screen 0.3713,0.9495 nohead lc rgb '#005840' dt (1.5,3) lw 1.1*pen
set label '' at screen 0.3470,0.9495 point pt 7 ps 0.7*dot lc rgb '#3fb696' front
set label '4d' at screen 0.3825,0.9495 left
set arrow from screen 0.4318,0.9495 to screen 0.4804,0.9495 nohead lc rgb '#72435d' dt (8,3,1.5,3) lw 1.1*pen
set label '' at screen 0.4561,0.9495 point pt 7 ps 0.7*dot lc rgb '#d89abd' front
set label '5d' at screen 0.4916,0.9495 left
set lmargin at screen 0.1046; set rmargin at screen 0.3035
set tmargin at screen 0.8077; set bmargin at screen 0.1827
set label 'boundary/paper (8 above)' at screen 0.1944,0.8558 center font ',9'
set label 'Extreme vertices' at screen 0.1933,0.0481 center
set label 'Time (ms)' at screen 0.0168,0.4952 center rotate by 90
unset logscale x; set xrange [0:7418.06]
set xtics ('0' 0, '2k' 2000, '4k' 4000, '6k' 6000) offset 0,lift
unset logscale y; set yrange [0:165.048]
set ytics ('0' 0, '50' 50, '100' 100, '150' 150) offset 0.4,0
plot data index 0 every 4::0 with points pt 7 ps 0.2*dot lc rgb '#3f95c5' notitle, \
  data index 2 every 4::0 with points pt 7 ps 0.2*dot lc rgb '#ecb73f' notitle, \
  data index 4 every 4::0 with points pt 7 ps 0.2*dot lc rgb '#3fb696' notitle, \
  data index 6 every 4::0 with points pt 7 ps 0.2*dot lc rgb '#d89abd' notitle, \
  data index 0 every 4::1 with points pt 7 ps 0.2*dot lc rgb '#3f95c5' notitle, \
  data index 2 every 4::1 with points pt 7 ps 0.2*dot lc rgb '#ecb73f' notitle, \
  data index 4 every 4::1 with points pt 7 ps 0.2*dot lc rgb '#3fb696' notitle, \
  data index 6 every 4::1 with points pt 7 ps 0.2*dot lc rgb '#d89abd' notitle, \
  data index 0 every 4::2 with points pt 7 ps 0.2*dot lc rgb '#3f95c5' notitle, \
  data index 2 every 4::2 with points pt 7 ps 0.2*dot lc rgb '#ecb73f' notitle, \
  data index 4 every 4::2 with points pt 7 ps 0.2*dot lc rgb '#3fb696' notitle, \
  data index 6 every 4::2 with points pt 7 ps 0.2*dot lc rgb '#d89abd' notitle, \
  data index 0 every 4::3 with points pt 7 ps 0.2*dot lc rgb '#3f95c5' notitle, \
  data index 2 every 4::3 with points pt 7 ps 0.2*dot lc rgb '#ecb73f' notitle, \
  data index 4 every 4::3 with points pt 7 ps 0.2*dot lc rgb '#3fb696' notitle, \
  data index 6 every 4::3 with points pt 7 ps 0.2*dot lc rgb '#d89abd' notitle, \
  data index 1 with lines lc rgb '#004064' dt solid lw 1.1*pen notitle, \
  data index 3 with lines lc rgb '#815800' dt (6,3) lw 1.1*pen notitle, \
  data index 5 with lines lc rgb '#005840' dt (1.5,3) lw 1.1*pen notitle, \
  data index 7 with lines lc rgb '#72435d' dt (8,3,1.5,3) lw 1.1*pen notitle
unset label; unset arrow
set lmargin at screen 0.4379; set rmargin at screen 0.6368
set tmargin at screen 0.8077; set bmargin at screen 0.1827
set label 'boundary/hashed (1 above)' at screen 0.5219,0.8558 center font ',9'
set label 'Extreme vertices' at screen 0.5267,0.0481 center
set label 'Time (ms)' at screen 0.3501,0.4952 center rotate by 90
unset logscale x; set xrange [0:7362.44]
set xtics ('0' 0, '2k' 2000, '4k' 4000, '6k' 6000) offset 0,lift
unset logscale y; set yrange [0:19.7243]
set ytics ('0' 0, '5' 5, '10' 10, '15' 15) offset 0.4,0
plot data index 10 every 4::0 with points pt 7 ps 0.2*dot lc rgb '#ecb73f' notitle, \
  data index 12 every 4::0 with points pt 7 ps 0.2*dot lc rgb '#3fb696' notitle, \
  data index 14 every 4::0 with points pt 7 ps 0.2*dot lc rgb '#d89abd' notitle, \
  data index 10 every 4::1 with points pt 7 ps 0.2*dot lc rgb '#ecb73f' notitle, \
  data index 12 every 4::1 with points pt 7 ps 0.2*dot lc rgb '#3fb696' notitle, \
  data index 14 every 4::1 with points pt 7 ps 0.2*dot lc rgb '#d89abd' notitle, \
  data index 10 every 4::2 with points pt 7 ps 0.2*dot lc rgb '#ecb73f' notitle, \
  data index 12 every 4::2 with points pt 7 ps 0.2*dot lc rgb '#3fb696' notitle, \
  data index 14 every 4::2 with points pt 7 ps 0.2*dot lc rgb '#d89abd' notitle, \
  data index 8 every 1::0 with points pt 7 ps 0.2*dot lc rgb '#3f95c5' notitle, \
  data index 10 every 4::3 with points pt 7 ps 0.2*dot lc rgb '#ecb73f' notitle, \
  data index 12 every 4::3 with points pt 7 ps 0.2*dot lc rgb '#3fb696' notitle, \
  data index 14 every 4::3 with points pt 7 ps 0.2*dot lc rgb '#d89abd' notitle, \
  data index 9 with lines lc rgb '#004064' dt solid lw 1.1*pen notitle, \
  data index 11 with lines lc rgb '#815800' dt (6,3) lw 1.1*pen notitle, \
  data index 13 with lines lc rgb '#005840' dt (1.5,3) lw 1.1*pen notitle, \
  data index 15 with lines lc rgb '#72435d' dt (8,3,1.5,3) lw 1.1*pen notitle
unset label; unset arrow
set lmargin at screen 0.7713; set rmargin at screen 0.9701
set tmargin at screen 0.8077; set bmargin at screen 0.1827
set label 'boundary/fast (1 above)' at screen 0.8668,0.8558 center font ',9'
set label 'Extreme vertices' at screen 0.8600,0.0481 center
set label 'Time (ms)' at screen 0.6835,0.4952 center rotate by 90
unset logscale x; set xrange [0:7418.06]
set xtics ('0' 0, '2k' 2000, '4k' 4000, '6k' 6000) offset 0,lift
unset logscale y; set yrange [0:0.272523]
set ytics ('0' 0, '0.05' 0.05, '0.1' 0.1, '0.15' 0.15, '0.2' 0.2, '0.25' 0.25) offset 0.4,0
plot data index 16 every 4::0 with points pt 7 ps 0.2*dot lc rgb '#3f95c5' notitle, \
  data index 18 every 4::0 with points pt 7 ps 0.2*dot lc rgb '#ecb73f' notitle, \
  data index 20 every 4::0 with points pt 7 ps 0.2*dot lc rgb '#3fb696' notitle, \
  data index 22 every 4::0 with points pt 7 ps 0.2*dot lc rgb '#d89abd' notitle, \
  data index 16 every 4::1 with points pt 7 ps 0.2*dot lc rgb '#3f95c5' notitle, \
  data index 18 every 4::1 with points pt 7 ps 0.2*dot lc rgb '#ecb73f' notitle, \
  data index 20 every 4::1 with points pt 7 ps 0.2*dot lc rgb '#3fb696' notitle, \
  data index 22 every 4::1 with points pt 7 ps 0.2*dot lc rgb '#d89abd' notitle, \
  data index 16 every 4::2 with points pt 7 ps 0.2*dot lc rgb '#3f95c5' notitle, \
  data index 18 every 4::2 with points pt 7 ps 0.2*dot lc rgb '#ecb73f' notitle, \
  data index 20 every 4::2 with points pt 7 ps 0.2*dot lc rgb '#3fb696' notitle, \
  data index 22 every 4::2 with points pt 7 ps 0.2*dot lc rgb '#d89abd' notitle, \
  data index 16 every 4::3 with points pt 7 ps 0.2*dot lc rgb '#3f95c5' notitle, \
  data index 18 every 4::3 with points pt 7 ps 0.2*dot lc rgb '#ecb73f' notitle, \
  data index 20 every 4::3 with points pt 7 ps 0.2*dot lc rgb '#3fb696' notitle, \
  data index 22 every 4::3 with points pt 7 ps 0.2*dot lc rgb '#d89abd' notitle, \
  data index 17 with lines lc rgb '#004064' dt solid lw 1.1*pen notitle, \
  data index 19 with lines lc rgb '#815800' dt (6,3) lw 1.1*pen notitle, \
  data index 21 with lines lc rgb '#005840' dt (1.5,3) lw 1.1*pen notitle, \
  data index 23 with lines lc rgb '#72435d' dt (8,3,1.5,3) lw 1.1*pen notitle
unset label; unset arrow
unset multiplot; unset output
}
