// The part of CUDA C++ that the kernels use, for the host compiler. It is included ahead of the
// very text that NVRTC compiled. What it lacks, such as warp intrinsics, does not compile.
#pragma once

#include <math.h>

#include <type_traits>
#include <utility>

#include "kernel_entry.h"

#define __device__
#define __global__
#define __shared__
#define __forceinline__ inline
#define __noinline__ __attribute__((noinline))
#define __launch_bounds__(...)
#define __syncthreads() stand_in::barrier(__LINE__)

using stand_in::blockDim;
using stand_in::blockIdx;
using stand_in::gridDim;
using stand_in::threadIdx;

inline int min(int a, int b) { return a < b ? a : b; }
inline int max(int a, int b) { return a > b ? a : b; }
inline double __longlong_as_double(long long bits) { return __builtin_bit_cast(double, bits); }

// The host compiler fuses plain arithmetic, as NVRTC does. These round once each, as NVRTC's do:
// the empty statement hides where a number came from.
inline double rounded(double a) {
  asm("" : "+x"(a));
  return a;
}
inline double __dmul_rn(double a, double b) { return rounded(a * b); }
inline double __dadd_rn(double a, double b) { return rounded(a) + rounded(b); }
inline double __dsub_rn(double a, double b) { return rounded(a) - rounded(b); }

namespace stand_in {

template <class... Parameters, std::size_t... I>
void call(void (*kernel)(Parameters...), void** arguments, std::index_sequence<I...>) {
  kernel(*static_cast<Parameters*>(arguments[I])...);
}

template <auto kernel, class... Parameters>
KernelEntry describe(void (*)(Parameters...), int max_threads, int = 0) {
  auto run = [](void** arguments) {
    call(kernel, arguments, std::index_sequence_for<Parameters...>());
  };
  return {run,
          max_threads,
          sizeof...(Parameters),
          {sizeof(Parameters)...},
          {std::is_pointer_v<Parameters>...}};
}

}  // namespace stand_in

// The loader appends one of these for each kernel, with its launch bounds.
#define STAND_IN_KERNEL(name, ...) \
  extern "C" const stand_in::KernelEntry entry_##name = stand_in::describe<name>(name, __VA_ARGS__);
