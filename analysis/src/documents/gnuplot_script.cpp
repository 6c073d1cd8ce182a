#include "documents/gnuplot_script.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <iterator>

#include "documents/axis_range.hpp"
#include "documents/escape.hpp"
#include "runs/run.hpp"

namespace ndevm::analysis {
namespace {

constexpr double kPointsPerCm = 72 / 2.54;
// Sizes below are in units of the font size. A character is at most about this wide on average.
constexpr double kCharacterWidth = 0.62;
constexpr double kKeyRow = 1.5;
constexpr double kKeySample = 3.2;
constexpr double kLeftMargin = 5.6, kRightMargin = 1.6, kTopMargin = 2.2, kBottomMargin = 3.8;

// The colours of Okabe and Ito, which colour-blind readers can tell apart, then four more.
constexpr std::array<unsigned, 11> kColours = {0x0072b2, 0xe69f00, 0x009e73, 0xcc79a7,
                                               0xd55e00, 0x56b4e9, 0x555555, 0x882255,
                                               0x999933, 0x332288, 0xaa4499};
// Lines differ in dashes and sparse dots in shape, so that a print in grey can be read too.
constexpr std::array<const char*, 4> kDashes = {"solid", "(6,3)", "(1.5,3)", "(8,3,1.5,3)"};
constexpr std::array<int, 5> kDotShapes = {7, 5, 9, 13, 11};

unsigned darker(unsigned colour) { return (colour >> 1 & 0x7f7f7f) + (colour >> 4 & 0x0f0f0f); }
unsigned lighter(unsigned colour) { return colour + (~colour >> 2 & 0x3f3f3f); }

class ScriptWriter {
 public:
  ScriptWriter(const Figure& figure, const FigureStyle& style)
      : figure_(figure), style_(style), width_(style.width_cm * kPointsPerCm / style.font_size) {
    for (const Panel& panel : figure.panels) {
      for (const Trace& trace : panel.traces) rank_in(names_, trace.name);
    }
    const std::size_t count = figure.panels.size();
    columns_ = std::clamp<std::size_t>(static_cast<std::size_t>(width_ / 17), 1, count);
    // Only a set of three is worth the narrowest panels, to stay in one row.
    if (columns_ > 2 && count != 3) columns_ = (2 * columns_ + 2) / 3;
    panel_width_ = width_ / static_cast<double>(columns_);
    panel_height_ = std::clamp(0.75 * panel_width_, 19.0, 28.0);
    const std::size_t rows = (count + columns_ - 1) / columns_;
    lay_out_key();
    height_ = key_height_ + static_cast<double>(rows) * panel_height_;
  }

  GnuplotInput write() {
    const double em = style_.font_size;
    line("# Run \"gnuplot {0}.gp\" beside {0}.dat to draw {0}.svg and {0}.pdf.", figure_.name);
    line("set encoding utf8");
    line("data = '{}.dat'", figure_.name);
    line("do for [pass = 1:2] {{");
    // The two terminals measure text, lines and dots in units of their own.
    line("if (pass == 1) {{");
    line(
        "  set terminal svg size {:.0f},{:.0f} font 'sans-serif,{:g}' noenhanced rounded "
        "background 'white'",
        width_ * em, height_ * em, em);
    line("  set output '{}.svg'; dot = 1; pen = 1; lift = 0.5", figure_.name);
    line("}} else {{");
    line(
        "  set terminal pdfcairo size {:.2f}cm,{:.2f}cm font 'sans,{:g}' fontscale 0.75 dl 2 "
        "noenhanced rounded",
        style_.width_cm, height_ * em / kPointsPerCm, em);
    line("  set output '{}.pdf'; dot = {:.3f}; pen = 2; lift = 0.2", figure_.name, 0.125 * em);
    line("}}");
    line("set multiplot");
    line("unset key; set border 3 lw 0.6*pen; set tics out nomirror scale 0.5,0");
    line("set grid back lt 1 lc rgb '#e4e4e4' dt solid lw 0.4*pen");
    write_key();
    for (std::size_t at = 0; at < figure_.panels.size(); ++at) write_panel(at);
    line("unset multiplot; unset output");
    line("}}");
    return {script_, data_};
  }

 private:
  template <class... Arguments>
  void line(fmt::format_string<Arguments...> format, Arguments&&... arguments) {
    script_ += fmt::format(format, std::forward<Arguments>(arguments)...) + '\n';
  }

  std::string screen(double across, double down) const {
    return fmt::format("screen {:.4f},{:.4f}", across / width_, 1 - down / height_);
  }

  static std::string fitted(const std::string& text, double room) {
    return shortened(text, static_cast<std::size_t>(std::max(4.0, room / kCharacterWidth)));
  }

  void lay_out_key() {
    Spot next{kLeftMargin, kKeyRow * 0.7};
    for (const std::string& name : names_) {
      const std::string text = fitted(name, width_ - kLeftMargin - kKeySample);
      const double width = kKeySample + kCharacterWidth * static_cast<double>(text_width(text));
      if (next.x > kLeftMargin && next.x + width > width_) next = {kLeftMargin, next.y + kKeyRow};
      key_.emplace_back(text, next);
      next.x += width + 1.4;
    }
    key_height_ = next.y + kKeyRow / 2;
  }

  static std::string line_style(std::size_t rank) {
    return fmt::format("lc rgb '#{:06x}' dt {} lw 1.1*pen",
                       darker(kColours[rank % kColours.size()]), kDashes[rank % kDashes.size()]);
  }

  // Dense clouds get small round dots; sparse ones larger dots with a shape.
  std::string dot_style(std::size_t rank, bool in_key) const {
    std::size_t most = 0;
    for (const Panel& panel : figure_.panels) {
      for (const Trace& trace : panel.traces) most = std::max(most, trace.dots.size());
    }
    const bool dense = most > 60;
    const unsigned colour = kColours[rank % kColours.size()];
    const double size = in_key ? 0.7 : !dense ? 0.55 : most > 300 ? 0.2 : 0.3;
    return fmt::format("pt {} ps {}*dot lc rgb '#{:06x}'",
                       dense ? 7 : kDotShapes[rank % kDotShapes.size()], size,
                       dense ? lighter(colour) : colour);
  }

  // One key for all panels, placed by hand: gnuplot's belongs to a panel and covers its dots.
  void write_key() {
    const bool has_lines = std::ranges::any_of(
        figure_.panels[0].traces, [](const Trace& trace) { return !trace.line.empty(); });
    for (std::size_t rank = 0; rank < key_.size(); ++rank) {
      const auto& [text, at] = key_[rank];
      if (has_lines) {
        line("set arrow from {} to {} nohead {}", screen(at.x, at.y), screen(at.x + 2.6, at.y),
             line_style(rank));
      }
      line("set label '' at {} point {} front", screen(at.x + (has_lines ? 1.3 : 2.3), at.y),
           dot_style(rank, true));
      line("set label {} at {} left", gnuplot_string(text), screen(at.x + kKeySample, at.y));
    }
  }

  void write_axis(char name, const Panel& panel, double Spot::*coordinate, int most_tics) {
    const Axis& axis = name == 'x' ? panel.x : panel.y;
    std::vector<double> values;
    for (const Trace& trace : panel.traces) {
      for (const Spot& dot : trace.dots) values.push_back(dot.*coordinate);
    }
    if (name == 'y' && panel.level) values.push_back(*panel.level);
    const auto [low, high] = std::ranges::minmax(values);
    const AxisRange range = axis_range(axis, low, high, most_tics);
    std::vector<std::string> tics;
    tics.reserve(range.tics.size());
    for (const double tic : range.tics) {
      const std::string text =
          axis.names.empty() ? tic_text(tic) : axis.names[static_cast<std::size_t>(tic)];
      tics.push_back(fmt::format("{} {:g}", gnuplot_string(text), tic));
    }
    line("unset logscale {0}; set {0}range [{1:g}:{2:g}]", name, range.low, range.high);
    if (axis.log) line("set logscale {}", name);
    line("set {}tics ({}) offset {}", name, fmt::join(tics, ", "),
         name == 'x' ? "0,lift" : "0.4,0");
  }

  std::size_t add_block(const Panel& panel, const Trace& trace, const std::vector<Spot>& spots) {
    data_ += one_line(fmt::format("# {}, {}, {}: {}; {}", panel.title, trace.name,
                                  &spots == &trace.dots ? "dots" : "line", panel.x.label,
                                  panel.y.label));
    for (const Spot& spot : spots) {
      fmt::format_to(std::back_inserter(data_), "\n{:.7g} {:.4g}", spot.x, spot.y);
    }
    data_ += "\n\n\n";
    return blocks_++;
  }

  void write_panel(std::size_t at) {
    const Panel& panel = figure_.panels[at];
    const std::size_t row = at / columns_;
    const double corner_x = static_cast<double>(at % columns_) * panel_width_;
    const double corner_y = key_height_ + static_cast<double>(row) * panel_height_;
    const double left = corner_x + kLeftMargin, right = corner_x + panel_width_ - kRightMargin;
    const double top = corner_y + kTopMargin, bottom = corner_y + panel_height_ - kBottomMargin;
    line("set lmargin at screen {:.4f}; set rmargin at screen {:.4f}", left / width_,
         right / width_);
    line("set tmargin at screen {:.4f}; set bmargin at screen {:.4f}", 1 - top / height_,
         1 - bottom / height_);
    write_title(panel.title, corner_x, top);
    line("set label {} at {} center", gnuplot_string(fitted(panel.x.label, panel_width_)),
         screen(std::min((left + right) / 2, corner_x + panel_width_ * 0.58), bottom + 2.8));
    line("set label {} at {} center rotate by 90",
         gnuplot_string(fitted(panel.y.label, panel_height_ - 2)),
         screen(corner_x + 0.9, (top + bottom) / 2));
    const double tic_room = panel.x.log ? 3.4 : 2.6;  // Logarithmic tics are spaced unevenly.
    write_axis('x', panel, &Spot::x, std::clamp(static_cast<int>((right - left) / tic_room), 3, 6));
    write_axis('y', panel, &Spot::y, 6);

    std::array<std::vector<std::string>, 4> layers;
    std::vector<std::string> lines;
    for (const Trace& trace : panel.traces) {
      const std::size_t rank = rank_in(names_, trace.name);
      const std::size_t block = add_block(panel, trace, trace.dots);
      // A cloud is drawn in layers, in turn with the others, so that none buries the rest.
      const std::size_t parts = trace.dots.size() > 100 ? layers.size() : 1;
      for (std::size_t part = 0; part < parts; ++part) {
        layers[layers.size() - parts + part].push_back(
            fmt::format("data index {} every {}::{} with points {} notitle", block, parts, part,
                        dot_style(rank, false)));
      }
      if (trace.line.empty()) continue;
      lines.push_back(fmt::format("data index {} with lines {} notitle",
                                  add_block(panel, trace, trace.line), line_style(rank)));
    }
    if (panel.level) {
      lines.push_back(
          fmt::format("{:g} with lines lc rgb 'black' lw 0.6*pen notitle", *panel.level));
    }
    std::vector<std::string> parts;
    for (const auto& layer : layers) parts.insert(parts.end(), layer.begin(), layer.end());
    parts.insert(parts.end(), lines.begin(), lines.end());
    for (const double mark : panel.marks) {
      line("set label {} at {:g},graph 1 right rotate by 90 offset -0.9,0 tc rgb '#d55e00'",
           gnuplot_string(panel.x.names.at(static_cast<std::size_t>(mark))), mark);
      line("set arrow from {0:g},graph 0 to {0:g},graph 1 nohead lc rgb '#d55e00' lw 0.8*pen",
           mark);
    }
    line("plot {}", fmt::join(parts, ", \\\n  "));
    line("unset label; unset arrow");
  }

  // A title too long for its panel is set smaller before it is cut.
  void write_title(const std::string& title, double corner_x, double top) {
    const double room = panel_width_ - 0.6;
    const double width = kCharacterWidth * static_cast<double>(text_width(title));
    const double scale = std::clamp(room / std::max(width, 1.0), 0.7, 1.0);
    const double half = std::min(width * scale, room) / 2;
    const double middle = (panel_width_ + kLeftMargin - kRightMargin) / 2;
    line("set label {} at {} center font ',{:.3g}'",
         gnuplot_string(fitted(title, room / scale + 0.1)),
         screen(corner_x + std::min(middle, panel_width_ - half), top - 1),
         scale * style_.font_size);
  }

  const Figure& figure_;
  FigureStyle style_;
  double width_;
  double height_ = 0;
  double panel_width_ = 0;
  double panel_height_ = 0;
  double key_height_ = 0;
  std::size_t columns_ = 1;
  std::size_t blocks_ = 0;
  std::vector<std::string> names_;
  std::vector<std::pair<std::string, Spot>> key_;
  std::string script_;
  std::string data_;
};

}  // namespace

GnuplotInput gnuplot_input(const Figure& figure, const FigureStyle& style) {
  return ScriptWriter(figure, style).write();
}

}  // namespace ndevm::analysis
