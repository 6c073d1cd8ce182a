#include "bits/contacts.hpp"

#include "core/dispatch.hpp"
#include "core/union_find.hpp"
#include "ndevm/interrupt.hpp"

namespace ndevm::detail {
namespace {

/// Most contacts either give a run its first parent or join runs that already share one. Both are
/// dealt with here without a branch, and only the rest are left to mispredict in `unite`.
template <bool ByValue>
void unite_contacts(std::span<Key> contacts, Key offset, const RunSets sets) {
  std::uint32_t* const parents = sets.parents;
  Key* left = contacts.data();
  for (const Key contact : contacts) {
    const std::uint32_t run = sets.runs.up_to(contact) - 1;
    const std::uint32_t other = sets.runs.up_to(contact - offset) - 1;
    *left = Key{run} << 32 | other;
    left += !ByValue || sets.values[run] == sets.values[other] ? 1 : 0;
  }
  contacts = {contacts.data(), left};
  left = contacts.data();
  for (const Key pair : contacts) {
    const auto run = static_cast<std::uint32_t>(pair >> 32);
    const std::uint32_t theirs = parents[parents[static_cast<std::uint32_t>(pair)]];
    const std::uint32_t parent = parents[run];
    // A root may take any earlier run as its parent. The mask keeps the choice from being a branch.
    const std::uint32_t ours = parent ^ ((parent ^ theirs) & -std::uint32_t{parent == run});
    parents[run] = ours;
    *left = Key{ours} << 32 | theirs;
    left += ours != theirs ? 1 : 0;
  }
  for (const Key pair : std::span(contacts.data(), left)) {
    unite(parents, static_cast<std::uint32_t>(pair >> 32), static_cast<std::uint32_t>(pair));
  }
}

}  // namespace

void unite_marked(std::span<const Word> marks, std::size_t first, Key offset, const RunSets& sets,
                  Buffer<Key>& scratch) {
  scratch.clear();
  append_positions(marks, 64 * first, scratch);
  poll_interrupt(marks.size() + scratch.size());
  if (scratch.empty()) return;
  if (sets.values == nullptr) {
    vectorised<unite_contacts<false>>(std::span(scratch), offset, sets);
  } else {
    vectorised<unite_contacts<true>>(std::span(scratch), offset, sets);
  }
}

}  // namespace ndevm::detail
