#include "typed_numbers.hpp"

namespace ndevm::cli {

CLI::Option* TypedNumbers::declare(CLI::App& app, const std::string& flag, const std::string& type,
                                   const std::string& help) {
  flag_ = flag;
  const auto store = [this](const std::string& text) { parse(formats::listed_words(text)); };
  return app.add_option_function<std::string>(flag, store, help)->type_name(type);
}

void TypedNumbers::parse(const std::vector<std::string>& words) {
  try {
    numbers_ = formats::parse_decimals(words);
  } catch (const InputError& error) {
    // The advice after a semicolon is for numbers in shape files.
    const std::string cause = error.what();
    refuse(cause.substr(0, cause.find("; --decimals")));
  }
}

void TypedNumbers::refine(ShapeJob& job, Shape& shape) const {
  const int places = decimals() - job.units().decimals;
  if (places <= 0) return;
  if (job.grid()) {
    refuse(job.units().decimals == 0
               ? "a grid takes whole numbers of cells"
               : fmt::format("on a grid, takes no more decimals than the files, which have {}",
                             job.units().decimals));
  }
  shape = at_place(flag_, [&] { return formats::with_more_decimals(shape, places); });
  job.units().decimals += places;
}

std::vector<Coord> TypedNumbers::at(int decimals) const {
  std::vector<Coord> shifted = values();
  at_place(flag_, [&] {
    for (Coord& value : shifted) {
      value = formats::with_more_decimals(value, decimals - numbers_.decimals);
    }
  });
  return shifted;
}

Point TypedNumbers::point(int dimension, int decimals) const {
  if (std::ssize(values()) != dimension) {
    refuse(fmt::format("takes {} number{} here, not {}", dimension, dimension == 1 ? "" : "s",
                       values().size()));
  }
  Point coordinates{};
  std::ranges::copy(at(decimals), coordinates.begin());
  return coordinates;
}

Point TypedNumbers::on_axes(int dimension, int decimals) const {
  if (std::ssize(values()) == dimension) return point(dimension, decimals);
  if (values().size() != 1) {
    refuse(fmt::format("takes one number, or one for each of the {} axes, not {}", dimension,
                       values().size()));
  }
  Point coordinates{};
  std::fill_n(coordinates.begin(), dimension, at(decimals)[0]);
  return coordinates;
}

void TypedNumbers::refuse(const std::string& cause) const {
  throw InputError(flag_ + ": " + cause);
}

}  // namespace ndevm::cli
