// Algorithms 1 and 2 of Pérez-Aguila (2011), to be read beside the paper.
#pragma once

#include <algorithm>
#include <iterator>
#include <vector>

#include "core/coding.hpp"
#include "ndevm/interrupt.hpp"
#include "reference/counting.hpp"
#include "reference/truth.hpp"

namespace ndevm::detail::paper {

/// Sorted vertices, stored as in a Shape. The paper's X_A is `axis`: a k-dimensional EVM lies on
/// the last k axes, and is zero on those before.
template <class Coding>
using Evm = std::vector<typename Coding::Vertex>;

template <class Coding>
class CoupletReader {
 public:
  CoupletReader(const Coding& coding, const Evm<Coding>& p, int axis)
      : coding_(coding), next_(p.begin()), end_(p.end()), axis_(axis) {}

  [[nodiscard]] bool end_evm() const { return next_ == end_; }
  [[nodiscard]] Key coord_next_hvl() const { return coding_.leading(*next_, axis_); }

  /// The next couplet, projected.
  Evm<Coding> read_hvl() {
    const Key coord = coord_next_hvl();
    const auto base = coding_.on_axis(axis_, coord);
    const auto stop =
        coord == ~Key{0} ? end_ : std::lower_bound(next_, end_, coding_.on_axis(axis_, coord + 1));
    Evm<Coding> hvl(next_, stop);
    for (auto& vertex : hvl) vertex = Coding::subtract(vertex, base);
    next_ = stop;
    return hvl;
  }

  void append_rest(Evm<Coding>& p) const { p.insert(p.end(), next_, end_); }

 private:
  const Coding& coding_;
  typename Evm<Coding>::const_iterator next_;
  typename Evm<Coding>::const_iterator end_;
  int axis_;
};

/// SetCoord and PutHvl.
template <class Coding>
void put_hvl(const Coding& coding, const Evm<Coding>& hvl, int axis, Key coord, Evm<Coding>& p) {
  const auto base = coding.on_axis(axis, coord);
  for (const auto& vertex : hvl) p.push_back(Coding::add(vertex, base));
}

/// Also GetSection(S, hvl) and GetHvl(Si, Sj).
template <class Vertex>
std::vector<Vertex> merge_xor(const std::vector<Vertex>& p, const std::vector<Vertex>& q) {
  poll_interrupt(p.size() + q.size());
  std::vector<Vertex> r;
  r.reserve(p.size() + q.size());
  std::set_symmetric_difference(p.begin(), p.end(), q.begin(), q.end(), std::back_inserter(r));
  return r;
}

template <class Coding>
Evm<Coding> merge_xor(const Coding& coding, const Evm<Coding>& p, const Evm<Coding>& q) {
  if constexpr (is_counting<Coding>) coding.work.merged_vertices += p.size() + q.size();
  return merge_xor(p, q);
}

template <class Vertex>
std::vector<Vertex> boolean_operation_1d(const std::vector<Vertex>& p, const std::vector<Vertex>& q,
                                         BooleanOperation op) {
  std::vector<Vertex> r;
  std::size_t i = 0;
  std::size_t j = 0;
  while (i < p.size() && j < q.size()) {
    const Vertex coord = std::min(p[i], q[j]);
    if (p[i] == coord) ++i;
    if (q[j] == coord) ++j;
    if (apply(op, i % 2, j % 2) != r.size() % 2) r.push_back(coord);
  }
  if (apply(op, 1, 0) != 0) r.insert(r.end(), p.begin() + i, p.end());
  if (apply(op, 0, 1) != 0) r.insert(r.end(), q.begin() + j, q.end());
  return r;
}

/// The wholly merged form of section 2.3.
template <class Coding>
Evm<Coding> boolean_operation(const Coding& coding, const Evm<Coding>& p, const Evm<Coding>& q,
                              BooleanOperation op, int axis) {
  if (axis + 1 == coding.frame.dimension) {
    if constexpr (is_counting<Coding>) coding.work.merged_vertices += p.size() + q.size();
    return boolean_operation_1d(p, q, op);
  }
  CoupletReader couplets_p(coding, p, axis);
  CoupletReader couplets_q(coding, q, axis);
  Evm<Coding> s_p;
  Evm<Coding> s_q;
  Evm<Coding> s_r_prev;
  Evm<Coding> r;
  while (!couplets_p.end_evm() && !couplets_q.end_evm()) {
    const Key coord_p = couplets_p.coord_next_hvl();
    const Key coord_q = couplets_q.coord_next_hvl();
    if (coord_p <= coord_q) s_p = merge_xor(coding, s_p, couplets_p.read_hvl());
    if (coord_q <= coord_p) s_q = merge_xor(coding, s_q, couplets_q.read_hvl());
    Evm<Coding> s_r_curr = boolean_operation(coding, s_p, s_q, op, axis + 1);
    put_hvl(coding, merge_xor(coding, s_r_prev, s_r_curr), axis, std::min(coord_p, coord_q), r);
    s_r_prev = std::move(s_r_curr);
  }
  if (apply(op, 1, 0) != 0) couplets_p.append_rest(r);
  if (apply(op, 0, 1) != 0) couplets_q.append_rest(r);
  return r;
}

template <class Coding>
struct ForwardBackward {
  /// The paper's GetSetVX1: the coordinate of each couplet.
  std::vector<Key> coords;
  std::vector<Evm<Coding>> fd;
  std::vector<Evm<Coding>> bd;
};

/// Algorithm 2.
template <class Coding>
ForwardBackward<Coding> forward_backward_differences(const Coding& coding, const Evm<Coding>& p,
                                                     int axis) {
  ForwardBackward<Coding> result;
  Evm<Coding> s_i;
  for (CoupletReader couplets(coding, p, axis); !couplets.end_evm();) {
    result.coords.push_back(couplets.coord_next_hvl());
    Evm<Coding> s_j = merge_xor(coding, s_i, couplets.read_hvl());
    result.fd.push_back(boolean_operation(coding, s_i, s_j, BooleanOperation::subtract, axis + 1));
    result.bd.push_back(boolean_operation(coding, s_j, s_i, BooleanOperation::subtract, axis + 1));
    s_i = std::move(s_j);
  }
  return result;
}

}  // namespace ndevm::detail::paper
