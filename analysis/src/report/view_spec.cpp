#include "report/view_spec.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>

namespace ndevm::analysis {
namespace {

PlacedName placed_name(const Field& place) { return {place.text(), place.path()}; }

PlacedName placed_name_or(const Field& holder, const std::string& key, const std::string& usual) {
  const auto found = holder.find(key);
  return found ? placed_name(*found) : PlacedName{usual, holder.path_to(key)};
}

std::vector<Field> one_or_several(const Field& place) {
  return place.json().is_array() ? place.items() : std::vector{place};
}

std::vector<PlacedName> placed_names(const Field& holder, const std::string& key) {
  std::vector<PlacedName> names;
  if (const auto found = holder.find(key)) {
    for (const Field& item : one_or_several(*found)) names.push_back(placed_name(item));
  }
  return names;
}

Selection parse_selection(const Field& place, bool common_shapes) {
  Selection selection{place.path(), placed_names(place, "workloads"),
                      placed_names(place, "algorithms")};
  for (const auto& [name, values] : place.members_of("where")) {
    Condition& condition = selection.where.emplace_back(Condition{{name, values.path()}});
    for (const Field& value : one_or_several(values)) {
      if (value.json().is_structured() || value.json().is_null()) {
        value.fail("expected a number or a text, or a list of them");
      }
      condition.values.push_back(value.json());
    }
  }
  if (const auto by = place.find("by")) {
    const bool none = by->json().is_array() && by->json().empty();
    selection.by = none ? std::vector<PlacedName>{} : placed_names(place, "by");
  }
  for (const auto& [name, text] : place.members_of("legend")) {
    selection.legend[name] = placed_name(text);
  }
  for (const char* key : {"legend", "colours"}) {
    for (const auto& [name, value] : place.members_of(key)) {
      selection.named_series.push_back({name, value.path()});
    }
  }
  const auto shapes = place.find("shapes");
  selection.common_shapes =
      shapes ? shapes->choice("choice of shapes", {"all", "common"}) == "common" : common_shapes;
  return selection;
}

void parse_axis_range(const Field& range, AxisSpec& axis) {
  const std::vector<Field> ends = range.items();
  if (ends.size() != 2) range.fail("expected [low, high], with null for an end that is left free");
  for (const auto& [end, value] : {std::pair(&ends[0], &axis.low), {&ends[1], &axis.high}}) {
    if (end->json().is_null()) continue;
    *value = end->number();
    if (axis.log && **value <= 0) end->fail("a log axis holds only values above 0");
  }
  if (axis.low && axis.high && *axis.low >= *axis.high) range.fail("low must be less than high");
}

AxisSpec parse_axis_spec(const Field& figure, const std::string& key, const std::string& usual) {
  const auto place = figure.find(key);
  if (!place || !place->json().is_object()) return {placed_name_or(figure, key, usual)};
  place->allow_keys({"value", "title", "scale", "range", "unit"});
  AxisSpec axis{.value = placed_name_or(*place, "value", usual), .unit = parse_time_unit(*place)};
  axis.has_unit = place->find("unit").has_value();
  if (const auto title = place->find("title")) axis.title = title->text();
  if (const auto scale = place->find("scale")) {
    axis.log = scale->choice("scale", {"linear", "log"}) == "log";
  }
  if (const auto range = place->find("range")) parse_axis_range(*range, axis);
  return axis;
}

std::uint32_t parse_colour(const Field& place) {
  const std::string text = place.text();
  const auto is_digit = [](unsigned char letter) { return std::isxdigit(letter) != 0; };
  if (text.size() != 7 || text[0] != '#' || !std::all_of(text.begin() + 1, text.end(), is_digit)) {
    place.fail("expected a colour such as \"#0072b2\"");
  }
  return static_cast<std::uint32_t>(std::stoul(text.substr(1), nullptr, 16));
}

bool flag_or_false(const Field& holder, const std::string& key) {
  const auto found = holder.find(key);
  return found && found->flag();
}

SeriesColumn parse_series_column(const Field& place) {
  if (!place.json().is_object()) return {placed_name(place)};
  place.allow_keys({"value", "statistic", "title", "digits"});
  SeriesColumn column{placed_name(place.require("value"))};
  if (const auto statistic = place.find("statistic")) {
    column.statistic =
        statistic->choice("statistic", {"median", "mean", "min", "max", "sd", "sum"});
  }
  if (const auto title = place.find("title")) column.title = title->text();
  if (const auto digits = place.find("digits")) {
    column.digits = static_cast<int>(digits->whole(0, 12));
  }
  return column;
}

}  // namespace

TimeUnit parse_time_unit(const Field& holder) {
  const auto unit = holder.find("unit");
  if (!unit) return {};
  const std::map<std::string, TimeUnit> units = {
      {"ns", {"ns", 1}}, {"us", {"µs", 1e3}}, {"ms", {"ms", 1e6}}, {"s", {"s", 1e9}}};
  return units.at(unit->choice("unit", {"ns", "us", "ms", "s"}));
}

FigureSpec parse_figure_spec(const Field& place, const std::string& x) {
  place.allow_keys({"name", "title", "caption", "workloads", "algorithms", "where", "by", "legend",
                    "shapes", "x", "y", "fit", "equations", "points", "panels", "colours",
                    "width_cm", "font_size"});
  FigureSpec figure{.title = place.text_or("title"),
                    .caption = place.text_or("caption"),
                    .selection = parse_selection(place, /*common_shapes=*/false),
                    .x = parse_axis_spec(place, "x", x),
                    .y = parse_axis_spec(place, "y", "time"),
                    .equations = flag_or_false(place, "equations")};
  figure.fit = place.find("fit") ? flag_or_false(place, "fit") : figure.equations;
  if (figure.equations && !figure.fit) place.require("equations").fail("an equation needs a fit");
  if (const auto points = place.find("points")) {
    figure.medians = points->choice("kind of points", {"all", "median"}) == "median";
  }
  if (const auto panels = place.find("panels")) figure.panels = placed_name(*panels);
  for (const auto& [name, colour] : place.members_of("colours")) {
    figure.colours[name] = parse_colour(colour);
  }
  if (const auto width = place.find("width_cm")) figure.width_cm = width->number();
  if (const auto font = place.find("font_size")) figure.font_size = font->number();
  const std::string problem =
      figure_size_problem(figure.width_cm.value_or(200), figure.font_size.value_or(4));
  if (!problem.empty()) place.fail(problem);
  return figure;
}

SeriesTableSpec parse_series_table_spec(const Field& place, const std::string& x) {
  place.allow_keys({"name", "title", "note", "workloads", "algorithms", "where", "by", "legend",
                    "shapes", "x", "y", "unit", "columns", "one_column", "rows"});
  SeriesTableSpec table{.title = place.text_or("title"),
                        .note = place.text_or("note"),
                        .selection = parse_selection(place, /*common_shapes=*/true),
                        .x = placed_name_or(place, "x", x),
                        .y = placed_name_or(place, "y", "time"),
                        .unit = parse_time_unit(place),
                        .one_column = flag_or_false(place, "one_column")};
  for (const Field& column : place.require("columns").items()) {
    table.columns.push_back(parse_series_column(column));
  }
  return table;
}

std::string figure_size_problem(double width_cm, double font_size) {
  if (!(font_size >= 4 && font_size <= 40)) return "the font size must be from 4 to 40 points";
  const double narrowest = 0.5 * font_size;
  if (width_cm >= narrowest && width_cm <= 200) return "";
  return fmt::format("at this font size, the width must be from {:g}cm to 200cm", narrowest);
}

}  // namespace ndevm::analysis
