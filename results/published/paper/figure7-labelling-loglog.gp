# Run "gnuplot figure7-labelling-loglog.gp" beside figure7-labelling-loglog.dat to draw figure7-labelling-loglog.svg and figure7-labelling-loglog.pdf.
set encoding utf8
data = 'figure7-labelling-loglog.dat'
do for [pass = 1:2] {
if (pass == 1) {
  set terminal svg size 482,197 font 'sans-serif,9' noenhanced rounded background 'white'
  set output 'figure7-labelling-loglog.svg'; dot = 1; pen = 1; lift = 0.5
} else {
  set terminal pdfcairo size 17.00cm,6.95cm font 'sans,9' fontscale 0.75 dl 2 noenhanced rounded
  set output 'figure7-labelling-loglog.pdf'; dot = 1.125; pen = 2; lift = 0.2
}
set multiplot
unset key; set border 3 lw 0.6*pen; set tics out nomirror scale 0.5,0
set grid back lt 1 lc rgb '#e4e4e4' dt solid lw 0.4*pen
set arrow from screen 0.1046,0.9520 to screen 0.1531,0.9520 nohead lc rgb '#004064' dt solid lw 1.1*pen
set label '' at screen 0.1289,0.9520 point pt 7 ps 0.7*dot lc rgb '#3f95c5' front
set label '2d' at screen 0.1644,0.9520 left
set arrow from screen 0.2137,0.9520 to screen 0.2622,0.9520 nohead lc rgb '#815800' dt (6,3) lw 1.1*pen
set label '' at screen 0.2379,0.9520 point pt 7 ps 0.7*dot lc rgb '#ecb73f' front
set label '3d' at screen 0.2734,0.9520 left
set arrow from screen 0.3227,0.9520 to screen 0.3713,0.9520 nohead lc rgb '#005840' dt (1.5,3) lw 1.1*pen
set label '' at screen 0.3470,0.9520 point pt 7 ps 0.7*dot lc rgb '#3fb696' front
set label '4d' at screen 0.3825,0.9520 left
set arrow from screen 0.4318,0.9520 to screen 0.4804,0.9520 nohead lc rgb '#72435d' dt (8,3,1.5,3) lw 1.1*pen
set label '' at screen 0.4561,0.9520 point pt 7 ps 0.7*dot lc rgb '#d89abd' front
set label '5d' at screen 0.4916,0.9520 left
set lmargin at screen 0.1046; set rmargin at screen 0.4701
set tmargin at screen 0.8172; set bmargin at screen 0.1737
set label 'components/paper' at screen 0.2874,0.8629 center font ',9'
set label 'Extreme vertices' at screen 0.2874,0.0457 center
set label 'Time (ms)' at screen 0.0168,0.4954 center rotate by 90
unset logscale x; set xrange [2.96529:9590.96]
set logscale x
set xtics ('10' 10, '100' 100, '1k' 1000) offset 0,lift
unset logscale y; set yrange [0.000847334:32.0551]
set logscale y
set ytics ('0.001' 0.001, '0.01' 0.01, '0.1' 0.1, '1' 1, '10' 10) offset 0.4,0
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
set lmargin at screen 0.6046; set rmargin at screen 0.9701
set tmargin at screen 0.8172; set bmargin at screen 0.1737
set label 'components/fast' at screen 0.7874,0.8629 center font ',9'
set label 'Extreme vertices' at screen 0.7874,0.0457 center
set label 'Time (ms)' at screen 0.5168,0.4954 center rotate by 90
unset logscale x; set xrange [2.96529:9590.96]
set logscale x
set xtics ('10' 10, '100' 100, '1k' 1000) offset 0,lift
unset logscale y; set yrange [0.000212301:0.154673]
set logscale y
set ytics ('0.0003' 0.0003, '0.001' 0.001, '0.003' 0.003, '0.01' 0.01, '0.03' 0.03, '0.1' 0.1) offset 0.4,0
plot data index 8 every 4::0 with points pt 7 ps 0.2*dot lc rgb '#3f95c5' notitle, \
  data index 10 every 4::0 with points pt 7 ps 0.2*dot lc rgb '#ecb73f' notitle, \
  data index 12 every 4::0 with points pt 7 ps 0.2*dot lc rgb '#3fb696' notitle, \
  data index 14 every 4::0 with points pt 7 ps 0.2*dot lc rgb '#d89abd' notitle, \
  data index 8 every 4::1 with points pt 7 ps 0.2*dot lc rgb '#3f95c5' notitle, \
  data index 10 every 4::1 with points pt 7 ps 0.2*dot lc rgb '#ecb73f' notitle, \
  data index 12 every 4::1 with points pt 7 ps 0.2*dot lc rgb '#3fb696' notitle, \
  data index 14 every 4::1 with points pt 7 ps 0.2*dot lc rgb '#d89abd' notitle, \
  data index 8 every 4::2 with points pt 7 ps 0.2*dot lc rgb '#3f95c5' notitle, \
  data index 10 every 4::2 with points pt 7 ps 0.2*dot lc rgb '#ecb73f' notitle, \
  data index 12 every 4::2 with points pt 7 ps 0.2*dot lc rgb '#3fb696' notitle, \
  data index 14 every 4::2 with points pt 7 ps 0.2*dot lc rgb '#d89abd' notitle, \
  data index 8 every 4::3 with points pt 7 ps 0.2*dot lc rgb '#3f95c5' notitle, \
  data index 10 every 4::3 with points pt 7 ps 0.2*dot lc rgb '#ecb73f' notitle, \
  data index 12 every 4::3 with points pt 7 ps 0.2*dot lc rgb '#3fb696' notitle, \
  data index 14 every 4::3 with points pt 7 ps 0.2*dot lc rgb '#d89abd' notitle, \
  data index 9 with lines lc rgb '#004064' dt solid lw 1.1*pen notitle, \
  data index 11 with lines lc rgb '#815800' dt (6,3) lw 1.1*pen notitle, \
  data index 13 with lines lc rgb '#005840' dt (1.5,3) lw 1.1*pen notitle, \
  data index 15 with lines lc rgb '#72435d' dt (8,3,1.5,3) lw 1.1*pen notitle
unset label; unset arrow
unset multiplot; unset output
}
