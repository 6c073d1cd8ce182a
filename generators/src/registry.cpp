#include "registry.hpp"

#include <algorithm>
#include <map>

#include "built_in.hpp"
#include "ndevm/support/text.hpp"

namespace ndevm::generators {
namespace {

struct Registry {
  std::map<std::string, RegisteredGenerator, std::less<>> by_name;
  std::vector<GeneratorInfo> infos;
  /// Registration happens before main, where nothing can be reported.
  std::string fault;
};

Registry& registry() {
  static Registry instance;
  return instance;
}

const Registry& sound_registry() {
  if (!registry().fault.empty()) throw InputError(registry().fault);
  return registry();
}

GeneratorInfo describe(const Recipe& recipe) {
  GeneratorInfo info{recipe.name, recipe.description, recipe.form, {}, recipe.exclusive_or};
  for (const Parameter& parameter : recipe.parameters) {
    info.parameters.push_back(
        {parameter.name, parameter.kind, parameter.description,
         parameter.fallback ? parameter.to_json_text(*parameter.fallback) : "",
         parameter.accepts()});
  }
  return info;
}

bool is_dimension(const Parameter& parameter) {
  return parameter.name == "dimension" && parameter.kind == ParameterKind::integer &&
         parameter.allowed.low >= 1 && parameter.allowed.high <= max_dimension &&
         !parameter.is_optional;
}

}  // namespace

std::string registration_fault(const Recipe& recipe) {
  std::string fault = declaration_fault(recipe.name, recipe.parameters);
  if (!fault.empty()) return fault;
  if (recipe.name == "files" || registry().by_name.contains(recipe.name)) {
    return "the name is taken";
  }
  for (const Parameter& parameter : recipe.parameters) {
    if (parameter.name == "scale") return R"(parameter "scale": it comes with `reach`)";
    if (contains({"name", "generator", "samples", "facts", "sweep", "steps", "spacing"},
                 parameter.name)) {
      return fmt::format("parameter \"{}\": a workload or its sweep has a key of that name",
                         parameter.name);
    }
  }
  if (std::ranges::none_of(recipe.parameters, is_dimension)) {
    return "its parameters must include dimension_parameter(), within 1 to 8";
  }
  if (!recipe.draw) return "it has no `draw`";
  if (recipe.exclusive_or && recipe.form != Form::boxes) return "`exclusive_or` is for boxes";
  if (recipe.reach && recipe.form == Form::grid)
    return "a grid cannot be scaled, so has no `reach`";
  return {};
}

GeneratorRegistration::GeneratorRegistration(Recipe recipe) {
  Registry& all = registry();
  if (const std::string fault = registration_fault(recipe); !fault.empty()) {
    all.fault = fmt::format("the registration of generator {}: {}", excerpt(recipe.name), fault);
    return;
  }
  if (recipe.reach) {
    recipe.parameters.push_back(
        Parameter::integer("scale", "multiplies every coordinate", {1, max_coordinate}, 1));
  }
  const GeneratorInfo info = describe(recipe);
  all.infos.insert(std::ranges::upper_bound(all.infos, info.name, {}, &GeneratorInfo::name), info);
  all.by_name.emplace(info.name, RegisteredGenerator{std::move(recipe), info});
}

const std::vector<GeneratorInfo>& all_generators() { return sound_registry().infos; }

const RegisteredGenerator& find_generator(std::string_view name) {
  const Registry& all = sound_registry();
  if (const auto found = all.by_name.find(name); found != all.by_name.end()) return found->second;
  std::vector<std::string> names(all.infos.size());
  std::ranges::transform(all.infos, names.begin(), &GeneratorInfo::name);
  throw InputError("generator: " + unknown_name("generator", name, names));
}

Parameter dimension_parameter(Range allowed, std::optional<std::int64_t> fallback) {
  return Parameter::integer("dimension", "the number of axes", allowed, fallback);
}

int dimension_of(const ParameterValues& values) {
  return static_cast<int>(values.integer("dimension"));
}

}  // namespace ndevm::generators
