#include "documents/drawing.hpp"

#include <fmt/format.h>

#include <cstdio>
#include <sstream>

#include "documents/escape.hpp"
#include "ndevm/support/files.hpp"
#include "ndevm/support/run_to_end.hpp"
#include "ndevm/support/temporary_folder.hpp"
#include "ndevm/support/text.hpp"

namespace ndevm::analysis {
namespace {

// What went wrong; empty on success.
std::string run_gnuplot(const std::filesystem::path& folder, const std::string& script) {
  if (find_on_path("gnuplot").empty())
    return "cannot start gnuplot (Debian package gnuplot-nox): it is not on the PATH";
  const Completion done =
      run_to_end({.words = {"gnuplot", "--default-settings", script}, .folder = folder});
  return done.ok() ? "" : "gnuplot failed: it " + one_line(done.explanation());
}

std::string_view between(std::string_view text, std::string_view open, char close) {
  const std::size_t start = text.find(open);
  if (start == std::string_view::npos) return {};
  text.remove_prefix(start + open.size());
  return text.substr(0, text.find(close));
}

// gnuplot spends a hundred bytes on a dot. As a marker on a shared path, it takes twelve.
class DotRun {
 public:
  /// False if `line` is not a dot in the expected form.
  bool take(const std::string& line, std::string& svg) {
    int shape = 0;
    double x = 0, y = 0, scale = 0;
    const bool is_dot =
        std::sscanf(line.c_str(),
                    " <use xlink:href='#gpPt%d' transform='translate(%lf,%lf) scale(%lf", &shape,
                    &x, &y, &scale) == 4 &&
        line.ends_with("'/>");
    const std::string marker =
        is_dot ? fmt::format("<use xlink:href='#gpPt{}' transform='scale({:g})' color='{}'/>",
                             shape, scale, between(line, "color='", '\''))
               : "";
    if (marker != marker_) finish(svg);
    marker_ = marker;
    if (!is_dot) return false;
    lines_ += line + '\n';
    places_ += fmt::format(" {:.1f} {:.1f}", x, y);
    return true;
  }

 private:
  void finish(std::string& svg) {
    constexpr std::size_t worth_a_marker = 1000;
    if (lines_.size() < worth_a_marker) {
      svg += lines_;
    } else {
      svg += fmt::format(
          "<marker id='dot{0}' markerUnits='userSpaceOnUse' overflow='visible'>{1}</marker>\n"
          "<path fill='none' stroke='none' marker-start='url(#dot{0})' marker-mid='url(#dot{0})' "
          "marker-end='url(#dot{0})' d='M{2}'/>\n",
          ++markers_, marker_, places_);
    }
    lines_.clear();
    places_.clear();
  }

  std::string marker_;
  std::string lines_;
  std::string places_;
  std::size_t markers_ = 0;
};

std::string compact_svg(std::string_view svg, double width_cm) {
  std::string result;
  DotRun dots;
  while (!svg.empty()) {
    std::string text(svg.substr(0, svg.find('\n')));
    svg.remove_prefix(std::min(svg.size(), text.size() + 1));
    if (dots.take(text, result)) continue;
    // gnuplot leaves > as it is, but XML forbids this one sequence in text.
    for (std::size_t at; (at = text.find("]]>")) != std::string::npos;) {
      text.replace(at + 2, 1, "&gt;");
    }
    // The strokes of a plus and a cross shrink with the dot, and would be too faint to see.
    if (text.find("<path id='gpPt0'") != std::string::npos ||
        text.find("<path id='gpPt1'") != std::string::npos) {
      text.insert(text.find(" id="), " style='stroke-width:0.55'");
    }
    if (text.starts_with(" width=") && text.find("height=") != std::string::npos) {
      // Its units are points, where a reader would assume pixels.
      text = fmt::format(" width=\"{:g}cm\" height=\"{}pt\"", width_cm,
                         between(text, "height=\"", '"'));
    }
    if (!text.empty()) result += text + '\n';
  }
  return result;
}

}  // namespace

std::string font_problem(const std::string& family) {
  // gnuplot reads a size after a comma and a style after a colon, and puts the rest into an SVG as
  // is.
  if (family != one_line(family) || family.find_first_of(",:<>&\"'\\") != std::string::npos) {
    return excerpt(family) + " is not the name of a font's family alone, such as \"DejaVu Serif\"";
  }
  if (family == "sans-serif" || family == "serif" || family == "monospace") return "";
  if (find_on_path("fc-list").empty())
    return "choosing a font needs fc-list (Debian package fontconfig) on the PATH";
  const Completion done =
      run_to_end({.words = {"fc-list", "--format", "%{[]family{%{family}\n}}"}});
  if (!done.ok()) return "fc-list failed: it " + one_line(done.explanation());
  std::istringstream lines(done.out);
  for (std::string name; std::getline(lines, name);) {
    if (lower_case(name) == lower_case(family)) return "";
  }
  return fmt::format("the font {} is not installed; \"fc-list : family\" names those that are",
                     excerpt(family));
}

Drawing draw_figure(const Figure& figure, const FigureStyle& style) {
  const GnuplotInput input = gnuplot_input(figure, style);
  const std::string& name = figure.name;
  Drawing drawing{.files = {{name + ".gp", input.script}, {name + ".dat", input.data}}};
  // gnuplot writes in place, so it works here and only finished files reach the user's folder.
  const TemporaryFolder scratch;
  for (const auto& [file, content] : drawing.files) {
    write_scratch_file(scratch.path() / file, content);
  }
  drawing.problem = run_gnuplot(scratch.path(), "./" + name + ".gp");
  if (!drawing.problem.empty()) return drawing;
  drawing.svg = compact_svg(read_file(scratch.path() / (name + ".svg")),
                            figure.width_cm.value_or(style.width_cm));
  drawing.files[name + ".svg"] = drawing.svg;
  drawing.files[name + ".pdf"] = read_file(scratch.path() / (name + ".pdf"));
  return drawing;
}

}  // namespace ndevm::analysis
