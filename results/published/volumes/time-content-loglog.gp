# Run "gnuplot time-content-loglog.gp" beside time-content-loglog.dat to draw time-content-loglog.svg and time-content-loglog.pdf.
set encoding utf8
data = 'time-content-loglog.dat'
do for [pass = 1:2] {
if (pass == 1) {
  set terminal svg size 482,282 font 'sans-serif,9' noenhanced rounded background 'white'
  set output 'time-content-loglog.svg'; dot = 1; pen = 1; lift = 0.5
} else {
  set terminal pdfcairo size 17.00cm,9.94cm font 'sans,9' fontscale 0.75 dl 2 noenhanced rounded
  set output 'time-content-loglog.pdf'; dot = 1.125; pen = 2; lift = 0.2
}
set multiplot
unset key; set border 3 lw 0.6*pen; set tics out nomirror scale 0.5,0
set grid back lt 1 lc rgb '#e4e4e4' dt solid lw 0.4*pen
set label '' at screen 0.1475,0.9665 point pt 7 ps 0.7*dot lc rgb '#0072b2' front
set label 'bonsai' at screen 0.1644,0.9665 left
set label '' at screen 0.3029,0.9665 point pt 5 ps 0.7*dot lc rgb '#e69f00' front
set label 'statue-leg' at screen 0.3197,0.9665 left
set label '' at screen 0.5046,0.9665 point pt 9 ps 0.7*dot lc rgb '#009e73' front
set label 'lobster' at screen 0.5214,0.9665 left
set label '' at screen 0.6716,0.9665 point pt 13 ps 0.7*dot lc rgb '#cc79a7' front
set label 'marschner-lobb' at screen 0.6884,0.9665 left
set label '' at screen 0.1475,0.9185 point pt 11 ps 0.7*dot lc rgb '#d55e00' front
set label 'silicium' at screen 0.1644,0.9185 left
set label '' at screen 0.3261,0.9185 point pt 7 ps 0.7*dot lc rgb '#56b4e9' front
set label 'aneurysm-100' at screen 0.3429,0.9185 left
set label '' at screen 0.5510,0.9185 point pt 5 ps 0.7*dot lc rgb '#555555' front
set label 'lobster-50' at screen 0.5678,0.9185 left
set label '' at screen 0.7527,0.9185 point pt 9 ps 0.7*dot lc rgb '#882255' front
set label 'engine-128' at screen 0.7695,0.9185 left
set lmargin at screen 0.1046; set rmargin at screen 0.9701
set tmargin at screen 0.8243; set bmargin at screen 0.1214
set label 'content' at screen 0.5374,0.8562 center font ',9'
set label 'Extreme vertices' at screen 0.5374,0.0319 center
set label 'Time (ms)' at screen 0.0168,0.4728 center rotate by 90
unset logscale x; set xrange [645.54:2.16742e+06]
set logscale x
set xtics ('1k' 1000, '3k' 3000, '10k' 10000, '30k' 30000, '100k' 100000, '300k' 300000, '1M' 1e+06) offset 0,lift
unset logscale y; set yrange [0.00389495:3.62198]
set logscale y
set ytics ('0.01' 0.01, '0.03' 0.03, '0.1' 0.1, '0.3' 0.3, '1' 1, '3' 3) offset 0.4,0
plot data index 0 every 1::0 with points pt 7 ps 0.55*dot lc rgb '#0072b2' notitle, \
  data index 1 every 1::0 with points pt 5 ps 0.55*dot lc rgb '#e69f00' notitle, \
  data index 2 every 1::0 with points pt 9 ps 0.55*dot lc rgb '#009e73' notitle, \
  data index 3 every 1::0 with points pt 13 ps 0.55*dot lc rgb '#cc79a7' notitle, \
  data index 4 every 1::0 with points pt 11 ps 0.55*dot lc rgb '#d55e00' notitle, \
  data index 5 every 1::0 with points pt 7 ps 0.55*dot lc rgb '#56b4e9' notitle, \
  data index 6 every 1::0 with points pt 5 ps 0.55*dot lc rgb '#555555' notitle, \
  data index 7 every 1::0 with points pt 9 ps 0.55*dot lc rgb '#882255' notitle
unset label; unset arrow
unset multiplot; unset output
}
