# Run "gnuplot variants-boundary.gp" beside variants-boundary.dat to draw variants-boundary.svg and variants-boundary.pdf.
set encoding utf8
data = 'variants-boundary.dat'
do for [pass = 1:2] {
if (pass == 1) {
  set terminal svg size 482,378 font 'sans-serif,9' noenhanced rounded background 'white'
  set output 'variants-boundary.svg'; dot = 1; pen = 1; lift = 0.5
} else {
  set terminal pdfcairo size 17.00cm,13.32cm font 'sans,9' fontscale 0.75 dl 2 noenhanced rounded
  set output 'variants-boundary.pdf'; dot = 1.125; pen = 2; lift = 0.2
}
set multiplot
unset key; set border 3 lw 0.6*pen; set tics out nomirror scale 0.5,0
set grid back lt 1 lc rgb '#e4e4e4' dt solid lw 0.4*pen
set arrow from screen 0.1046,0.9750 to screen 0.1531,0.9750 nohead lc rgb '#004064' dt solid lw 1.1*pen
set label '' at screen 0.1289,0.9750 point pt 7 ps 0.7*dot lc rgb '#0072b2' front
set label 'boundary/paper' at screen 0.1644,0.9750 left
set arrow from screen 0.3526,0.9750 to screen 0.4012,0.9750 nohead lc rgb '#815800' dt (6,3) lw 1.1*pen
set label '' at screen 0.3769,0.9750 point pt 5 ps 0.7*dot lc rgb '#e69f00' front
set label 'boundary/hashed' at screen 0.4124,0.9750 left
set arrow from screen 0.6122,0.9750 to screen 0.6608,0.9750 nohead lc rgb '#005840' dt (1.5,3) lw 1.1*pen
set label '' at screen 0.6365,0.9750 point pt 9 ps 0.7*dot lc rgb '#009e73' front
set label 'boundary/fast' at screen 0.6720,0.9750 left
set lmargin at screen 0.1046; set rmargin at screen 0.4701
set tmargin at screen 0.9047; set bmargin at screen 0.5691
set label '2d' at screen 0.2874,0.9285 center font ',9'
set label 'Extreme vertices' at screen 0.2874,0.5024 center
set label 'Time (ms)' at screen 0.0168,0.7369 center rotate by 90
unset logscale x; set xrange [2.96961:9234.88]
set logscale x
set xtics ('10' 10, '100' 100, '1k' 1000) offset 0,lift
unset logscale y; set yrange [0.000497052:13.7674]
set logscale y
set ytics ('0.001' 0.001, '0.01' 0.01, '0.1' 0.1, '1' 1, '10' 10) offset 0.4,0
plot data index 0 every 1::0 with points pt 7 ps 0.55*dot lc rgb '#0072b2' notitle, \
  data index 2 every 1::0 with points pt 5 ps 0.55*dot lc rgb '#e69f00' notitle, \
  data index 4 every 1::0 with points pt 9 ps 0.55*dot lc rgb '#009e73' notitle, \
  data index 1 with lines lc rgb '#004064' dt solid lw 1.1*pen notitle, \
  data index 3 with lines lc rgb '#815800' dt (6,3) lw 1.1*pen notitle, \
  data index 5 with lines lc rgb '#005840' dt (1.5,3) lw 1.1*pen notitle
unset label; unset arrow
set lmargin at screen 0.6046; set rmargin at screen 0.9701
set tmargin at screen 0.9047; set bmargin at screen 0.5691
set label '3d' at screen 0.7874,0.9285 center font ',9'
set label 'Extreme vertices' at screen 0.7874,0.5024 center
set label 'Time (ms)' at screen 0.5168,0.7369 center rotate by 90
unset logscale x; set xrange [6.13869:7824.47]
set logscale x
set xtics ('10' 10, '30' 30, '100' 100, '300' 300, '1k' 1000, '3k' 3000) offset 0,lift
unset logscale y; set yrange [0.00321181:37.0572]
set logscale y
set ytics ('0.01' 0.01, '0.1' 0.1, '1' 1, '10' 10) offset 0.4,0
plot data index 6 every 1::0 with points pt 7 ps 0.55*dot lc rgb '#0072b2' notitle, \
  data index 8 every 1::0 with points pt 5 ps 0.55*dot lc rgb '#e69f00' notitle, \
  data index 10 every 1::0 with points pt 9 ps 0.55*dot lc rgb '#009e73' notitle, \
  data index 7 with lines lc rgb '#004064' dt solid lw 1.1*pen notitle, \
  data index 9 with lines lc rgb '#815800' dt (6,3) lw 1.1*pen notitle, \
  data index 11 with lines lc rgb '#005840' dt (1.5,3) lw 1.1*pen notitle
unset label; unset arrow
set lmargin at screen 0.1046; set rmargin at screen 0.4701
set tmargin at screen 0.4261; set bmargin at screen 0.0906
set label '4d' at screen 0.2874,0.4499 center font ',9'
set label 'Extreme vertices' at screen 0.2874,0.0238 center
set label 'Time (ms)' at screen 0.0168,0.2583 center rotate by 90
unset logscale x; set xrange [12.5562:8728.78]
set logscale x
set xtics ('30' 30, '100' 100, '300' 300, '1k' 1000, '3k' 3000) offset 0,lift
unset logscale y; set yrange [0.00419156:105.231]
set logscale y
set ytics ('0.01' 0.01, '0.1' 0.1, '1' 1, '10' 10, '100' 100) offset 0.4,0
plot data index 12 every 1::0 with points pt 7 ps 0.55*dot lc rgb '#0072b2' notitle, \
  data index 14 every 1::0 with points pt 5 ps 0.55*dot lc rgb '#e69f00' notitle, \
  data index 16 every 1::0 with points pt 9 ps 0.55*dot lc rgb '#009e73' notitle, \
  data index 13 with lines lc rgb '#004064' dt solid lw 1.1*pen notitle, \
  data index 15 with lines lc rgb '#815800' dt (6,3) lw 1.1*pen notitle, \
  data index 17 with lines lc rgb '#005840' dt (1.5,3) lw 1.1*pen notitle
unset label; unset arrow
set lmargin at screen 0.6046; set rmargin at screen 0.9701
set tmargin at screen 0.4261; set bmargin at screen 0.0906
set label '5d' at screen 0.7874,0.4499 center font ',9'
set label 'Extreme vertices' at screen 0.7874,0.0238 center
set label 'Time (ms)' at screen 0.5168,0.2583 center rotate by 90
unset logscale x; set xrange [25.8081:8577.76]
set logscale x
set xtics ('30' 30, '100' 100, '300' 300, '1k' 1000, '3k' 3000) offset 0,lift
unset logscale y; set yrange [0.0069105:121.471]
set logscale y
set ytics ('0.01' 0.01, '0.1' 0.1, '1' 1, '10' 10, '100' 100) offset 0.4,0
plot data index 18 every 1::0 with points pt 7 ps 0.55*dot lc rgb '#0072b2' notitle, \
  data index 20 every 1::0 with points pt 5 ps 0.55*dot lc rgb '#e69f00' notitle, \
  data index 22 every 1::0 with points pt 9 ps 0.55*dot lc rgb '#009e73' notitle, \
  data index 19 with lines lc rgb '#004064' dt solid lw 1.1*pen notitle, \
  data index 21 with lines lc rgb '#815800' dt (6,3) lw 1.1*pen notitle, \
  data index 23 with lines lc rgb '#005840' dt (1.5,3) lw 1.1*pen notitle
unset label; unset arrow
unset multiplot; unset output
}
