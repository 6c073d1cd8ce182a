// The engine's algorithms as variants.
#include <benchmark/benchmark.h>

#include <cstring>

#include "ndevm/paper_work.hpp"
#include "registry.hpp"

namespace ndevm::experiments {
namespace {

using Prepare = decltype(Variant::prepare);

/// For a call that needs nothing but the shape.
template <class Function>
Prepare on_shape(Function function, int least_dimension = 1) {
  return [=](Input& input, const Options& options) {
    if (input.dimension() < least_dimension) throw Unsupported("needs two or more dimensions");
    return timed([function, &shape = input.shape(), &options] { return function(shape, options); });
  };
}

/// Gives the calls of `prepare` the counters that `count(input, options)` returns.
template <class Count>
Prepare counted(Prepare prepare, Count count) {
  return [prepare = std::move(prepare), count](Input& input, const Options& options) {
    return with_counters(prepare(input, options),
                         [count, &input, &options] { return count(input, options); });
  };
}

CounterValues merge_counters(const PaperWork& work) {
  return {{"merged_vertices", work.merged_vertices}};
}

CounterValues boundary_counters(const PaperWork& work, BoundaryVariant variant) {
  CounterValues counters = merge_counters(work);
  counters["index_comparisons"] =
      variant == BoundaryVariant::paper ? work.linear_comparisons : work.hashed_comparisons;
  return counters;
}

void add_boundary_variants(std::vector<Variant>& variants) {
  const auto add = [&](const char* name, const char* summary, BoundaryVariant variant) {
    Prepare one_order = [=](Input& input, const Options& options) {
      return timed([&shape = input.shape(),
                    chosen = BoundaryOptions{variant, options.order, options.threads}] {
        return boundary(shape, chosen);
      });
    };
    Prepare all_orders = on_shape(
        [=](const Shape& shape, const Options&) { return whole_boundary(shape, variant); });
    if (variant != BoundaryVariant::fast) {
      one_order = counted(one_order, [=](Input& input, const Options& options) {
        return boundary_counters(boundary_work(input.shape(), options.order), variant);
      });
      all_orders = counted(all_orders, [=](Input& input, const Options&) {
        return boundary_counters(whole_boundary_work(input.shape()), variant);
      });
    }
    variants.push_back({"boundary", name, summary, one_order});
    variants.push_back({"whole_boundary", name, summary, all_orders});
  };
  add("fast", "The default", BoundaryVariant::fast);
  add("paper", "Algorithm 4 of Pérez-Aguila (2011), as printed", BoundaryVariant::paper);
  add("hashed", "Algorithm 4 with constant-time look-ups", BoundaryVariant::hashed);
}

void add_labelling_variants(std::vector<Variant>& variants) {
  const auto add = [&](const char* name, const char* summary, LabellingVariant variant) {
    Prepare prepare = on_shape([=](const Shape& shape, const Options& options) {
      return components(shape, {variant, options.connectivity, options.threads});
    });
    const bool is_paper = variant == LabellingVariant::paper;
    if (is_paper) {
      prepare = counted(prepare, [](Input& input, const Options&) {
        return merge_counters(components_work(input.shape()));
      });
    }
    variants.push_back({"components", name, summary, prepare, is_paper});
  };
  add("fast", "The default", LabellingVariant::fast);
  add("paper", "Algorithm 3 of Pérez-Aguila (2011), mended", LabellingVariant::paper);
  add("oudb", "Two passes over the OUDB, which it builds", LabellingVariant::oudb);
  add("cudb", "Graph search over the CUDB, which it builds", LabellingVariant::cudb);

  variants.push_back({"label_runs", "fast", "The default",
                      on_shape([](const Shape& shape, const Options& options) {
                        return label_runs(shape, options.connectivity);
                      })});
  variants.push_back(
      {"label_grid", "fast", "The default", [](Input& input, const Options& options) {
         return timed([&grid = input.grid(), limit = input.threshold(), &options] {
           return label_grid(grid, limit, options.connectivity);
         });
       }});
  variants.push_back({"label_boxes", "oudb", "Two passes over a ready OUDB",
                      [](Input& input, const Options& options) {
                        return timed(
                            [boxes = decompose(input.shape(), {BoxModel::oudb}), &options] {
                              return label_oudb(boxes, options.connectivity);
                            });
                      }});
  variants.push_back({"label_boxes", "cudb", "Search of a ready CUDB graph",
                      [](Input& input, const Options& options) {
                        return timed([graph = box_graph(input.shape(), {}, options.connectivity)] {
                          return label_graph(graph);
                        });
                      }});
}

void add_boolean_variants(std::vector<Variant>& variants) {
  const auto add = [&](const char* name, BooleanOperation operation) {
    const auto by = [=](BooleanVariant variant) -> Prepare {
      return [=](Input& input, const Options&) {
        return timed([=, &left = input.shape(0), &right = input.shape(1)] {
          return combine(left, operation, right, {variant});
        });
      };
    };
    variants.push_back({name, "fast", "The default", by(BooleanVariant::fast)});
    const auto count = [=](Input& input, const Options&) {
      return merge_counters(combine_work(input.shape(0), operation, input.shape(1)));
    };
    variants.push_back(
        {name, "paper", "Recursion over sections", counted(by(BooleanVariant::paper), count)});
  };
  add("union", BooleanOperation::unite);
  add("intersection", BooleanOperation::intersect);
  add("difference", BooleanOperation::subtract);
  add("xor", BooleanOperation::exclusive_or);
}

std::unique_ptr<Call> prepare_memcpy(Input& input, const Options& /*options*/) {
  const std::span<const std::byte> cells = input.grid().cells;
  // Filling the target here brings its pages in.
  return timed([cells, target = std::vector<std::byte>(cells.size(), std::byte{1})]() mutable {
    if (!cells.empty()) std::memcpy(target.data(), cells.data(), cells.size());
    benchmark::DoNotOptimize(target.data());
    return Facts{};
  });
}

void add_conversion_variants(std::vector<Variant>& variants) {
  variants.push_back({"union_boxes", "fast", "The default", [](Input& input, const Options&) {
                        return timed([&boxes = input.boxes()] { return Shape::from_boxes(boxes); });
                      }});
  variants.push_back({"convert", "fast", "The default", [](Input& input, const Options&) {
                        return timed([&grid = input.grid(), limit = input.threshold()] {
                          return shape_from_grid(grid, limit);
                        });
                      }});
  variants.push_back(
      {"convert", "memcpy", "A baseline: copies the grid into warm memory", prepare_memcpy});
}

void add_lone_variants(std::vector<Variant>& variants) {
  const auto add = [&](const char* operation, auto function, int least_dimension = 1) {
    variants.push_back({operation, "fast", "The default", on_shape(function, least_dimension)});
  };
  add("measure", [](const Shape& shape, const Options&) {
    return Measures{content(shape), boundary_content(shape)};
  });
  add("content", [](const Shape& shape, const Options&) { return content(shape); });
  add("boundary_content",
      [](const Shape& shape, const Options&) { return boundary_content(shape); });
  add(
      "sections", [](const Shape& shape, const Options&) { return sections(shape); }, 2);
  add(
      "couplets", [](const Shape& shape, const Options&) { return couplets(shape); }, 2);
  add(
      "differences", [](const Shape& shape, const Options&) { return differences(shape); }, 2);
  add("decompose", [](const Shape& shape, const Options& options) {
    return decompose(shape, {options.model, options.order});
  });
  add("box_graph", [](const Shape& shape, const Options& options) {
    return box_graph(shape, {options.model, options.order}, options.connectivity);
  });
}

void add_collision_variants(std::vector<Variant>& variants) {
  const auto by = [](CollisionVariant variant) -> Prepare {
    return [=](Input& input, const Options&) {
      return timed([=, shapes = input.shapes()] { return collisions(shapes, variant); });
    };
  };
  variants.push_back({"collide", "fast", "The default", by(CollisionVariant::fast)});
  variants.push_back({"collide", "cudb",
                      "Cruz-Matías and Ayala (2017), with the conversion to boxes",
                      by(CollisionVariant::cudb)});
  variants.push_back({"collide", "cudb-ready", "The same on ready boxes, as that paper times it",
                      [](Input& input, const Options&) {
                        std::vector<BoxList> scene;
                        for (const Shape& shape : input.shapes()) scene.push_back(decompose(shape));
                        return timed([scene = std::move(scene)] { return box_collisions(scene); });
                      }});
}

}  // namespace

std::vector<Variant> engine_variants() {
  std::vector<Variant> variants;
  add_boundary_variants(variants);
  add_labelling_variants(variants);
  add_boolean_variants(variants);
  add_conversion_variants(variants);
  add_lone_variants(variants);
  add_collision_variants(variants);
  return variants;
}

}  // namespace ndevm::experiments
