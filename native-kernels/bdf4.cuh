// BDF4 in the node number, with its start-up and functional iteration: Bdf4.java and Bdf4Sweep.java
// on the device.
//
// An Ode has a LENGTH, a DIRECTION, a COST in vector steps, and says whether it is ROUGH: solved
// with one slope for each step. row(k) is its solution at a node. prepare(k) lets the team work on
// the iterate y(e); after it, each thread may take its entries of slope(e) and overwrite those of
// y. An Ode that is not rough also has change(e, y, slope, other), which is 1 at its tolerance.
#pragma once

#include "workspace.cuh"

constexpr int START = 4;
constexpr double BETA = 12.0 / 25;
constexpr int MAX_STEP_ITERATIONS = 40, ROUGH_START_ITERATIONS = 3;

// A gauge may see only part of a slope, so its changes need not fall at every iteration.
constexpr double DIVERGED = 1e3;

// Row j - 1: the slope at node j of the quartic through nodes 0 to 4. The last row is BDF4.
__device__ const double SLOPE[START][START + 1] = {
    {-3 / 12.0, -10 / 12.0, 18 / 12.0, -6 / 12.0, 1 / 12.0},
    {1 / 12.0, -8 / 12.0, 0, 8 / 12.0, -1 / 12.0},
    {-1 / 12.0, 6 / 12.0, -18 / 12.0, 10 / 12.0, 3 / 12.0},
    {3 / 12.0, -16 / 12.0, 36 / 12.0, -48 / 12.0, 25 / 12.0}};

// The inverse of SLOPE: y[j] - y[0] from the slopes at nodes 1 to 4.
__device__ const double RISE[START][START] = {{55 / 24.0, -59 / 24.0, 37 / 24.0, -9 / 24.0},
                                              {8 / 3.0, -5 / 3.0, 4 / 3.0, -1 / 3.0},
                                              {21 / 8.0, -9 / 8.0, 15 / 8.0, -3 / 8.0},
                                              {8 / 3.0, -4 / 3.0, 8 / 3.0, 0}};

// The end weights of Gregory's rule of order five.
__device__ const double GREGORY[START] = {251 / 720.0, 897 / 720.0, 633 / 720.0, 739 / 720.0};

__device__ inline double quadrature_weight(int k, int last) {
  const int from_end = min(k, last - k);
  return from_end < START ? GREGORY[from_end] : 1.0;
}

// Returns the slope at node k of y(node), in a sweep that began at node `from`.
template <class Values>
__device__ __forceinline__ double slope_at(Values y, int from, int k) {
  const int direction = k > from ? 1 : -1, row = min(START, (k - from) * direction);
  const int first = k - direction * row;
  const double* w = SLOPE[row - 1];
  // The weights add to zero: differences keep a constant exact.
  const double middle = y(first + 2 * direction);
  return direction *
         (w[0] * (y(first) - middle) + w[1] * (y(first + direction) - middle) +
          w[3] * (y(first + 3 * direction) - middle) + w[4] * (y(first + 4 * direction) - middle));
}

// A thread keeps the same entries from step to step, so the history needs no barriers.
template <class Ode>
struct Bdf4Sweep {
  static constexpr int LENGTH = Ode::LENGTH, DIRECTION = Ode::DIRECTION;

  const Solve& solve;
  const Ode& ode;
  Progress& progress;

  // Fills the rows after the first, which each thread must have written its own entries of. It ends
  // without a barrier, and fails if an implicit step diverges.
  __device__ __forceinline__ Outcome run() {
    if (progress.position == 0) {
      if (!start_up()) return Outcome::FAILED;
      progress.position = START;
    }
    while (progress.position < solve.steps) {
      if (progress.budget <= 0) return Outcome::PAUSED;
      if (!step(++progress.position)) return Outcome::FAILED;
    }
    return Outcome::DONE;
  }

 private:
  __device__ int node(int j) const { return DIRECTION > 0 ? j : solve.steps - j; }
  __device__ Square& past(int j) const { return solve.head.past[j & 3]; }

  __device__ __forceinline__ void evaluate(int j) {
    TEAM_BARRIER();
    ode.prepare(node(j));
    progress.budget -= Ode::COST;
  }

  // Finds nodes 1 to 4 together.
  __device__ __forceinline__ bool start_up() {
    ROLLED
    for (int iteration = 0; iteration <= MAX_STEP_ITERATIONS; iteration++) {
      double change = 0.0;
#pragma unroll 1
      for (int j = 1; j <= START; j++) {
        const auto& at = ode.row(node(iteration == 0 ? 0 : j));
        Team::each<LENGTH>([&](int e) { ode.y(e) = at[e]; });
        evaluate(j);
        Team::each<LENGTH>([&](int e) {
          const double slope = ode.slope(e);
          if constexpr (!Ode::ROUGH) {
            if (iteration > 0) change = larger(change, ode.change(e, ode.y(e), slope, past(j)[e]));
          }
          past(j)[e] = slope;
        });
      }
      rise();
      if constexpr (Ode::ROUGH) {
        if (iteration + 1 == ROUGH_START_ITERATIONS) return true;
      } else if (iteration > 0) {
        change = team_largest(change);
        if (!(change > 1.0)) return change <= 1.0;
      }
    }
    return false;
  }

  __device__ __forceinline__ void rise() {
#pragma unroll 1
    for (int j = 1; j <= START; j++) {
      const double* w = RISE[j - 1];
      Team::each<LENGTH>([&](int e) {
        const double sum =
            w[0] * past(1)[e] + w[1] * past(2)[e] + w[2] * past(3)[e] + w[3] * past(4)[e];
        ode.row(node(j))[e] = ode.row(node(0))[e] + DIRECTION * sum;
      });
    }
  }

  // The slope in use takes the place of the oldest one.
  __device__ __forceinline__ bool step(int j) {
    Team::each<LENGTH>([&](int e) {
      const double slope =
          Ode::ROUGH ? 2 * past(j - 1)[e] - past(j - 2)[e]
                     : 4 * (past(j - 1)[e] + past(j - 3)[e]) - 6 * past(j - 2)[e] - past(j)[e];
      past(j)[e] = slope;
      ode.y(e) = 1.92 * ode.row(node(j - 1))[e] - 1.44 * ode.row(node(j - 2))[e] +
                 0.64 * ode.row(node(j - 3))[e] - 0.12 * ode.row(node(j - 4))[e] +
                 DIRECTION * BETA * slope;
    });
    double first = 0.0;
    ROLLED
    for (int iteration = 0;; iteration++) {
      double change = correct(j);
      if (Ode::ROUGH || (change = team_largest(change)) <= 1.0) break;
      if (iteration == 0) first = change;
      if (iteration == MAX_STEP_ITERATIONS || !(change < DIVERGED * first)) return false;
    }
    Team::each<LENGTH>([&](int e) { ode.row(node(j))[e] = ode.y(e); });
    return true;
  }

  // Returns the largest change among this thread's entries.
  __device__ __forceinline__ double correct(int j) {
    evaluate(j);
    double change = 0.0;
    Team::each<LENGTH>([&](int e) {
      const double slope = ode.slope(e), used = past(j)[e];
      past(j)[e] = slope;
      ode.y(e) += DIRECTION * BETA * (slope - used);
      if constexpr (!Ode::ROUGH) change = larger(change, ode.change(e, ode.y(e), slope, used));
    });
    return change;
  }
};

template <class Ode>
__device__ __forceinline__ Outcome sweep(const Solve& solve, const Ode& ode, Progress& progress) {
  return Bdf4Sweep<Ode>{solve, ode, progress}.run();
}
