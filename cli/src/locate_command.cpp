#include <numeric>

#include "ndevm/modelling.hpp"
#include "ndevm/support/table.hpp"
#include "run_options.hpp"
#include "typed_numbers.hpp"

namespace ndevm::cli {
namespace {

struct TypedPoint {
  std::string place;
  std::vector<std::string> words;
};

TextTable read_points(const std::filesystem::path& file, const std::string& header) {
  TextTable table =
      read_table(file, header.empty() ? std::nullopt : std::optional(header == "yes"));
  try {
    table.require_plain_first_row();
  } catch (const InputError& error) {
    throw InputError(std::string(error.what()) + ", which for --points is --point-header");
  }
  return table;
}

/// Those that are `chosen`, or those named after the axes, or else all of them in their order.
std::vector<std::size_t> point_columns(const TextTable& table, int dimension,
                                       const std::string& chosen) {
  std::vector<std::size_t> named;
  if (!chosen.empty()) {
    for (const std::string& word : formats::listed_words(chosen))
      named.push_back(table.column(word));
    return named;
  }
  for (const char* axis : {"x", "y", "z", "w", "t"}) {
    const std::optional<std::size_t> column = table.find_column(axis);
    if (column) named.push_back(*column);
  }
  if (std::ssize(named) == dimension) return named;
  std::vector<std::size_t> all(table.columns());
  std::iota(all.begin(), all.end(), 0);
  // "x,y,depth" reads the same by name and by position, and "id,x,y" does not.
  if (!std::equal(named.begin(), named.end(), all.begin())) {
    refuse(
        "{}: the shape has {} axes, and {} columns are named after one; "
        "--point-columns says which to take",
        table.file(), dimension, named.size());
  }
  return all;
}

std::vector<TypedPoint> points_in_table(const TextTable& table,
                                        const std::vector<std::size_t>& columns) {
  std::vector<TypedPoint> points(table.rows());
  for (std::size_t row = 0; row < points.size(); ++row) {
    points[row].place = table.place(row);
    for (const std::size_t column : columns) {
      std::optional<std::string> number = table.number_text(row, column);
      if (!number) {
        refuse("{}: {} has no number", table.place(row), table.column_name(column));
      }
      points[row].words.push_back(std::move(*number));
    }
  }
  return points;
}

std::vector<formats::PlacedNumber> placed_coordinates(const std::vector<TypedPoint>& points,
                                                      int dimension, int decimals) {
  std::vector<formats::PlacedNumber> numbers;
  for (const auto& [place, words] : points) {
    if (std::ssize(words) != dimension) {
      refuse("{}: the shape is {}D, and the point is {}D", place, dimension, words.size());
    }
    for (const std::string& word : words) {
      numbers.push_back(at_place(place, [&] { return formats::place_number(word, decimals); }));
    }
  }
  return numbers;
}

/// All points between two coordinates lie alike, so halves serve for any number of decimals. The
/// shape is doubled if they are needed.
std::vector<Coord> in_common_steps(const std::vector<formats::PlacedNumber>& numbers,
                                   Shape& shape) {
  const bool halves = std::ranges::any_of(numbers, &formats::PlacedNumber::is_between);
  const auto in_steps = [&](Coord value) {
    if (__builtin_mul_overflow(value, halves ? 2 : 1, &value)) {
      throw InputError("a point has more decimals than the shape, so coordinates must fit 63 bits");
    }
    return value;
  };
  if (halves) {
    std::vector<Coord> doubled = shape.vertices().coordinates();
    std::ranges::transform(doubled, doubled.begin(), in_steps);
    shape = Shape::from_vertices(shape.dimension(), doubled);
  }
  std::vector<Coord> coordinates(numbers.size());
  for (std::size_t at = 0; at < numbers.size(); ++at) {
    coordinates[at] = in_steps(numbers[at].floor);
    if (numbers[at].is_between) ++coordinates[at];
  }
  return coordinates;
}

Action declare_locate(CLI::App& app) {
  struct Arguments {
    std::vector<std::string> typed;
    std::filesystem::path file;
    std::string columns;
    std::string header;
  };
  auto given = std::make_shared<Arguments>();
  auto job = std::make_shared<ShapeJob>(app);
  job->add_files(1);
  CLI::Option* typed = app.add_option("--point", given->typed, "A point; may be repeated")
                           ->type_name("X,Y,...")
                           ->allow_extra_args(false);
  CLI::Option* points =
      add_path_option(app, "--points", given->file, "A table with a point in each row")
          ->excludes(typed);
  app.add_option("--point-columns", given->columns, "Its columns, by name or by position from 1")
      ->type_name("a,b,...")
      ->needs(points);
  app.add_option("--point-header", given->header, "Whether its first row is its header")
      ->check(CLI::IsMember({"yes", "no"}))
      ->needs(points);
  return [=] {
    if (given->typed.empty() && given->file.empty()) throw InputError("give --point or --points");
    std::optional<TextTable> table;
    if (!given->file.empty()) table = read_points(given->file, given->header);
    Shape shape = std::move(job->read()[0]);
    const int n = shape.dimension();
    std::vector<TypedPoint> listed;
    if (table) listed = points_in_table(*table, point_columns(*table, n, given->columns));
    for (const std::string& text : given->typed)
      listed.push_back({"--point", formats::listed_words(text)});
    const std::vector<Coord> coordinates =
        in_common_steps(placed_coordinates(listed, n, job->units().decimals), shape);
    const std::vector<Location> found =
        job->timed([&] { return locate(shape, coordinates, job->run_options()); });

    std::vector<std::string> names;
    std::string text;
    for (std::size_t at = 0; at < found.size(); ++at) {
      names.emplace_back(std::array{"outside", "boundary", "inside"}[static_cast<int>(found[at])]);
      text += fmt::format("{}: {}\n", fmt::join(listed[at].words, ", "), names.back());
    }
    job->report("locations", names, text);
    return job->finish();
  };
}

const CommandRegistration locate_command(
    {"locate", "Say whether points lie inside a shape, outside it or on its boundary",
     "ndevm locate room.csv --point 1,2.5 --point 0,0", declare_locate});

}  // namespace
}  // namespace ndevm::cli
