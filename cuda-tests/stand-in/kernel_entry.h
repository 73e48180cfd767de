// What a kernel compiled for the host and the stand-in driver know of each other.
#pragma once

// The dynamic shared memory of the running block. Kernels must use this name, and no other.
extern double shared_memory[];

namespace stand_in {

constexpr int MAX_PARAMETERS = 32;

struct KernelEntry {
  void (*run)(void** arguments);
  int max_threads;
  int parameters;
  unsigned sizes[MAX_PARAMETERS];
  bool is_pointer[MAX_PARAMETERS];
};

struct Index {
  unsigned x;
};

extern Index threadIdx, blockIdx, blockDim, gridDim;

// Suspends the running thread until all of its block have reached the barrier on this line.
void barrier(int line);

}  // namespace stand_in
