#include "drivers/planar/brinks.hpp"

#include "core/divisor.hpp"
#include "core/storage.hpp"

namespace ndevm::detail::planar {

Brinks::Brinks(std::initializer_list<VertexView> lists, RowCost cost)
    : frame(Access::frame(*lists.begin())) {
  std::size_t count = 0;
  for (const VertexView& list : lists) {
    frame = joint_frame(frame, Access::frame(list));
    count += list.size();
  }
  columns.resize(count / 2);
  Buffer<Key> offsets(count);
  Key* column = columns.data();
  Key* offset = offsets.data();
  for (const VertexView& list : lists) {
    const Frame own = Access::frame(list);
    const OffsetMap map_column(own, frame, 0);
    const OffsetMap map_row(own, frame, 1);
    const Divisor column_of(own.packed ? own.stride[0] : 1);
    const Key* words = Access::words(list).data();
    for (std::size_t left = list.size() / 2; left > 0; --left, words += own.packed ? 2 : 4) {
      const Key across = own.packed ? column_of.quotient(words[0]) : words[0];
      const Key base = own.packed ? across * own.stride[0] : 0;
      *column++ = map_column(across);
      *offset++ = map_row(words[own.packed ? 0 : 1] - base);
      *offset++ = map_row(words[own.packed ? 1 : 3] - base);
    }
  }
  number_rows(offsets, cost);
}

Brinks::Brinks(const BoxList& boxes, const Frame& around, RowCost cost)
    : frame(around), columns(boxes.size()) {
  Buffer<Key> offsets(2 * columns.size());
  const Coord* corners = boxes.coordinates().data();
  for (std::size_t box = 0; box < columns.size(); ++box, corners += 4) {
    columns[box] = frame.offset(0, corners[0]);
    offsets[2 * box] = frame.offset(1, corners[1]);
    offsets[2 * box + 1] = frame.offset(1, corners[3]);
  }
  number_rows(offsets, cost);
}

void Brinks::number_rows(std::span<const Key> offsets, RowCost cost) {
  rows.resize(offsets.size());
  numbering = number_values(offsets, frame.offset(1, frame.high[1]),
                            most_rows(cost, offsets.size()), rows.data());
}

}  // namespace ndevm::detail::planar
