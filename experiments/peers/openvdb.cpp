// OpenVDB's trees of active voxels: Booleans, dilation and content in 3D.
#include <openvdb/openvdb.h>
#include <openvdb/tools/Count.h>
#include <openvdb/tools/Morphology.h>
#include <openvdb/tools/Prune.h>
#include <tbb/task_arena.h>

#include <algorithm>
#include <memory>

#include "ndevm/experiments/variant.hpp"
#include "ndevm/measure.hpp"
#include "quickest.hpp"

namespace ndevm::experiments {
namespace {

using VoxelTree = std::shared_ptr<openvdb::MaskTree>;

/// Full and empty blocks become tiles, as the library would have them.
VoxelTree to_tree(const Shape& shape) {
  const BoxList boxes = decompose(shape);
  const auto is_far = [](Coord coordinate) { return coordinate < -4096 || coordinate > 4096; };
  if (shape.dimension() != 3 || std::ranges::any_of(boxes.coordinates(), is_far)) {
    throw Unsupported("OpenVDB is given 3D shapes within 4,096 of the origin");
  }
  const auto voxel = [](std::span<const Coord> corner) {
    return openvdb::Coord(static_cast<int>(corner[0]), static_cast<int>(corner[1]),
                          static_cast<int>(corner[2]));
  };
  auto tree = std::make_shared<openvdb::MaskTree>();
  for (std::size_t box = 0; box < boxes.size(); ++box) {
    tree->fill({voxel(boxes.low(box)), voxel(boxes.high(box)).offsetBy(-1)}, true);
  }
  openvdb::tools::prune(*tree, false, /*threaded=*/false);
  // A copy's nodes lie in memory in the order of a walk.
  return std::make_shared<openvdb::MaskTree>(*tree);
}

Shape from_tree(const VoxelTree& tree) {
  BoxList boxes(3);
  for (auto active = tree->cbeginValueOn(); active; ++active) {
    const openvdb::Coord low = active.getBoundingBox().getStart();
    const openvdb::Coord high = active.getBoundingBox().getEnd();
    boxes.add({{low.x(), low.y(), low.z()}, {high.x(), high.y(), high.z()}});
  }
  return Shape::from_boxes(boxes);
}

/// The library works in place, so a new result starts as a copy. It is not pruned afterwards.
template <class Change>
std::unique_ptr<Call> timed_on_copy(const VoxelTree& tree, Change change) {
  const auto run = [tree, change, one_thread = std::make_shared<tbb::task_arena>(1)] {
    return one_thread->execute([&] {
      auto result = std::make_shared<openvdb::MaskTree>(*tree);
      change(*result);
      return result;
    });
  };
  return timed(run, from_tree);
}

template <class Combine>
Variant openvdb_boolean(const char* operation, bool commutes, Combine combine_into) {
  return {operation, "openvdb", "OpenVDB's mask trees (3D)", [=](Input& input, const Options&) {
            const std::array trees{to_tree(input.shape(0)), to_tree(input.shape(1))};
            std::vector<std::unique_ptr<Call>> calls;
            calls.reserve(2);
            for (int first = 0; first < (commutes ? 2 : 1); ++first) {
              calls.push_back(timed_on_copy(trees[first], [=](openvdb::MaskTree& result) {
                combine_into(result, *trees[1 - first]);
              }));
            }
            return quickest_of(std::move(calls));
          }};
}

std::unique_ptr<Call> prepare_tree_dilation(Input& input, const Options& options) {
  const Point radius = by_axis(options, input.dimension());
  if (radius[0] != radius[1] || radius[0] != radius[2] || radius[0] > 100) {
    throw Unsupported(
        "OpenVDB grows all axes alike, a voxel at a time, so its radius is kept to 100");
  }
  return timed_on_copy(to_tree(input.shape()), [=](openvdb::MaskTree& result) {
    namespace tools = openvdb::tools;
    tools::dilateActiveValues(result, static_cast<int>(radius[0]), tools::NN_FACE_EDGE_VERTEX,
                              tools::PRESERVE_TILES, /*threaded=*/false);
  });
}

std::unique_ptr<Call> prepare_tree_count(Input& input, const Options& /*options*/) {
  return timed([tree = to_tree(input.shape())] {
    return Measure(openvdb::tools::countActiveVoxels(*tree, /*threaded=*/false));
  });
}

const VariantRegistration openvdb_union(openvdb_boolean("union_mask", true,
                                                        [](auto& result, const auto& other) {
                                                          result.topologyUnion(other);
                                                        }));
const VariantRegistration openvdb_intersection(openvdb_boolean("intersection_mask", true,
                                                               [](auto& result, const auto& other) {
                                                                 result.topologyIntersection(other);
                                                               }));
const VariantRegistration openvdb_difference(openvdb_boolean("difference_mask", false,
                                                             [](auto& result, const auto& other) {
                                                               result.topologyDifference(other);
                                                             }));
const VariantRegistration openvdb_dilate({"dilate_mask", "openvdb",
                                          "OpenVDB's dilateActiveValues (3D)",
                                          prepare_tree_dilation});
const VariantRegistration openvdb_content({"content_mask", "openvdb",
                                           "OpenVDB's countActiveVoxels (3D)", prepare_tree_count});

}  // namespace
}  // namespace ndevm::experiments
