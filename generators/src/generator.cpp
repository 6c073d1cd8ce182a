#include "ndevm/generators/generator.hpp"

#include <algorithm>

#include "built_in.hpp"
#include "ndevm/decomposition.hpp"
#include "ndevm/support/field.hpp"
#include "ndevm/support/text.hpp"
#include "registry.hpp"

namespace ndevm::generators {
namespace {

Random branch_on(Random stream, const Parameter::Value& value) {
  if (const auto* ends = std::get_if<Range>(&value))
    return stream.branch(ends->low).branch(ends->high);
  if (const auto* is_set = std::get_if<bool>(&value)) return stream.branch(*is_set ? 1 : 2);
  if (const auto* text = std::get_if<std::string>(&value)) return stream.branch(*text);
  for (const std::int64_t number : std::get<std::vector<std::int64_t>>(value)) {
    stream = stream.branch(number);
  }
  return stream;
}

/// Defaults stay out of the stream, so that a parameter added later leaves old shapes alone. So
/// does `scale`, which must give the same shapes larger.
Random stream_of(const Recipe& recipe, const ParameterValues& values) {
  std::vector<std::string> names;
  for (const Parameter& parameter : recipe.parameters) {
    if (parameter.name == "scale" || !values.has(parameter.name)) continue;
    if (contains(recipe.unseeded, parameter.name)) continue;
    if (values.value(parameter.name) != parameter.fallback) names.push_back(parameter.name);
  }
  std::ranges::sort(names);
  Random stream = Random().branch(recipe.name);
  for (const std::string& name : names) stream = branch_on(stream.branch(name), values.value(name));
  return stream;
}

Coord checked_scale(const Recipe& recipe, const ParameterValues& values) {
  if (!recipe.reach) return 1;
  const Coord scale = values.integer("scale");
  const Coord largest = max_coordinate / std::clamp<Coord>(recipe.reach(values), 1, max_coordinate);
  if (scale <= largest) return scale;
  refuse("scale: {} takes coordinates past 2^62; at most {} fits", scale, largest);
}

/// Samples are filed under the declared dimension, so a recipe must keep its word.
void check_drawing(const Drawing& drawn, const Recipe& recipe, int dimension) {
  const auto expect = [&](bool holds, const char* what) {
    if (holds) return;
    throw std::logic_error(fmt::format("the generator \"{}\" drew {}", recipe.name, what));
  };
  expect(drawn.index() == static_cast<std::size_t>(recipe.form), "another form than it declares");
  const auto has_dimension = [&](const BoxList& boxes) { return boxes.dimension() == dimension; };
  const auto* boxes = std::get_if<BoxList>(&drawn);
  const auto* grid = std::get_if<CellGrid>(&drawn);
  expect(boxes != nullptr  ? has_dimension(*boxes)
         : grid != nullptr ? std::ssize(grid->sizes) == dimension
                           : std::ranges::all_of(std::get<Scene>(drawn), has_dimension),
         "in another dimension than it was given");
}

Coord scaled_coordinate(Coord value, Coord scale) {
  Coord product = 0;
  if (!__builtin_mul_overflow(value, scale, &product)) return product;
  throw std::logic_error("the generator drew past its reach, and scaling overflows");
}

void multiply(BoxList& boxes, Coord scale) {
  if (scale == 1) return;
  BoxList scaled(boxes.dimension());
  scaled.reserve(boxes.size());
  for (std::size_t index = 0; index < boxes.size(); ++index) {
    Box box = boxes[index];
    for (Coord& value : box.low) value = scaled_coordinate(value, scale);
    for (Coord& value : box.high) value = scaled_coordinate(value, scale);
    scaled.add(box);
  }
  boxes = std::move(scaled);
}

/// The extreme vertices are the corners that an odd number of the boxes have.
Shape xor_of_boxes(const BoxList& boxes) {
  const int dimension = boxes.dimension();
  std::vector<Point> corners;
  for (std::size_t box = 0; box < boxes.size(); ++box) {
    for (unsigned sides = 0; sides < 1U << dimension; ++sides) {
      Point& corner = corners.emplace_back();
      for (int axis = 0; axis < dimension; ++axis) {
        corner[axis] = ((sides >> axis & 1) != 0 ? boxes.high(box) : boxes.low(box))[axis];
      }
    }
  }
  std::ranges::sort(corners);
  std::vector<Coord> coordinates;
  for (std::size_t at = 0; at < corners.size(); ++at) {
    if (at + 1 < corners.size() && corners[at] == corners[at + 1]) {
      ++at;
    } else {
      coordinates.insert(coordinates.end(), corners[at].begin(), corners[at].begin() + dimension);
    }
  }
  return Shape::from_vertices(dimension, coordinates);
}

}  // namespace

struct Generator::Checked {
  const RegisteredGenerator* generator;
  ParameterValues values;
  Random stream;
  Coord scale;

  [[nodiscard]] Drawing drawing(const Draw& draw) const {
    Random random = stream.branch(draw.seed).branch(draw.index).branch(draw.operand);
    Drawing drawn = generator->recipe.draw(values, random);
    check_drawing(drawn, generator->recipe, dimension_of(values));
    if (auto* boxes = std::get_if<BoxList>(&drawn)) multiply(*boxes, scale);
    if (auto* objects = std::get_if<Scene>(&drawn)) {
      for (BoxList& object : *objects) multiply(object, scale);
    }
    return drawn;
  }
};

Generator::Generator(std::string_view name, const nlohmann::json& parameters) {
  const RegisteredGenerator& generator = find_generator(name);
  const Recipe& recipe = generator.recipe;
  if (!parameters.is_object() && !parameters.is_null()) {
    throw InputError("generator: its parameters must be a JSON object");
  }
  const nlohmann::json none = nlohmann::json::object();
  const ParameterValues values(recipe.parameters, Field(parameters.is_null() ? none : parameters));
  if (recipe.check) recipe.check(values);
  checked_ = std::make_shared<Checked>(
      Checked{&generator, values, stream_of(recipe, values), checked_scale(recipe, values)});
}

const GeneratorInfo& Generator::info() const { return checked_->generator->info; }

int Generator::dimension() const { return dimension_of(checked_->values); }

RawForm Generator::raw(const Draw& draw) const {
  Drawing drawn = checked_->drawing(draw);
  if (info().exclusive_or) return decompose(xor_of_boxes(std::get<BoxList>(drawn)));
  if (auto* boxes = std::get_if<BoxList>(&drawn)) return std::move(*boxes);
  if (auto* grid = std::get_if<CellGrid>(&drawn)) return std::move(*grid);
  BoxList all(dimension());
  for (const BoxList& object : std::get<Scene>(drawn)) {
    for (std::size_t box = 0; box < object.size(); ++box)
      all.add(object.low(box), object.high(box));
  }
  return all;
}

Shape Generator::shape(const Draw& draw) const {
  if (info().exclusive_or) return xor_of_boxes(std::get<BoxList>(checked_->drawing(draw)));
  return to_shape(raw(draw));
}

std::vector<Shape> Generator::scene(const Draw& draw) const {
  if (info().form != Form::scene) return {shape(draw)};
  const Drawing drawn = checked_->drawing(draw);
  std::vector<Shape> shapes;
  for (const BoxList& object : std::get<Scene>(drawn)) shapes.push_back(Shape::from_boxes(object));
  return shapes;
}

Shape to_shape(const RawForm& raw) {
  if (const auto* boxes = std::get_if<BoxList>(&raw)) return Shape::from_boxes(*boxes);
  return shape_from_grid(std::get<CellGrid>(raw).view());
}

}  // namespace ndevm::generators
