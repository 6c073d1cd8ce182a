#include "documents/drawing.hpp"

#include <fmt/format.h>

#include <set>

#include "documents/axis_range.hpp"
#include "documents/escape.hpp"
#include "run_fixture.hpp"

namespace ndevm::analysis {
namespace {

using testing::Contains;
using testing::IsSupersetOf;

// The text of each <text> element, with a ^ where an exponent begins.
std::vector<std::string> texts_in(const std::string& svg) {
  std::vector<std::string> texts;
  for (std::size_t at = svg.find("<text"); at != std::string::npos; at = svg.find("<text", at)) {
    std::string& text = texts.emplace_back();
    while (svg.compare(at, 7, "</text>") != 0) {
      const std::size_t tag_end = svg.find('>', at);
      if (svg.substr(at, tag_end - at).find("dy=\"-") != std::string::npos) text += '^';
      at = svg.find('<', tag_end);
      text += svg.substr(tag_end + 1, at - tag_end - 1);
    }
    const std::string invisible = "\u200b";
    if (const auto in = text.find(invisible); in != std::string::npos)
      text.erase(in, invisible.size());
  }
  return texts;
}

// Its x axis has a name, so that every number in it is a tick of y.
Figure figure_from(double low, double high, bool log) {
  return {
      "f", "", {{"Title", {"X", false, {"here"}}, {"Y", log}, {{"trace", {{0, low}, {0, high}}}}}}};
}

std::vector<double> ticks_in(const std::string& svg) {
  std::vector<double> ticks;
  for (std::string text : texts_in(svg)) {
    if (text.starts_with("10^")) text.replace(0, 3, "1e");
    for (const std::string times : {"×10^", "x10^"}) {
      if (const auto at = text.find(times); at != std::string::npos)
        text.replace(at, times.size(), "e");
    }
    if (text.find_first_of("-0123456789") == 0) ticks.push_back(std::stod(text));
  }
  return ticks;
}

class Drawings : public RunFixture {
 protected:
  std::string drawn(const Figure& figure) const {
    const Drawing drawing = draw_figure(figure, {});
    for (const auto& [name, content] : drawing.files) write_file(path(name), content);
    EXPECT_EQ(drawing.problem, "");
    return drawing.svg;
  }

  /// Replaces the script's line that begins with `start`, and runs it as a user would.
  std::string edited(const std::string& start, const std::string& line) const {
    std::string script = read("f.gp");
    const std::size_t at = script.find('\n' + start) + 1;
    EXPECT_NE(at, 0U);
    write_file(path("f.gp"), script.replace(at, script.find('\n', at) - at, line));
    EXPECT_EQ(
        std::system(fmt::format("cd '{}' && gnuplot -d f.gp 2>log", path("").string()).c_str()), 0);
    EXPECT_EQ(read("log"), "");
    return read("f.svg");
  }
};

TEST_F(Drawings, AnyRangeHasSeveralDistinctTicksWithinIt) {
  Noise noise(1);
  for (int trial = 0; trial < 24; ++trial) {
    const bool log = trial % 3 != 0;
    const double low = (trial % 6 == 0 ? -1 : 1) * std::pow(10, 4 * noise.normal());
    const double high = low + std::abs(low) * std::pow(10, trial / 2.0 - 6);
    Figure figure = figure_from(low, high, log);
    figure.panels[0].y.low = low;
    figure.panels[0].y.high = high;
    const std::vector<double> ticks = ticks_in(drawn(figure));
    SCOPED_TRACE(fmt::format("{} to {}, log {}", low, high, log));
    EXPECT_THAT(ticks.size(), testing::AllOf(testing::Ge(3), testing::Le(16)));
    EXPECT_EQ(std::set(ticks.begin(), ticks.end()).size(), ticks.size());
    EXPECT_THAT(ticks, testing::Each(testing::DoubleNear((low + high) / 2, 0.501 * (high - low))));
  }
}

TEST_F(Drawings, TickLabelsAlongANarrowAxisKeepApart) {
  Noise noise(2);
  for (int trial = 0; trial < 24; ++trial) {
    const double low = std::pow(10, 4 * noise.normal());
    const double high = low * std::pow(10, std::pow(10, 2 * noise.uniform() - 1));
    SCOPED_TRACE(fmt::format("{} to {}", low, high));
    Figure figure{
        "f",
        "",
        {{"", {"X", trial % 4 != 0}, {"Y", false, {"here"}}, {{"trace", {{low, 0}, {high, 0}}}}}},
        5.7};
    const std::string svg = drawn(figure);
    double end = 0;
    std::size_t ticks = 0;
    std::size_t at = 0;
    for (const std::string& text : texts_in(svg)) {
      at = svg.find("<text", at + 1);
      if (text.find_first_of("0123456789") != 0) continue;
      const double middle = std::stod(svg.substr(svg.rfind("translate(", at) + 10, 12));
      // A digit of DejaVu Sans is 0.64 of the font's size wide.
      const double half =
          0.32 * 9 * static_cast<double>(text_width(text) - std::ranges::count(text, '^'));
      EXPECT_GT(middle - half, end) << text;
      end = middle + half;
      ++ticks;
    }
    EXPECT_GE(ticks, 2);
  }
}

TEST_F(Drawings, TicksFollowAnEditedRangeOrScale) {
  drawn(figure_from(0.98, 1.03, true));
  EXPECT_THAT(ticks_in(read("f.svg")), IsSupersetOf({0.98, 1.0, 1.02}));
  EXPECT_THAT(ticks_in(edited("set yrange", "set yrange [1:1000]")), IsSupersetOf({2, 10, 500}));
  EXPECT_THAT(ticks_in(edited("set logscale y", "")), IsSupersetOf({400, 600, 800}));
}

TEST_F(Drawings, AnEditedSizeOrTitleIsLaidOutAgain) {
  Figure figure = figure_from(1, 2, false);
  figure.panels.resize(3, figure.panels[0]);
  drawn(figure);
  EXPECT_THAT(edited("width_cm", "width_cm = 8"), HasSubstr("viewBox=\"0 0 226 "));
  EXPECT_THAT(
      texts_in(edited("set title",
                      "set title heading('A title that is much too long for so narrow a panel')")),
      IsSupersetOf({"A title that is much too long", "for so narrow a panel"}));
}

TEST_F(Drawings, UsersTextStaysText) {
  for (const std::string text :
       {"50%faster %s", "'a_b^c' `x` @y {/z} ~w", "\"\\U+221E\\n\\", "é'\\101\"#;"}) {
    Figure figure{"f", "", {{"t" + text, {"x" + text, false, {text}}, {"y" + text}}}};
    figure.panels[0].traces = {
        {"k" + text, {{0, 1}}},
        {.name = text, .dots = {{0, 2}}, .equation = Equation{"t", 484.02, 1.4313}}};
    EXPECT_THAT(texts_in(drawn(figure)), IsSupersetOf({text, "t" + text, "x" + text, "y" + text,
                                                       "k" + text, text + ": t = 484.0 x^1.4313"}));
  }
}

TEST_F(Drawings, ALookDependsOnNothingButItsNumberAndColour) {
  Figure figure = figure_from(1, 2, false);
  Trace& trace = figure.panels[0].traces[0];
  trace.look = 2;
  for (const int dots : {2, 500}) {
    trace.dots.resize(dots, {0, 1});
    const std::string svg = drawn(figure);
    EXPECT_THAT(read("f.gp"), testing::ContainsRegex("index 0[^\n]* pt 13 [^\n]*#009e73"));
    EXPECT_EQ(svg.find("<marker") != std::string::npos, dots == 500);
  }
  trace.colour = 0x123456;
  drawn(figure);
  EXPECT_THAT(read("f.gp"), testing::AllOf(HasSubstr("#123456"), Not(HasSubstr("#009e73"))));
}

TEST_F(Drawings, AFiguresOwnSizeComesBeforeTheReports) {
  Figure figure = figure_from(1, 2, false);
  figure.width_cm = 8;
  figure.font_size = 7;
  EXPECT_THAT(drawn(figure),
              testing::AllOf(HasSubstr("width=\"8cm\""), HasSubstr("font-size=\"7.00\"")));
}

TEST_F(Drawings, ManyNamesAreThinnedToThoseThatFit) {
  Figure figure = figure_from(1, 2, false);
  while (figure.panels[0].x.names.size() < 500) figure.panels[0].x.names.emplace_back("here");
  EXPECT_THAT(texts_in(drawn(figure)),
              Contains("here").Times(testing::AllOf(testing::Gt(10), testing::Lt(25))));
}

TEST_F(Drawings, PanelsShareOneLegend) {
  Figure figure = figure_from(1, 2, false);
  figure.panels.resize(12, figure.panels[0]);
  EXPECT_THAT(texts_in(drawn(figure)), Contains("trace").Times(1));
}

TEST(PanelRange, AChosenEndStaysAndTheOthersCoverWhatIsShown) {
  Panel panel{.x = {.high = 10}, .traces = {{"t", {{5, -100}, {20, 900}}}}};
  const PanelRanges ranges = panel_ranges(panel);
  EXPECT_EQ(ranges.x.high, 10);
  EXPECT_EQ(ranges.y.low, -103);
  EXPECT_EQ(ranges.y.high, 0);
  panel.y.low = 5000;
  EXPECT_GT(panel_ranges(panel).y.high, 5000);
}

}  // namespace
}  // namespace ndevm::analysis
