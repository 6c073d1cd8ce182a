// Seeded shapes. Parameters cross as JSON text, as a spec holds them.
#include <nlohmann/json.hpp>

#include "bindings.hpp"
#include "cells.hpp"
#include "memory.hpp"
#include "ndevm/generators/generator.hpp"
#include "ndevm/support/json.hpp"

namespace ndevm::python {
namespace {

using generators::Generator;
/// The seed, the index and the operand.
using DrawFields = std::array<std::uint64_t, 3>;

generators::Draw draw_of(const DrawFields& fields) { return {fields[0], fields[1], fields[2]}; }

/// The boxes and no sizes, or the cells and their sizes. Then the type of either's numbers.
std::tuple<Memory, std::vector<std::size_t>, std::string> raw_form(const Generator& generator,
                                                                   const DrawFields& draw) {
  generators::RawForm raw = generator.raw(draw_of(draw));
  if (auto* boxes = std::get_if<BoxList>(&raw)) return {hand_over(std::move(*boxes)), {}, "int64"};
  auto& grid = std::get<generators::CellGrid>(raw);
  return {hand_over(std::move(grid.cells)), grid.sizes, name_of_type(grid.type)};
}

auto describe_generators() {
  std::vector<std::tuple<std::string, std::string, std::vector<std::array<std::string, 4>>>> all;
  for (const generators::GeneratorInfo& info : generators::all_generators()) {
    auto& [name, description, parameters] = all.emplace_back();
    name = info.name;
    description = info.description;
    for (const generators::ParameterInfo& one : info.parameters) {
      parameters.push_back({one.name, one.description, one.accepts, one.default_value});
    }
  }
  return all;
}

}  // namespace

void bind_generators(py::module_& module) {
  py::class_<Generator> type(module, "Generator");
  type.def(py::init([](const std::string& name, const std::string& parameters) {
    return Generator(name, parse_json(parameters, "the parameters"));
  }));
  type.def("dimension", &Generator::dimension);
  type.def("makes_grids", [](const Generator& generator) {
    return generator.info().form == generators::Form::grid;
  });
  define(type, "raw", &raw_form);
  define(type, "shape", [](const Generator& generator, const DrawFields& draw) {
    return generator.shape(draw_of(draw));
  });
  define(type, "scene", [](const Generator& generator, const DrawFields& draw) {
    return generator.scene(draw_of(draw));
  });
  module.def("generators", &describe_generators);
}

}  // namespace ndevm::python
