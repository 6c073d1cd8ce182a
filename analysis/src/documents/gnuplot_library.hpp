// The part of every figure's script that lays it out. It is gnuplot's work, and not done before, so
// that it follows whatever the user changes in the script.
#pragma once

#include <string_view>

namespace ndevm::analysis {

/// Needs the variables that gnuplot_script.cpp writes above it.
constexpr std::string_view kGnuplotLibrary = R"gp(
# Layout and ticks. Lengths are in units of the font size. Pass 0 is a trial, which finds the ranges
# and the longest texts; pass 1 draws the SVG and pass 2 the PDF.
least(a, b) = a < b ? a : b
most(a, b) = a > b ? a : b
parts(whole, part) = ceil(1.0 * whole / part)
em = font_size * 2.54 / 72; letter = 0.62; longest_entry = 0; longest_title = 0
legend(text) = (longest_entry = most(longest_entry, strlen(text)), text)
space_in(text, at) = at < 2 ? 0 : text[at:at] eq ' ' ? at : space_in(text, at - 1)
broken(text, n, at) = at > n / 2 ? text[1:at-1]."\n".lines(text[at+1:*], n) \
                                 : text[1:n]."\n".lines(text[n+1:*], n)
lines(text, n) = strlen(text) <= n ? text : (aside = strstrt(text[1:n+2], ' ('), \
  broken(text, n, aside > n / 2 ? aside : space_in(text, n + 1)))
letters(room) = most(8, int(room / letter))
across(text) = lines(text, letters(panel_width - 5))
upright(text) = lines(text, letters(plot_height + 2))
heading(text) = (longest_title = most(longest_title, strlen(text)), across(text))
lay_out = 'width = width_cm / em; entry = letter * longest_entry + 5; \
  fit = most(1, int(width / most(panels == 3 || panels > 6 ? 17 : 23, shared_key ? 0 : entry))); \
  rows = parts(panels, columns > 0 ? columns : fit); abreast = parts(panels, rows); \
  panel_width = width / abreast; plot_width = panel_width - 9; \
  key_columns = most(1, int((shared_key ? width : plot_width) / entry)); \
  key_height = 1.45 * parts(entries, key_columns) + 0.6; top = shared_key ? key_height : 0; \
  frame = 4.5 + 1.4 * parts(longest_title, letters(panel_width - 5)) + key_height - top \
          + (plot_width < most_names * (letter * longest_name + 0.6) ? 0.45 * longest_name : 0); \
  height = height_cm > 0 ? height_cm / em \
                         : top + rows * (frame + (rows > 3 ? 10.5 : most(13, least(24, 0.75 * plot_width)))); \
  panel_height = (height - top) / rows; plot_height = most(4, panel_height - frame)'

power(value) = floor(log10(value) + 1e-9)
# The smallest of 1, 2, 5, 10, 20, 25, 50, ... that is `rough` or more.
step_up(rough) = (ten = 10.0**power(rough), lead = rough / ten, \
  ten * (lead < 1.001 ? 1 : lead <= 2 ? 2 : lead <= 2.5 && ten > 1 ? 2.5 : lead <= 5 ? 5 : 10))
multiples(step) = floor(high / step + 1e-9) - ceil(low / step - 1e-9) + 1
at_least(n, step) = multiples(step) >= n ? step : at_least(n, step_up(0.39 * step))
label_size(step) = (low < 0) + (far >= 1e6 || far < 1e-3 ? 5 + (far < 1) + power(far) - power(step) \
                                : most(1, 1 + power(far)) + (step < 1 ? 1 - power(step) : 0))
spacing(size) = axis eq 'y' ? 1.9 : 0.65 * size + 1
even_step(span) = at_least(axis eq 'y' ? 3 : 2, \
  step_up(span * most(0.11, spacing(label_size(step_up(span / 6))) / room)))
# The two ticks that an x axis must have may need more than one step between them.
steps_apart(step) = axis eq 'y' ? 1 : least(multiples(step) - 1, \
  parts(spacing(label_size(step)), room * step / (is_log ? high * log(high / low) : high - low)))
even_ticks(step) = sprintf('set %stics nolog autofreq; set %stics %s%g format "%%.%dh"', axis, axis, \
  steps_apart(step) > 1 ? sprintf('%.15g, ', step * ceil(low / step - 1e-9)) : '', \
  step * most(1, steps_apart(step)), most(6, 2 + power(far) - power(step)))
log_label(m, e) = plain ? sprintf('%g', m * 10.0**e) : (m > 1 ? m.'×' : '').'10^{'.e.'}'
# Where a short x axis has room for only one tick in a decade, the first is at its start.
first_digit(value) = least(9, ceil(value / 10.0**power(value)))
log_ticks(decade) = (plain = low > 1e-4 && high < 1e5, short = high < 100 * low, \
  need = spacing(plain ? most(1 + power(high), 2 - power(low)) : 5), \
  factors = 0.3 * decade >= need ? '1 2 5' : 0.47 * decade >= need || short && axis eq 'y' ? '1 3' \
          : short ? ''.first_digit(low) : '1', \
  stride = short ? 1 : axis eq 'x' ? parts(need, decade) \
         : least(parts(need, decade), most(1, power(high / low) / 2)), \
  sprintf('set %stics (); set for [e = %d:%d:%d] for [m in factors] %stics add (log_label(m, e) m * 10.0**e)', \
          axis, axis eq 'x' && stride > 1 ? -power(1 / low) : stride * floor(1.0 * power(low) / stride), \
          power(high), stride, axis))
array ends[6 * panels]
take(name) = (axis = name, at = 6 * panel - (axis eq 'x' ? 5 : 2), \
  low = least(ends[at], ends[at+1]), high = most(ends[at], ends[at+1]), far = most(-low, high), \
  is_log = ends[at+2], room = axis eq 'x' ? most(4, plot_width) : plot_height)
ticks(name) = pass == 0 ? '' : (take(name), !is_log ? even_ticks(even_step(high - low)) \
  : high < 8 * low ? even_ticks(even_step(high * log(high / low))) : log_ticks(room / log10(high / low)))
whole_ticks(name) = pass == 0 ? '' : (take(name), even_ticks(most(1, even_step(high - low))))
# As many of an array's names as there is room for.
named_ticks(name, names) = pass == 0 ? '' : (take(name), gap = room / (high - low), \
  slant = axis eq 'x' && gap < letter * longest_name + 0.6, \
  sprintf('set %stics () noenhanced %s; set for [i = 1:|%s|:%d] %stics add (%s[i] i - 1)', axis, \
          slant ? 'right rotate by 45 offset 0,0' : '', names, parts(slant ? 2.2 : 1.4, gap), axis, names))

begin_panel = 'panel = panel + 1; unset logscale; unset label; unset arrow; unset tics; \
  set xtics out nomirror norotate center autofreq enhanced scale 0.5,0 offset 0,lift; \
  set ytics out nomirror right autofreq enhanced scale 0.5,0 offset 0.4,0; \
  set size (panel_width + 0.5) / width, panel_height / height; \
  set origin (panel - 1) % abreast / real(abreast), (rows - 1 - (panel - 1) / abreast) * panel_height / height'
# gnuplot does not tell whether an axis is logarithmic, but such an axis leaves -1 out.
$probe << END
1 1
2 2
-1 1
1 -1
END
note_ranges = 'at = 6 * panel; \
  ends[at-5] = GPVAL_X_MIN; ends[at-4] = GPVAL_X_MAX; ends[at-2] = GPVAL_Y_MIN; ends[at-1] = GPVAL_Y_MAX; \
  set autoscale; plot $probe notitle; ends[at-3] = GPVAL_X_MIN > 0; ends[at] = GPVAL_Y_MIN > 0'
)gp";

}  // namespace ndevm::analysis
