// Algorithm 3 of Pérez-Aguila (2011), to be read beside the paper. Two faults are mended.
#pragma once

#include "core/sorter.hpp"
#include "reference/evm.hpp"

namespace ndevm::detail::paper {

template <class Coding>
struct PlacedSection {
  Evm<Coding> section;
  Key curr_coord;
  Key next_coord;
};

/// The slices are disjoint, so the EVM of their union is the XOR of theirs.
template <class Coding>
Evm<Coding> evm_for_list_of_sections(const Coding& coding,
                                     const std::vector<PlacedSection<Coding>>& sections, int axis) {
  Evm<Coding> p;
  for (const PlacedSection<Coding>& placed : sections) {
    put_hvl(coding, placed.section, axis, placed.curr_coord, p);
    put_hvl(coding, placed.section, axis, placed.next_coord, p);
  }
  if (sections.size() > 1) {
    if constexpr (is_counting<Coding>) coding.work.merged_vertices += p.size();
    std::sort(p.begin(), p.end());
    p.resize(cancel_pairs(p.data(), p.data() + p.size()) - p.data());
  }
  return p;
}

template <class Vertex>
std::vector<std::vector<Vertex>> connected_components_labeling_1d(const std::vector<Vertex>& p) {
  std::vector<std::vector<Vertex>> segments;
  for (std::size_t i = 0; i < p.size(); i += 2) segments.push_back({p[i], p[i + 1]});
  return segments;
}

template <class Coding>
std::vector<Evm<Coding>> connected_components_labeling(const Coding& coding, const Evm<Coding>& p,
                                                       int axis) {
  if (axis + 1 == coding.frame.dimension) return connected_components_labeling_1d(p);
  Evm<Coding> s_i;
  std::vector<Evm<Coding>> components_si;
  std::vector<std::size_t> indexes_si;
  // An empty list stands for the paper's NULL.
  std::vector<std::vector<PlacedSection<Coding>>> components_p;

  for (CoupletReader couplets(coding, p, axis); !couplets.end_evm();) {
    const Key curr_coord = couplets.coord_next_hvl();
    const Evm<Coding> hvl = couplets.read_hvl();
    if (couplets.end_evm()) break;
    const Key next_coord = couplets.coord_next_hvl();
    Evm<Coding> s_j = merge_xor(coding, s_i, hvl);
    std::vector<Evm<Coding>> components_sj = connected_components_labeling(coding, s_j, axis + 1);
    // Mended: the paper never clears this list between sections.
    std::vector<std::size_t> indexes_sj;

    for (std::size_t j = 0; j < components_sj.size(); ++j) {
      const Evm<Coding>& c_sj = components_sj[j];
      poll_interrupt(components_si.size());
      bool without_component = true;
      for (std::size_t i = 0; i < components_si.size(); ++i) {
        const Evm<Coding> c = boolean_operation(coding, c_sj, components_si[i],
                                                BooleanOperation::intersect, axis + 1);
        if (c.empty()) continue;
        if (without_component) {  // Case 1
          without_component = false;
          components_p[indexes_si[i]].push_back({c_sj, curr_coord, next_coord});
          indexes_sj.push_back(indexes_si[i]);
        } else if (indexes_si[i] != indexes_sj[j]) {  // Case 2
          // Mended: the paper compares with indexesSi(i) while it overwrites it.
          const std::size_t dead = indexes_si[i];
          const std::size_t kept = indexes_sj[j];
          std::ranges::move(components_p[dead], std::back_inserter(components_p[kept]));
          components_p[dead].clear();
          std::ranges::replace(indexes_si, dead, kept);
          std::ranges::replace(indexes_sj, dead, kept);
        }
      }
      if (without_component) {  // Case 3
        components_p.emplace_back().push_back({c_sj, curr_coord, next_coord});
        indexes_sj.push_back(components_p.size() - 1);
      }
    }
    s_i = std::move(s_j);
    components_si = std::move(components_sj);
    indexes_si = std::move(indexes_sj);
  }

  std::vector<Evm<Coding>> components;
  for (const auto& sections : components_p) {
    if (!sections.empty()) components.push_back(evm_for_list_of_sections(coding, sections, axis));
  }
  return components;
}

}  // namespace ndevm::detail::paper
