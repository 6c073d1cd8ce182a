#include "worker/malloc_hooks.hpp"

#include <malloc.h>

#include <atomic>
#include <cerrno>
#include <cstdlib>
#include <cstring>
#include <mutex>
#include <unordered_map>

#include "worker/arena.hpp"

// A sanitizer has its own malloc, which offers hooks instead.
#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
#define NDEVM_SANITIZER_MALLOC
#elif defined(__has_feature)
#if __has_feature(address_sanitizer) || __has_feature(thread_sanitizer)
#define NDEVM_SANITIZER_MALLOC
#endif
#endif
#if defined(__GLIBC__) && !defined(NDEVM_SANITIZER_MALLOC)
#define NDEVM_REPLACES_MALLOC
#endif

namespace ndevm::experiments {
namespace {

struct Ledger {
  std::unordered_map<const volatile void*, std::size_t> sizes;
  std::uint64_t held = 0;
  std::uint64_t peak = 0;
};

std::atomic<bool> watching = false;
std::mutex ledger_mutex;
Ledger* ledger = nullptr;
// The ledger allocates too. This model reaches the flags without a call, which could allocate.
[[gnu::tls_model("initial-exec")]] thread_local bool in_ledger = false;
[[gnu::tls_model("initial-exec")]] thread_local bool on_fresh_heap = false;
constinit Arena arena;

template <class Update>
[[gnu::noinline]] void update_ledger(Update update) {
  if (in_ledger) return;
  in_ledger = true;
  {
    const std::lock_guard lock(ledger_mutex);
    update();
  }
  in_ledger = false;
}

[[maybe_unused]] void note_allocated(const volatile void* block, std::size_t size) {
  if (!watching.load(std::memory_order_relaxed) || block == nullptr) return;
  update_ledger([=] {
    if (ledger == nullptr) return;
    ledger->sizes[block] = size;
    ledger->held += size;
    ledger->peak = std::max(ledger->peak, ledger->held);
  });
}

[[maybe_unused]] void note_freed(const volatile void* block) {
  if (!watching.load(std::memory_order_relaxed)) return;
  update_ledger([=] {
    if (ledger == nullptr) return;
    if (const auto entry = ledger->sizes.extract(block)) ledger->held -= entry.mapped();
  });
}

}  // namespace
}  // namespace ndevm::experiments

// NOLINTBEGIN(bugprone-reserved-identifier): these names are the C library's and the sanitizers'.
#ifdef NDEVM_SANITIZER_MALLOC
extern "C" int __sanitizer_install_malloc_and_free_hooks(void (*)(const volatile void*,
                                                                  std::size_t),
                                                         void (*)(const volatile void*));
#endif

#ifdef NDEVM_REPLACES_MALLOC
extern "C" {
void* __libc_malloc(std::size_t);
void* __libc_calloc(std::size_t, std::size_t);
void* __libc_realloc(void*, std::size_t);
void* __libc_memalign(std::size_t, std::size_t);
void __libc_free(void*);
// NOLINTEND(bugprone-reserved-identifier)

using namespace ndevm::experiments;

void* malloc(std::size_t size) noexcept {
  if (void* fresh = on_fresh_heap ? arena.allocate(size, 1) : nullptr) return fresh;
  void* block = __libc_malloc(size);
  note_allocated(block, size);
  return block;
}

void free(void* block) noexcept {
  if (arena.owns(block)) return arena.release(block);
  note_freed(block);
  __libc_free(block);
}

void* calloc(std::size_t count, std::size_t each) noexcept {
  std::size_t size = 0;
  if (on_fresh_heap && !__builtin_mul_overflow(count, each, &size)) {
    if (void* fresh = arena.allocate(size, 1)) return std::memset(fresh, 0, size);
  }
  void* block = __libc_calloc(count, each);
  note_allocated(block, count * each);
  return block;
}

void* realloc(void* block, std::size_t size) noexcept {
  if (block == nullptr) return malloc(size);
  if (arena.owns(block)) {
    if (size <= Arena::size_of(block)) return block;
    void* larger = malloc(size);
    if (larger == nullptr) return nullptr;
    std::memcpy(larger, block, Arena::size_of(block));
    arena.release(block);
    return larger;
  }
  note_freed(block);
  void* moved = __libc_realloc(block, size);
  note_allocated(moved, size);
  return moved;
}

void* memalign(std::size_t alignment, std::size_t size) noexcept {
  if (void* fresh = on_fresh_heap ? arena.allocate(size, std::bit_ceil(alignment)) : nullptr) {
    return fresh;
  }
  void* block = __libc_memalign(alignment, size);
  note_allocated(block, size);
  return block;
}

void* aligned_alloc(std::size_t alignment, std::size_t size) noexcept {
  return memalign(alignment, size);
}

int posix_memalign(void** result, std::size_t alignment, std::size_t size) noexcept {
  if (!std::has_single_bit(alignment) || alignment < sizeof(void*)) return EINVAL;
  void* block = memalign(alignment, size);
  if (block == nullptr) return ENOMEM;
  *result = block;
  return 0;
}
}
#endif

namespace ndevm::experiments {

void keep_freed_memory() {
#ifdef NDEVM_REPLACES_MALLOC
  mallopt(M_MMAP_MAX, 0);
  mallopt(M_TRIM_THRESHOLD, -1);
#endif
}

bool AllocationWatch::available() {
#ifdef NDEVM_SANITIZER_MALLOC
  static const bool hooked =
      __sanitizer_install_malloc_and_free_hooks(note_allocated, note_freed) != 0;
  return hooked;
#else
  return FreshHeap::available();
#endif
}

AllocationWatch::AllocationWatch() {
  update_ledger([] { ledger = new Ledger; });
  watching = available();
}

AllocationWatch::~AllocationWatch() {
  watching = false;
  update_ledger([] {
    delete ledger;
    ledger = nullptr;
  });
}

std::uint64_t AllocationWatch::peak_bytes() const {
  const std::lock_guard lock(ledger_mutex);
  return ledger->peak;
}

bool FreshHeap::available() {
#ifdef NDEVM_REPLACES_MALLOC
  return true;
#else
  return false;
#endif
}

FreshHeap::FreshHeap() {
  arena.reset();
  on_fresh_heap = true;
}

FreshHeap::~FreshHeap() { on_fresh_heap = false; }

}  // namespace ndevm::experiments
