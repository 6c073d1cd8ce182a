// How the engine goes about its work: its paths, its instructions, and the steps of the papers.
#include "arguments.hpp"
#include "bindings.hpp"
#include "ndevm/ndevm.hpp"

namespace ndevm::python {
namespace {

template <class Named>
std::vector<std::string> names_of(const std::vector<Named>& all) {
  std::vector<std::string> names;
  names.reserve(all.size());
  for (const Named one : all) names.emplace_back(name_of(one));
  return names;
}

void use_vector_path_named(const std::string& name) {
  for (const VectorPath path : supported_vector_paths()) {
    if (name_of(path) == name) return use_vector_path(path);
  }
  refuse_name("vector path", name, names_of(supported_vector_paths()));
}

std::array<std::uint64_t, 3> steps_of(const PaperWork& work) {
  return {work.merged_vertices, work.linear_comparisons, work.hashed_comparisons};
}

}  // namespace

void bind_insight(py::module_& module) {
  module.def("take_paths", [] { return names_of(take_paths()); });
  module.def("supported_vector_paths", [] { return names_of(supported_vector_paths()); });
  module.def("vector_path", [] { return std::string(name_of(vector_path())); });
  module.def("use_vector_path", &use_vector_path_named);
  define(module, "boundary_work", [](const Shape& shape, const Axes& order, bool all_orders) {
    return steps_of(all_orders ? whole_boundary_work(shape)
                               : boundary_work(shape, order_of(order)));
  });
  define(module, "components_work",
         [](const Shape& shape) { return steps_of(components_work(shape)); });
  define(module, "combine_work",
         [](const Shape& left, const std::string& operation, const Shape& right) {
           return steps_of(combine_work(left, operation_named(operation), right));
         });
}

}  // namespace ndevm::python
