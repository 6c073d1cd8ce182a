// A shape taken apart: its boundary, its boxes and its slices.
#include "arguments.hpp"
#include "bindings.hpp"
#include "memory.hpp"
#include "ndevm/ndevm.hpp"

namespace ndevm::python {
namespace {

/// All indices, and where each list starts, with the end of the last.
using FlatLists = std::pair<Memory, Memory>;

FlatLists flat_lists(const std::shared_ptr<const void>& owner, const IndexLists& lists) {
  std::vector<std::int64_t> offsets(lists.size() + 1);
  for (std::size_t list = 0; list < lists.size(); ++list) {
    offsets[list + 1] = offsets[list] + std::ssize(lists[list]);
  }
  return {{owner, std::as_bytes(lists.indices())}, hand_over(std::move(offsets))};
}

auto flat_boundary(const std::shared_ptr<const void>& owner, const Boundary& boundary) {
  std::vector<FlatLists> elements;
  for (int k = 1; k < boundary.dimension(); ++k) {
    elements.push_back(flat_lists(owner, boundary.elements(k)));
  }
  return std::pair(hand_over(boundary.vertices().coordinates()), std::move(elements));
}

}  // namespace

void bind_parts(py::module_& module) {
  define(module, "boundary",
         [](const Shape& shape, const Axes& order, bool all_orders, const std::string& variant,
            int threads) {
           using enum BoundaryVariant;
           const BoundaryOptions options{
               named<BoundaryVariant>("variant", variant,
                                      {{"fast", fast}, {"paper", paper}, {"hashed", hashed}}),
               order_of(order), threads};
           const auto found = std::make_shared<Boundary>(all_orders ? whole_boundary(shape, options)
                                                                    : boundary(shape, options));
           return flat_boundary(found, *found);
         });
  define(module, "boundary_tree", [](const Shape& shape, const Axes& order, bool all_orders) {
    const auto tree = std::make_shared<BoundaryTree>(tree_of(shape, order, all_orders));
    std::vector<FlatLists> children;
    for (const IndexLists& lists : tree->children) children.push_back(flat_lists(tree, lists));
    return std::tuple(flat_boundary(tree, tree->boundary), std::move(children),
                      hand_over(std::move(tree->outward)));
  });

  define(module, "decompose",
         [](const Shape& shape, const std::string& model, const Axes& order, int threads) {
           return hand_over(decompose(shape, decomposition_named(model, order, threads)));
         });
  define(module, "box_graph",
         [](const Shape& shape, const std::string& model, const Axes& order,
            const std::string& connectivity, int threads) {
           const auto graph = std::make_shared<BoxGraph>(
               box_graph(shape, decomposition_named(model, order, threads),
                         connectivity_named(connectivity, shape.dimension())));
           Memory labels = hand_over(label_graph(*graph).labels);
           return std::tuple(hand_over(std::move(graph->boxes)),
                             flat_lists(graph, graph->neighbours), std::move(labels));
         });
  define(module, "brinks",
         [](const Shape& shape, int axis) { return hand_over(brinks(shape, axis)); });

  define(module, "couplets", [](const Shape& shape, int axis, int threads) {
    std::vector<std::pair<Coord, Shape>> all;
    for (Couplet& one : couplets(shape, {axis, threads})) {
      all.emplace_back(one.position, std::move(one.shape));
    }
    return all;
  });
  define(module, "sections", [](const Shape& shape, int axis, int threads) {
    std::vector<std::tuple<Coord, Coord, Shape>> all;
    for (Section& one : sections(shape, {axis, threads})) {
      all.emplace_back(one.from, one.to, std::move(one.shape));
    }
    return all;
  });
  define(module, "differences", [](const Shape& shape, int axis, int threads) {
    std::vector<std::tuple<Coord, Shape, Shape>> all;
    for (Differences& one : differences(shape, {axis, threads})) {
      all.emplace_back(one.position, std::move(one.forward), std::move(one.backward));
    }
    return all;
  });
}

}  // namespace ndevm::python
