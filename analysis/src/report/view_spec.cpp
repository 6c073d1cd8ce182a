#include "report/view_spec.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "ndevm/support/number.hpp"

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

TimeUnit parse_time_unit(const Field& holder, const TimeUnit& usual = {}) {
  const auto unit = holder.find("unit");
  if (!unit) return usual;
  const std::map<std::string, TimeUnit> units = {
      {"ns", {"ns", 1}}, {"us", {"µs", 1e3}}, {"ms", {"ms", 1e6}}, {"s", {"s", 1e9}}};
  return units.at(unit->choice("unit", {"ns", "us", "ms", "s"}));
}

ViewSelection parse_selection(const Field& place, bool common_inputs) {
  ViewSelection selection{place.path(), placed_names(place, "workloads"),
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
  selection.common_inputs = common_inputs;
  for (const char* key : {"inputs", "shapes"}) {
    if (const auto choice = place.find(key))
      selection.common_inputs = choice->choice("choice", {"all", "common"}) == "common";
  }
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
  const auto colour = text.size() == 7 && text[0] == '#' && text[1] != '+'
                          ? parse_number<std::uint32_t>(text.substr(1), 16)
                          : std::nullopt;
  if (!colour) place.fail("expected a colour such as \"#0072b2\"");
  return *colour;
}

bool flag_or_false(const Field& holder, const std::string& key) {
  const auto found = holder.find(key);
  return found && found->flag();
}

std::vector<std::size_t> parse_quotient(const Field& place, const TableSpec& table) {
  std::vector<std::string> earlier(table.columns.size());
  std::ranges::transform(table.columns, earlier.begin(),
                         [](const ColumnSpec& of) { return of.title.value_or(of.value.text); });
  std::vector<std::size_t> positions;
  for (const Field& title : place.items()) {
    positions.push_back(std::ranges::find(earlier, title.choice("earlier column", earlier)) -
                        earlier.begin());
  }
  if (positions.size() != 2) place.fail("expected the titles of two earlier columns");
  return positions;
}

ColumnSpec parse_column_spec(const Field& place, const TableSpec& table) {
  if (!place.json().is_object()) return {.value = placed_name(place), .unit = table.unit};
  place.allow_keys({"value", "fact", "time", "divide", "scale", "label", "statistic", "unit",
                    "title", "digits", "published"});
  ColumnSpec column{.value = placed_name_or(place, "value", ""),
                    .fact = place.text_or("fact"),
                    .scale = place.number_or("scale", 1),
                    .unit = parse_time_unit(place, table.unit)};
  for (const Field& label : place.items_of("time")) column.time.push_back(placed_name(label));
  if (const auto titles = place.find("divide")) column.divide = parse_quotient(*titles, table);
  if (column.value.text.empty() + column.fact.empty() + column.time.empty() +
          column.divide.empty() !=
      3) {
    place.fail(R"(give exactly one of "value", "fact", "time" and "divide")");
  }
  if (column.value.text.empty()) column.title = place.require("title").text();
  if (!column.value.text.empty() && place.find("scale"))
    place.require("scale").fail(R"(only "divide" takes a scale)");
  if (const auto label = place.find("label")) column.label = placed_name(*label);
  for (const auto& [row, figure] : place.members_of("published")) {
    column.published[row] = {figure.display(), figure.path()};
  }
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

bool TableSpec::is_checked() const {
  return rows ||
         std::ranges::any_of(columns, [](const ColumnSpec& of) { return !of.published.empty(); });
}

FigureSpec parse_figure_spec(const Field& place, const std::string& x) {
  place.allow_keys({"name",   "title",  "caption", "workloads", "algorithms", "where", "by",
                    "legend", "inputs", "shapes",  "x",         "y",          "fit",   "equations",
                    "points", "panels", "colours", "width_cm",  "font_size",  "band",  "profile"});
  FigureSpec figure{.title = place.text_or("title"),
                    .caption = place.text_or("caption"),
                    .selection = parse_selection(place, /*common_inputs=*/false),
                    .x = parse_axis_spec(place, "x", x),
                    .y = parse_axis_spec(place, "y", "time"),
                    .equations = flag_or_false(place, "equations")};
  figure.fit = place.find("fit") ? flag_or_false(place, "fit") : figure.equations;
  if (figure.equations && !figure.fit) place.require("equations").fail("an equation needs a fit");
  if (const auto band = place.find("band")) {
    figure.band_tail = band->choice("band", {"quartiles", "range"}) == "range" ? 0 : 0.25;
    figure.medians = true;
  }
  figure.profile = flag_or_false(place, "profile");
  for (const char* key : {"x", "by", "inputs", "shapes", "fit", "equations", "points", "band"}) {
    if (figure.profile && place.find(key)) place.require(key).fail("a profile has no use for this");
  }
  if (const auto y = place.find("y"); figure.profile && y && y->json().is_object())
    y->fail("a profile takes only the name of what is compared");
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

TableSpec parse_table_spec(const Field& place, const std::string& x) {
  place.allow_keys({"name", "title", "note", "workloads", "algorithms", "where", "by", "legend",
                    "inputs", "shapes", "x", "y", "unit", "columns", "one_column", "rows"});
  TableSpec table{.title = place.text_or("title"),
                  .note = place.text_or("note"),
                  .selection = parse_selection(place, /*common_inputs=*/true),
                  .x = placed_name_or(place, "x", x),
                  .y = placed_name_or(place, "y", "time"),
                  .unit = parse_time_unit(place),
                  .one_column = flag_or_false(place, "one_column")};
  if (const auto rows = place.find("rows")) {
    for (const char* key :
         {"workloads", "algorithms", "where", "by", "inputs", "shapes", "legend"}) {
      if (const auto other = place.find(key)) other->fail(R"("rows" has chosen the rows already)");
    }
    table.rows.emplace();
    for (const Field& row : rows->items_if_any()) table.rows->push_back(placed_name(row));
  }
  const Field columns = place.require("columns");
  for (const Field& column : table.rows ? columns.items_if_any() : columns.items()) {
    table.columns.push_back(parse_column_spec(column, table));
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
