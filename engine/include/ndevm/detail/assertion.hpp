// Not part of the public API. Checks of the engine's own promises, which the build option
// NDEVM_ASSERTIONS turns on.
#pragma once

#ifdef NDEVM_ASSERTIONS
#include <cstdio>
#include <cstdlib>

#define NDEVM_ASSERT(condition)                                                                \
  ((condition) ? void()                                                                        \
               : (std::fprintf(stderr, "%s:%d: failed: %s\n", __FILE__, __LINE__, #condition), \
                  std::abort()))
#else
#define NDEVM_ASSERT(condition) void()
#endif

#if defined(NDEVM_ASSERTIONS) && __has_include(<sanitizer/asan_interface.h>)
#include <sanitizer/asan_interface.h>
#define NDEVM_FORBID(address, bytes) ASAN_POISON_MEMORY_REGION(address, bytes)
#define NDEVM_ALLOW(address, bytes) ASAN_UNPOISON_MEMORY_REGION(address, bytes)
#else
#define NDEVM_FORBID(address, bytes) void()
#define NDEVM_ALLOW(address, bytes) void()
#endif
