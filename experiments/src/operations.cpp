// Each operation's result type, and how a result is digested and checked.
#include <stdexcept>

#include "check/invariants.hpp"
#include "registry.hpp"

namespace ndevm::experiments {
namespace {

template <class Result>
const Result& result_as(const std::any& result) {
  const auto* typed = std::any_cast<Result>(&result);
  if (typed == nullptr) throw std::logic_error("the result is not of the operation's type");
  return *typed;
}

constexpr auto plain_answer = [](const auto& result, Input&) { return answer_of(result); };
constexpr auto answer_with_input = [](const auto& result, Input& input) {
  return answer_of(result, input.shape());
};
constexpr auto against_the_shape = [](const auto& result, Input& input, const Options&) {
  return violation(result, input.shape());
};

template <class Result, class Check = decltype(against_the_shape),
          class Describe = decltype(plain_answer)>
Operation define(const char* name, const char* summary, Operands operands,
                 std::vector<std::string> options, Check check = {}, Describe describe = {}) {
  return {name,
          summary,
          operands,
          std::move(options),
          [describe](const std::any& result, Input& input) {
            const auto* facts = std::any_cast<Facts>(&result);
            return facts != nullptr ? answer_of(*facts)
                                    : describe(result_as<Result>(result), input);
          },
          [check](const std::any& result, Input& input, const Options& chosen) {
            if (std::any_cast<Facts>(&result) != nullptr) return std::string();
            return check(result_as<Result>(result), input, chosen);
          }};
}

Operation define_boolean(const char* name, const char* summary, BooleanOperation operation) {
  return define<Shape>(name, summary, Operands::two_shapes, {},
                       [operation](const Shape& result, Input& input, const Options&) {
                         return boolean_violation(result, operation, input.shape(0),
                                                  input.shape(1));
                       });
}

std::vector<Operation> labelling_operations() {
  return {
      define<Components>("components", "Every connected component's extreme vertices",
                         Operands::shape, {"connectivity", "threads"}, against_the_shape,
                         answer_with_input),
      define<LabelledRuns>("label_runs", "A component number for each run of cells",
                           Operands::shape, {"connectivity"}, against_the_shape, answer_with_input),
      define<LabelImage>(
          "label_grid", "From a grid to a label image", Operands::grid, {"connectivity"},
          [](const LabelImage& image, Input& input, const Options& options) {
            const std::string cells = cell_count_violation(image, input.shape());
            return !cells.empty() ? cells
                                  : count_violation(image.component_count(), input.shape(),
                                                    options.connectivity);
          }),
      define<BoxLabels>(
          "label_boxes", "Labels of a decomposition that is already made", Operands::shape,
          {"connectivity"}, [](const BoxLabels& labels, Input& input, const Options& options) {
            return count_violation(labels.component_count, input.shape(), options.connectivity);
          })};
}

std::vector<Operation> shape_building_operations() {
  return {
      define_boolean("union", "The union of two shapes", BooleanOperation::unite),
      define_boolean("intersection", "What two shapes share", BooleanOperation::intersect),
      define_boolean("difference", "One shape without another", BooleanOperation::subtract),
      define_boolean("xor", "What lies in just one of two shapes", BooleanOperation::exclusive_or),
      define<Shape>("union_boxes", "From boxes that may overlap to a shape", Operands::boxes, {},
                    [](const Shape& result, Input& input, const Options&) {
                      return union_violation(result, input.boxes());
                    }),
      define<Shape>("convert", "From a grid to a shape", Operands::grid, {},
                    [](const Shape& result, Input& input, const Options&) {
                      return cell_count_violation(label_grid(input.grid(), input.threshold()),
                                                  result);
                    })};
}

std::vector<Operation> measuring_operations() {
  return {
      define<Measures>("measure", "Content and boundary content", Operands::shape, {},
                       [](const Measures& both, Input& input, const Options&) {
                         const std::string first = content_violation(both[0], input.shape());
                         return !first.empty() ? first
                                               : boundary_content_violation(both[1], input.shape());
                       }),
      define<Measure>(
          "content", "Area, volume and so on", Operands::shape, {},
          [](const Measure& measure, Input& input, const Options&) {
            return content_violation(measure, input.shape());
          },
          [](const Measure& measure, Input&) { return answer_of(measure, "content"); }),
      define<Measure>(
          "boundary_content", "Perimeter, surface area and so on", Operands::shape, {},
          [](const Measure& measure, Input& input, const Options&) {
            return boundary_content_violation(measure, input.shape());
          },
          [](const Measure& measure, Input&) { return answer_of(measure, "boundary_content"); })};
}

std::vector<Operation> dividing_operations() {
  return {define<std::vector<Section>>("sections", "The sections along X1", Operands::shape, {}),
          define<std::vector<Couplet>>("couplets", "The couplets along X1", Operands::shape, {}),
          define<std::vector<Differences>>(
              "differences", "Forward and backward differences along X1", Operands::shape, {}),
          define<BoxList>("decompose", "Disjoint boxes", Operands::shape, {"model", "order"}),
          define<BoxGraph>("box_graph", "Disjoint boxes and their adjacency", Operands::shape,
                           {"model", "order", "connectivity"})};
}

std::vector<Operation> gather_operations() {
  std::vector<Operation> operations = {
      define<Boundary>("boundary", "The boundary elements of one axis order", Operands::shape,
                       {"order", "threads"}),
      define<Boundary>("whole_boundary", "The boundary elements of all axis orders",
                       Operands::shape, {})};
  for (const auto& family : {labelling_operations(), shape_building_operations(),
                             measuring_operations(), dividing_operations()}) {
    operations.insert(operations.end(), family.begin(), family.end());
  }
  operations.push_back(define<std::vector<ShapePair>>(
      "collide", "The pairs in a scene that overlap or touch", Operands::scene, {},
      [](const std::vector<ShapePair>& pairs, Input& input, const Options&) {
        return collision_violation(pairs, input.shapes());
      }));
  return operations;
}

}  // namespace

const std::vector<Operation>& all_operations() {
  static const std::vector<Operation> operations = gather_operations();
  return operations;
}

}  // namespace ndevm::experiments
