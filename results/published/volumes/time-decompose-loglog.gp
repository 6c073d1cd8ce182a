# Run "gnuplot time-decompose-loglog.gp" beside time-decompose-loglog.dat to draw time-decompose-loglog.svg and time-decompose-loglog.pdf.
set encoding utf8
data = 'time-decompose-loglog.dat'
do for [pass = 1:2] {
if (pass == 1) {
  set terminal svg size 482,268 font 'sans-serif,9' noenhanced rounded background 'white'
  set output 'time-decompose-loglog.svg'; dot = 1; pen = 1; lift = 0.5
} else {
  set terminal pdfcairo size 17.00cm,9.46cm font 'sans,9' fontscale 0.75 dl 2 noenhanced rounded
  set output 'time-decompose-loglog.pdf'; dot = 1.125; pen = 2; lift = 0.2
}
set multiplot
unset key; set border 3 lw 0.6*pen; set tics out nomirror scale 0.5,0
set grid back lt 1 lc rgb '#e4e4e4' dt solid lw 0.4*pen
set label '' at screen 0.1475,0.9648 point pt 7 ps 0.7*dot lc rgb '#0072b2' front
set label 'aneurysm-100' at screen 0.1644,0.9648 left
set label '' at screen 0.3724,0.9648 point pt 5 ps 0.7*dot lc rgb '#e69f00' front
set label 'lobster-50' at screen 0.3892,0.9648 left
set label '' at screen 0.5741,0.9648 point pt 9 ps 0.7*dot lc rgb '#009e73' front
set label 'engine-128' at screen 0.5909,0.9648 left
set lmargin at screen 0.1046; set rmargin at screen 0.9701
set tmargin at screen 0.8658; set bmargin at screen 0.1275
set label 'oudb' at screen 0.5374,0.8993 center font ',9'
set label 'Extreme vertices' at screen 0.5374,0.0336 center
set label 'Time (ms)' at screen 0.0168,0.4966 center rotate by 90
unset logscale x; set xrange [46590.7:109203]
set logscale x
set xtics ('50k' 50000, '60k' 60000, '70k' 70000, '80k' 80000, '90k' 90000, '100k' 100000, '110k' 110000) offset 0,lift
unset logscale y; set yrange [1.69951:4.06061]
set logscale y
set ytics ('2' 2, '2.5' 2.5, '3' 3, '3.5' 3.5, '4' 4) offset 0.4,0
plot data index 0 every 1::0 with points pt 7 ps 0.55*dot lc rgb '#0072b2' notitle, \
  data index 1 every 1::0 with points pt 5 ps 0.55*dot lc rgb '#e69f00' notitle, \
  data index 2 every 1::0 with points pt 9 ps 0.55*dot lc rgb '#009e73' notitle
unset label; unset arrow
unset multiplot; unset output
}
