#include <fmt/ranges.h>

#include <cctype>

#include "ndevm/modelling.hpp"
#include "run_options.hpp"
#include "typed_numbers.hpp"

namespace ndevm::cli {
namespace {

struct TypedPoint {
  std::string place;
  std::vector<std::string> words;
};

/// A point a line. The first line may name the columns.
std::vector<TypedPoint> points_in_file(const std::filesystem::path& file) {
  std::vector<TypedPoint> points;
  std::size_t number = 0;
  const auto is_name = [](const std::string& word) {
    return !word.empty() &&
           (std::isalpha(static_cast<unsigned char>(word[0])) != 0 || word[0] == '"');
  };
  for (const std::string& line : listed_words(read_text_file(file), "\n")) {
    ++number;
    if (line.empty() || line.starts_with('#')) continue;
    const bool has_commas = line.find(',') != std::string::npos;
    std::vector<std::string> words = listed_words(line, has_commas ? "," : " \t");
    if (!has_commas) std::erase(words, "");
    if (number == 1 && std::ranges::all_of(words, is_name)) continue;
    points.push_back({fmt::format("{}: line {}", file.string(), number), std::move(words)});
  }
  return points;
}

Action declare_locate(CLI::App& app) {
  struct Arguments {
    std::vector<std::string> typed;
    std::filesystem::path file;
  };
  auto given = std::make_shared<Arguments>();
  auto job = std::make_shared<ShapeJob>(app);
  job->add_files(1);
  CLI::Option* typed = app.add_option("--point", given->typed, "A point; may be repeated")
                           ->type_name("X,Y,...")
                           ->allow_extra_args(false);
  add_path_option(app, "--points", given->file, "A text file with a point on each line")
      ->excludes(typed);
  return [=] {
    if (given->typed.empty() && given->file.empty()) throw InputError("give --point or --points");
    std::vector<TypedPoint> listed;
    if (!given->file.empty()) listed = points_in_file(given->file);
    for (const std::string& text : given->typed) listed.push_back({"--point", listed_words(text)});
    std::vector<TypedNumbers> points(listed.size());
    for (std::size_t at = 0; at < points.size(); ++at) {
      points[at].parse(listed[at].place, listed[at].words);
    }

    Shape shape = std::move(job->read()[0]);
    // Nothing is written, so a point may lie within a grid's cell.
    job->units().grid_sizes.clear();
    for (const TypedNumbers& point : points) point.refine(*job, shape);
    std::vector<Coord> coordinates;
    for (const TypedNumbers& point : points) {
      const Point place = point.point(shape.dimension(), job->units().decimals);
      coordinates.insert(coordinates.end(), place.begin(), place.begin() + shape.dimension());
    }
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
