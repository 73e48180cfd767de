#pragma once

#include <cuda.h>

#include "kernel_entry.h"

namespace stand_in {

constexpr int MAX_THREADS = 1024;

struct Launch {
  const KernelEntry& kernel;
  void** arguments;
  unsigned blocks, threads, shared_bytes;
};

// Runs every thread of every block, and returns how the kernel ended.
CUresult run_grid(const Launch& launch);

}  // namespace stand_in
