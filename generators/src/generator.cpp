#include "ndevm/generators/generator.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "ndevm/generators/recipe.hpp"
#include "ndevm/support/error.hpp"
#include "ndevm/support/text.hpp"

namespace ndevm::generators {
namespace {

const std::vector<Recipe>& all_recipes() {
  static const std::vector<Recipe> recipes = [] {
    std::vector<Recipe> all;
    for (const auto& family : {box_recipes(), grid_recipes(), pattern_recipes(), scene_recipes()}) {
      all.insert(all.end(), family.begin(), family.end());
    }
    return all;
  }();
  return recipes;
}

std::size_t find_recipe(std::string_view name) {
  std::vector<std::string> names;
  for (const Recipe& recipe : all_recipes()) {
    if (recipe.name == name) return names.size();
    names.push_back(recipe.name);
  }
  throw InputError("generator: " + unknown_name("generator", name, names));
}

/// Defaults stay out of the stream, so that a parameter added later leaves old shapes alone. So
/// does `scale`, which must give the same shapes larger.
Random stream_of(const Recipe& recipe, const Values& values) {
  Random stream = Random().branch(recipe.name);
  for (const auto& [name, value] : values.all()) {
    const auto fallback = std::ranges::find(recipe.parameters, name, &Parameter::name)->fallback;
    if (name == "scale" || (fallback == value.low && fallback == value.high)) continue;
    stream = stream.branch(name).branch(value.low).branch(value.high);
  }
  return stream;
}

void multiply(BoxList& boxes, Coord scale) {
  if (scale == 1) return;
  BoxList scaled(boxes.dimension());
  scaled.reserve(boxes.size());
  for (std::size_t index = 0; index < boxes.size(); ++index) {
    Box box = boxes[index];
    for (Coord& value : box.low) value *= scale;
    for (Coord& value : box.high) value *= scale;
    scaled.add(box);
  }
  boxes = std::move(scaled);
}

}  // namespace

const std::vector<GeneratorInfo>& all_generators() {
  static const std::vector<GeneratorInfo> infos = [] {
    std::vector<GeneratorInfo> all;
    for (const Recipe& recipe : all_recipes()) {
      all.push_back({recipe.name, recipe.description, recipe.form, {}});
      for (const Parameter& parameter : recipe.parameters) {
        all.back().parameters.push_back(describe(parameter));
      }
    }
    return all;
  }();
  return infos;
}

struct Generator::Checked {
  std::size_t recipe;
  Values values;
  Random stream;
  Coord scale;

  [[nodiscard]] Drawing drawing(const Draw& draw) const {
    Random random = stream.branch(draw.seed).branch(draw.index).branch(draw.operand);
    Drawing drawn = all_recipes()[recipe].draw(values, random);
    if (auto* boxes = std::get_if<BoxList>(&drawn)) multiply(*boxes, scale);
    if (auto* objects = std::get_if<Scene>(&drawn)) {
      for (BoxList& object : *objects) multiply(object, scale);
    }
    return drawn;
  }
};

Generator::Generator(std::string_view name, const nlohmann::json& parameters) {
  const std::size_t index = find_recipe(name);
  const Recipe& recipe = all_recipes()[index];
  const Values values(recipe.parameters, parameters);
  const Coord reach = recipe.check(values);
  const Coord scale = values.has("scale") ? values["scale"] : 1;
  if (scale > max_coordinate / reach) {
    throw InputError(fmt::format("scale: {} takes coordinates past 2^62; at most {} fits", scale,
                                 max_coordinate / reach));
  }
  checked_ = std::make_shared<Checked>(Checked{index, values, stream_of(recipe, values), scale});
}

const GeneratorInfo& Generator::info() const { return all_generators()[checked_->recipe]; }

int Generator::dimension() const { return checked_->values.dimension(); }

RawForm Generator::raw(const Draw& draw) const {
  Drawing drawn = checked_->drawing(draw);
  if (auto* boxes = std::get_if<BoxList>(&drawn)) return std::move(*boxes);
  if (auto* grid = std::get_if<CellGrid>(&drawn)) return std::move(*grid);
  BoxList all(dimension());
  for (const BoxList& object : std::get<Scene>(drawn)) {
    for (std::size_t box = 0; box < object.size(); ++box)
      all.add(object.low(box), object.high(box));
  }
  return all;
}

Shape Generator::shape(const Draw& draw) const { return to_shape(raw(draw)); }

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
