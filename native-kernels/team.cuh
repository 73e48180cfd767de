// The threads that share one solve: a square block, or for a small model a single thread. The
// solver is written once, for any team.
//
// All threads of a team take the same branches, so each holds the solver's scalars itself. A
// function may assume that the team has met at a barrier since the last access to what it uses,
// and leaves it so, unless it says otherwise.
#pragma once

#include "model.cuh"

extern __shared__ double shared_memory[];

template <int THREADS_A_SIDE>
struct TeamOf {
  static constexpr int SIDE = THREADS_A_SIDE, SIZE = SIDE * SIDE, BLOCK = SIZE;
  static constexpr int INTERLEAVED = 1;
  static constexpr int SHARED_DOUBLES = SIZE + SIDE;

  __device__ static int task() { return blockIdx.x; }
  __device__ static int rank() { return threadIdx.x; }

  // Shares out the indices below COUNT. An index always goes to the same thread.
  template <int COUNT, class Body>
  __device__ __forceinline__ static void each(Body body) {
#pragma unroll 1
    for (int i = rank(); i < COUNT; i += SIZE) body(i);
  }

  // Combines a value from each thread, in a fixed order, for all of them. It is a barrier too.
  template <class Operation>
  __device__ __forceinline__ static double reduce(double value, Operation combine) {
    double *all = shared_memory, *rows = shared_memory + SIZE;
    all[rank()] = value;
    __syncthreads();
    if (rank() < SIDE) {
      for (int i = 1; i < SIDE; i++) value = combine(value, all[i * SIDE + rank()]);
      rows[rank()] = value;
    }
    __syncthreads();
    value = rows[0];
    for (int i = 1; i < SIDE; i++) value = combine(value, rows[i]);
    return value;
  }
};

// The workspaces of a warp's 32 solves are interleaved, so that its accesses coalesce. Its loops
// unroll, which turns the patterns into constants and the scratch arrays into registers.
template <>
struct TeamOf<1> {
  static constexpr int SIDE = 1, SIZE = 1, BLOCK = 32;
  static constexpr int INTERLEAVED = 32;
  static constexpr int SHARED_DOUBLES = 0;

  __device__ static int task() { return blockIdx.x * BLOCK + threadIdx.x; }
  __device__ static int rank() { return 0; }

  template <int COUNT, class Body>
  __device__ __forceinline__ static void each(Body body) {
    serially<COUNT>(body);
  }

  template <class Operation>
  __device__ static double reduce(double value, Operation) {
    return value;
  }

  template <int COUNT, class Body>
  __device__ __forceinline__ static void serially(Body body) {
#pragma unroll
    for (int i = 0; i < COUNT; i++) body(i);
  }
};

using Team = TeamOf<TEAM_SIDE>;

// A macro, so that tools see each barrier on a line of its own.
#define TEAM_BARRIER() \
  if (Team::SIZE > 1) __syncthreads()

// A loop that one thread runs by itself. In a block, unrolling further than this spills registers.
template <int COUNT, int UNROLL = 2, class Body>
__device__ __forceinline__ void for_all(Body body) {
  if constexpr (Team::SIZE == 1) {
    TeamOf<1>::serially<COUNT>(body);
  } else {
#pragma unroll UNROLL
    for (int i = 0; i < COUNT; i++) body(i);
  }
}

__device__ __forceinline__ double team_sum(double value) {
  return Team::reduce(value, [](double a, double b) { return a + b; });
}

// NaN if any thread has NaN.
__device__ __forceinline__ double team_largest(double value) {
  return Team::reduce(value, [](double a, double b) { return larger(a, b); });
}
