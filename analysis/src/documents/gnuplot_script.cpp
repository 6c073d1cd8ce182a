#include "documents/gnuplot_script.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <iterator>

#include "documents/axis_range.hpp"
#include "documents/equation.hpp"
#include "documents/escape.hpp"
#include "documents/gnuplot_library.hpp"
#include "documents/table.hpp"

namespace ndevm::analysis {
namespace {

constexpr double kPointsPerCm = 72 / 2.54;
// In characters. Titles are wrapped, and the names at ticks slanted.
constexpr std::size_t kLongestTitle = 120, kLongestTick = 24;

// The colours of Okabe and Ito, which colour-blind readers can tell apart, then four more.
constexpr std::array<unsigned, 11> kColours = {0x0072b2, 0xe69f00, 0x009e73, 0xcc79a7,
                                               0xd55e00, 0x56b4e9, 0x555555, 0x882255,
                                               0x999933, 0x332288, 0xaa4499};
// Lines differ in dashes and dots in shape, so that a print in grey can be read too.
constexpr std::array<const char*, 4> kDashes = {"solid", "(6,3)", "(1.5,3)", "(8,3,1.5,3)"};
// Disc, square, diamond, cross and plus. There is no triangle: in a PDF, gnuplot takes a fixed
// amount off its height, which presses a small one flat.
constexpr std::array<int, 5> kDotShapes = {7, 5, 13, 2, 1};

unsigned colour_of(const Trace& trace) {
  return trace.colour.value_or(kColours[trace.look % kColours.size()]) & 0xffffff;
}

// Or a trendline would be lost in its own cloud.
unsigned darker(unsigned colour) { return (colour >> 1 & 0x7f7f7f) + (colour >> 4 & 0x0f0f0f); }

std::string line_style(const Trace& trace, unsigned colour) {
  return fmt::format("lc rgb '#{:06x}' dt {} lw 1.1*pen", colour,
                     kDashes[trace.look % kDashes.size()]);
}

std::string dot_style(const Trace& trace, double size) {
  const int shape = kDotShapes[trace.look % kDotShapes.size()];
  const bool is_stroked = shape <= 2;  // It has less ink than a filled one of its size.
  return fmt::format("pt {} ps {:g}*dot", shape, is_stroked ? 1.3 * size : size);
}

double dot_size(const Panel& panel) {
  std::size_t most = 0;
  for (const Trace& trace : panel.traces) most = std::max(most, trace.dots.size());
  return most > 300 ? 0.2 : most > 60 ? 0.3 : 0.55;
}

// Names of a sweep differ at their ends, so it is the middle that goes.
std::string abridged(const std::string& text, std::size_t width) {
  const std::vector<std::string_view> characters = characters_of(text);
  if (characters.size() <= width) return text;
  return shortened(text, width - width / 2) +
         fmt::to_string(fmt::join(characters.end() - static_cast<std::ptrdiff_t>(width / 2),
                                  characters.end(), ""));
}

std::string enhanced_equation(const Equation& equation) {
  const auto parts = equation_text(equation_cell("y", equation.a, equation.b));
  if (!parts) return "";
  return fmt::format("{} = {}{} x^{{{}}}", escape_enhanced(equation.symbol), parts->factor,
                     parts->power_of_ten.empty() ? "" : "×10^{" + parts->power_of_ten + "}",
                     parts->exponent);
}

struct KeyEntry {
  const Trace* trace;
  bool dots;
  bool line;
};

void add_entries(const Panel& panel, std::vector<KeyEntry>& entries) {
  for (const Trace& trace : panel.traces) {
    if (trace.name.empty() && !trace.equation) continue;
    auto entry = std::ranges::find_if(entries, [&](const KeyEntry& other) {
      return other.trace->name == trace.name && other.trace->look == trace.look &&
             other.trace->colour == trace.colour && !other.trace->equation && !trace.equation;
    });
    if (entry == entries.end()) entry = entries.insert(entry, {&trace, false, false});
    entry->dots = entry->dots || !trace.dots.empty();
    entry->line = entry->line || !trace.line.empty();
  }
}

class ScriptWriter {
 public:
  ScriptWriter(const Figure& figure, const FigureStyle& style)
      : figure_(figure),
        style_{figure.width_cm.value_or(style.width_cm), figure.font_size.value_or(style.font_size),
               style.font} {
    // An equation belongs to its panel.
    shares_key_ = figure.panels.size() > 1;
    for (const Panel& panel : figure.panels) {
      for (const Trace& trace : panel.traces) shares_key_ = shares_key_ && !trace.equation;
    }
    keys_.resize(shares_key_ ? 1 : figure.panels.size());
    for (std::size_t at = 0; at < figure.panels.size(); ++at) {
      add_entries(figure.panels[at], keys_[shares_key_ ? 0 : at]);
    }
  }

  GnuplotInput write() {
    write_settings();
    script_ += kGnuplotLibrary;
    begin_passes();
    if (shares_key_ && !keys_[0].empty()) write_shared_key();
    line("set border 3 lw 0.6*pen; set grid back lt 1 lc rgb '#e4e4e4' dt solid lw 0.4*pen");
    line("{}", shares_key_ ? "unset key" : "set key tmargin center");
    for (std::size_t at = 0; at < figure_.panels.size(); ++at) write_panel(at);
    line("\nunset multiplot; unset output\n}}");
    return {script_, data_};
  }

 private:
  template <class... Arguments>
  void line(fmt::format_string<Arguments...> format, Arguments&&... arguments) {
    script_ += fmt::format(format, std::forward<Arguments>(arguments)...) + '\n';
  }

  void write_settings() {
    line("# Run \"gnuplot {0}.gp\" beside {0}.dat to draw {0}.svg and {0}.pdf.",
         one_line(figure_.name));
    line("# Change the sizes here, and each panel's titles, ranges and styles at the end.");
    line("width_cm = {:g}", style_.width_cm);
    line("height_cm = 0  # 0: as the panels need");
    line("font_size = {:g}", style_.font_size);
    line("font_name = {}", gnuplot_string(style_.font));
    line("columns = 0  # 0: as many as fit\n");
    line("set encoding utf8");
    line("file = {}; data = file.'.dat'", gnuplot_string(figure_.name));
    std::size_t entries = 0, most_names = 0, longest_name = 0;
    for (const auto& key : keys_) entries = std::max(entries, key.size());
    for (const Panel& panel : figure_.panels) {
      write_names(panel.x);
      write_names(panel.y);
      most_names = std::max(most_names, panel.x.names.size());
      for (const std::string& name : panel.x.names)
        longest_name = std::max(longest_name, text_width(name));
    }
    line("panels = {}; entries = {}; shared_key = {:d}; most_names = {}; longest_name = {}",
         std::max<std::size_t>(1, figure_.panels.size()), entries, shares_key_, most_names,
         std::min(longest_name, kLongestTick));
  }

  std::size_t names_index(const Axis& axis) const {
    return static_cast<std::size_t>(std::ranges::find(names_, axis.names) - names_.begin());
  }

  void write_names(const Axis& axis) {
    if (axis.names.empty() || names_index(axis) < names_.size()) return;
    names_.push_back(axis.names);
    // gnuplot 6 refuses a long list of initial values.
    line("array names{}[{}]", names_.size(), axis.names.size());
    for (std::size_t at = 0; at < axis.names.size(); ++at) {
      line("names{}[{}] = {}", names_.size(), at + 1,
           gnuplot_string(escape_format(abridged(axis.names[at], kLongestTick))));
    }
  }

  // The two terminals measure text, lines and dots in units of their own.
  void begin_passes() {
    script_ += R"gp(
do for [pass = 0:2] {
eval lay_out
if (pass < 2) {
  set terminal svg size width * font_size, height * font_size font sprintf('%s,%g', font_name, font_size) \
    enhanced rounded background 'white'
  set output file.'.svg'; dot = 1; pen = 1; lift = 0.5
} else {
  set terminal pdfcairo size width * em cm, height * em cm font sprintf('%s,%g', font_name, font_size) \
    fontscale 0.75 dl 2 enhanced rounded
  set output file.'.pdf'; dot = 0.125 * font_size; pen = 2; lift = 0.2
}
reset; set multiplot; set clip two; panel = 0
set key horizontal maxcols key_columns Left reverse samplen 2 spacing (pass < 2 ? 0.95 : 1.2)
)gp";
  }

  std::string key_entry(const KeyEntry& entry) const {
    const Trace& trace = *entry.trace;
    const std::string equation = trace.equation ? enhanced_equation(*trace.equation) : "";
    const double letters = (style_.width_cm * kPointsPerCm / style_.font_size - 5) / 0.62;
    const double room = std::clamp(letters - static_cast<double>(text_width(equation)), 12.0, 80.0);
    const std::string name = abridged(trace.name, static_cast<std::size_t>(room));
    const std::string text =
        equation.empty() ? name : escape_enhanced(name) + (name.empty() ? "" : ": ") + equation;
    return fmt::format(
        "keyentry with {} {} {} title legend({}){}", !entry.line ? "points" : "linespoints",
        entry.dots ? dot_style(trace, 0.7) : "pt -1", line_style(trace, colour_of(trace)),
        gnuplot_string(text), equation.empty() ? " noenhanced" : "");
  }

  void write_shared_key() {
    line("\n# The legend of all panels");
    line("set origin 0, 1 - top / height; set size 1, top / height; set margins 0, 0, 0, 0");
    line("unset border; unset tics; set key inside center center");
    std::vector<std::string> parts = {"2 notitle"};
    for (const KeyEntry& entry : keys_[0]) parts.push_back(key_entry(entry));
    line("plot [0:1] [0:1] {}", fmt::join(parts, ", \\\n  "));
    line("set margins -1, -1, -1, -1\n");
  }

  void write_axis(char name, const Axis& axis, const AxisRange& range) {
    line("set {}label {}({}) noenhanced offset {}", name, name == 'x' ? "across" : "upright",
         gnuplot_string(shortened(axis.label, kLongestTitle)),
         name == 'x' ? "0,1.5*lift" : "-0.3,0");
    line("set {}range [{:.10g}:{:.10g}]", name, range.low, range.high);
    if (axis.log) line("set logscale {}", name);
    if (axis.names.empty()) {
      line("eval {}('{}')", range.whole ? "whole_ticks" : "ticks", name);
    } else {
      line("eval named_ticks('{}', 'names{}')", name, names_index(axis) + 1);
    }
  }

  std::size_t add_block(const Panel& panel, const Trace& trace, const std::vector<Spot>& spots) {
    data_ += one_line(fmt::format("# {}, {}, {}: {}; {}", panel.title, trace.name,
                                  &spots == &trace.dots ? "dots" : "line", panel.x.label,
                                  panel.y.label));
    for (const Spot& spot : spots) {
      fmt::format_to(std::back_inserter(data_), "\n{:.7g} {:.6g}", spot.x, spot.y);
    }
    data_ += "\n\n\n";
    return blocks_++;
  }

  // A band needs a width, so at one x or over names, bars stand for it.
  std::string band_plot(const Panel& panel, const Trace& trace) {
    data_ += one_line(fmt::format("# {}, {}, band: {}; low and high {}", panel.title, trace.name,
                                  panel.x.label, panel.y.label));
    for (const auto& [x, low, high] : trace.band) {
      fmt::format_to(std::back_inserter(data_), "\n{:.7g} {:.6g} {:.6g}", x, low, high);
    }
    data_ += "\n\n\n";
    const bool as_bars = trace.band.size() == 1 || !panel.x.names.empty();
    return fmt::format(
        "data index {} using {} lc rgb '#{:06x}' notitle", blocks_++,
        as_bars ? "1:2:(0):($3-$2) with vectors heads size char 0.5,90 fixed dt solid lw 0.8*pen"
                : "1:2:3 with filledcurves fs transparent solid 0.22 noborder",
        colour_of(trace));
  }

  // Bands first, then dots, and lines over them. A cloud is drawn in layers, in turn with the
  // others, so that none buries the rest.
  std::vector<std::string> trace_plots(const Panel& panel) {
    constexpr std::size_t cloud_layers = 4;
    std::array<std::vector<std::string>, cloud_layers + 1> layers;
    const double size = dot_size(panel);
    std::vector<std::string> plots;
    for (const Trace& trace : panel.traces) {
      if (!trace.band.empty()) plots.push_back(band_plot(panel, trace));
      if (!trace.dots.empty()) {
        const std::size_t block = add_block(panel, trace, trace.dots);
        const std::size_t parts = trace.dots.size() > 100 ? cloud_layers : 1;
        for (std::size_t part = 0; part < parts; ++part) {
          layers[cloud_layers - parts + part].push_back(
              fmt::format("data index {}{} with points {} lc rgb '#{:06x}' notitle", block,
                          parts == 1 ? "" : fmt::format(" every {}::{}", parts, part),
                          dot_style(trace, size), colour_of(trace)));
        }
      }
      if (trace.line.empty()) continue;
      layers.back().push_back(fmt::format("data index {} with lines {} notitle",
                                          add_block(panel, trace, trace.line),
                                          line_style(trace, darker(colour_of(trace)))));
    }
    for (const auto& layer : layers) plots.insert(plots.end(), layer.begin(), layer.end());
    return plots;
  }

  void write_panel(std::size_t at) {
    const Panel& panel = figure_.panels[at];
    const PanelRanges ranges = panel_ranges(panel);
    line("\n# Panel {}", at + 1);
    line("eval begin_panel");
    line("set title heading({}) noenhanced offset 0,-lift",
         gnuplot_string(abridged(panel.title, kLongestTitle)));
    write_axis('x', panel.x, ranges.x);
    write_axis('y', panel.y, ranges.y);
    std::vector<std::string> plots = trace_plots(panel);
    if (panel.level) {
      plots.push_back(
          fmt::format("{:g} with lines lc rgb 'black' dt solid lw 0.6*pen notitle", *panel.level));
    }
    if (plots.empty()) plots.emplace_back("NaN notitle");
    if (!shares_key_) {
      for (const KeyEntry& entry : keys_[at]) plots.push_back(key_entry(entry));
    }
    line("plot {}", fmt::join(plots, ", \\\n  "));
    line("if (pass == 0) {{ eval note_ranges }}");
  }

  const Figure& figure_;
  FigureStyle style_;
  bool shares_key_ = false;
  std::vector<std::vector<KeyEntry>> keys_;  ///< One for each panel, unless they share it.
  std::vector<std::vector<std::string>> names_;
  std::size_t blocks_ = 0;
  std::string script_;
  std::string data_;
};

}  // namespace

GnuplotInput gnuplot_input(const Figure& figure, const FigureStyle& style) {
  return ScriptWriter(figure, style).write();
}

}  // namespace ndevm::analysis
