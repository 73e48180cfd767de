// The Hessian X of V along a path, forward from the arrival cost's: RiccatiSweep.java on the
// device.
//
//   X' = -X A - A' X - (X F + B) Q (X F + B)' + C' R^-1 C - H_xx
//
// With the closed loop L = A + F Q (F' X / 2 + B'), the terms in X are -(L' X + X L): one product.
// Rows of L that no disturbance enters are as sparse as A, and stay out of that product.
#pragma once

#include "bdf4.cuh"

// A thread sums TILE by TILE entries of the product in registers, and the team a square of SPAN.
constexpr int SPAN = TILE * Team::SIDE, SQUARES = (N + SPAN - 1) / SPAN;

// Matrices in global memory pass through shared memory in slabs of this many rows.
constexpr int SLAB = 16;

struct Slabs {
  double closed_loop[SLAB][SPAN], x[SLAB][SPAN];
};

struct RiccatiOde {
  static constexpr int LENGTH = N * N, DIRECTION = 1, COST = 1 + N / 8;
  static constexpr bool ROUGH = false;

  // A step's iteration may stop at this multiple of the solver's tolerance: one more follows.
  static constexpr double SLACK = 2;

  const Solve& solve;
  Slabs* slabs;  // unless the matrices are RESIDENT
  bool curved;   // false drops H_xx and B (Gauss-Newton), which keeps X positive definite
  double tolerance;
  mutable double step;

  __device__ Row<LENGTH>& row(int k) const { return solve.nodes[k].hessian; }
  __device__ double& y(int e) const { return solve.matrices.x[e]; }

  __device__ __forceinline__ void prepare(int k) const {
    const Node& node = solve.nodes[k];
    step = solve.mesh(k)[STEP];
    find_gain(node);
    close_loop(node);
#pragma unroll 1
    for (int e = 0; e < SQUARES * SQUARES; e++)
      multiply(node, e / SQUARES * SPAN, e % SQUARES * SPAN);
    TEAM_BARRIER();
    add_sources(node, solve.mesh(k));
  }

  __device__ double slope(int e) const {
    return -step * (product(e / N, e % N) + product(e % N, e / N));
  }

  // Compares the diagonals, which bound the other entries. An entry that passes through zero is
  // measured against its own change over a few steps.
  __device__ double change(int e, double x, double slope, double other) const {
    if (e % (N + 1) != 0) return 0.0;
    const double smallest_normal = 0x1p-1022;
    return fabs(slope - other) / (fabs(x) + 8 * fabs(slope) + smallest_normal) /
           (SLACK * tolerance);
  }

 private:
  __device__ double& product(int i, int j) const { return solve.matrices.product[i * PITCH + j]; }

  // Returns a column of a matrix with rows of N.
  __device__ __forceinline__ static auto column_of(const double* matrix, int column) {
    return [=](int row) { return matrix[row * N + column]; };
  }

  // Sets the gain to Q (F' X / 2 + B').
  __device__ __forceinline__ void find_gain(const Node& node) const {
    Matrices& m = solve.matrices;
    Team::each<M * N>([&](int e) {
      m.gain[e] = 0.5 * solve.variance(e / N) *
                  F.column_times(e / N, F.in(node.jacobian), column_of(m.x, e % N));
    });
    TEAM_BARRIER();
    if (COUPLED && curved) {
      Team::each<B.SIZE>([&](int e) {
        m.gain[B.column[e] * N + B.row[e]] +=
            solve.variance(B.column[e]) * node.curvature[B.AT + e];
      });
      TEAM_BARRIER();
    }
  }

  // Packs the dense rows of L.
  __device__ __forceinline__ void close_loop(const Node& node) const {
    Matrices& m = solve.matrices;
    Team::each<DENSE_ROWS * N>([&](int e) {
      m.closed_loop[e] =
          F.row_times(STATE_OF_ROW[e / N], F.in(node.jacobian), column_of(m.gain, e % N));
    });
    TEAM_BARRIER();
    Team::each<DENSE_A.SIZE>([&](int e) {
      m.closed_loop[ROW_OF_STATE[DENSE_A.row[e]] * N + DENSE_A.column[e]] +=
          node.jacobian[DENSE_A.AT + e];
    });
    if (RESIDENT) TEAM_BARRIER();
  }

  // Writes the square of L' X that starts at (top, left). A thread's entries are SIDE apart, so
  // that a warp reads neighbours. Past the edge it repeats the last row or column and drops the
  // sum.
  __device__ __forceinline__ void multiply(const Node& node, int top, int left) const {
    const Matrices& m = solve.matrices;

    const auto loop_at = [&](int d, int i) { return m.closed_loop[d * N + min(top + i, N - 1)]; };
    const auto x_at = [&](int d, int j) { return m.x[STATE_OF_ROW[d] * N + min(left + j, N - 1)]; };
    double sums[TILE][TILE] = {};
    if constexpr (RESIDENT) {
      for_all<DENSE_ROWS>([&](int d) {
        accumulate(
            sums, [&](int i) { return loop_at(d, i); }, [&](int j) { return x_at(d, j); });
      });
    } else {
      ROLLED
      for (int first = 0; first < DENSE_ROWS; first += SLAB) {
        const int depth = min(SLAB, DENSE_ROWS - first);
        TEAM_BARRIER();
        ROLLED
        for (int e = Team::rank(); e < depth * SPAN; e += Team::SIZE) {
          slabs->closed_loop[e / SPAN][e % SPAN] = loop_at(first + e / SPAN, e % SPAN);
          slabs->x[e / SPAN][e % SPAN] = x_at(first + e / SPAN, e % SPAN);
        }
        TEAM_BARRIER();
        for (int d = 0; d < depth; d++) {
          accumulate(sums, entries_of(slabs->closed_loop[d]), entries_of(slabs->x[d]));
        }
      }
    }
    unrolled([&](int a) {
      unrolled([&](int b) {
        const int i = top + down(a), j = left + across(b);
        if (i >= N || j >= N) return;
        product(i, j) =
            sums[a][b] + SPARSE_A.column_times(i, SPARSE_A.in(node.jacobian), column_of(m.x, j));
      });
    });
  }

  __device__ static int down(int a) { return Team::rank() / Team::SIDE + a * Team::SIDE; }
  __device__ static int across(int b) { return Team::rank() % Team::SIDE + b * Team::SIDE; }

  // Adds this thread's part of the outer product of two rows.
  template <class First, class Second>
  __device__ __forceinline__ static void accumulate(double (&sums)[TILE][TILE], First first,
                                                    Second second) {
    double row[TILE];
    unrolled([&](int b) { row[b] = second(across(b)); });
    unrolled([&](int a) {
      const double factor = first(down(a));
      unrolled([&](int b) { sums[a][b] += factor * row[b]; });
    });
  }

  template <class Body>
  __device__ __forceinline__ static void unrolled(Body body) {
    TeamOf<1>::serially<TILE>(body);
  }

  // Adds to the product half of H_xx + B Q B' - C' R^-1 C, or a matrix with that symmetric part.
  __device__ __forceinline__ void add_sources(const Node& node, const double* mesh) const {
    Team::each<N>([&](int i) {
      ROLLED
      for (int g = C.column_start[i]; g < C.column_start[i + 1]; g++) {
        const int output = C.row[C.by_column[g]];
        if (isnan(mesh[OUTPUTS + output])) continue;
        const double factor = 0.5 * solve.precision(output) * node.jacobian[C.AT + C.by_column[g]];
        ROLLED
        for (int e = C.row_start[output]; e < C.row_start[output + 1]; e++) {
          product(i, C.column[e]) -= factor * node.jacobian[C.AT + e];
        }
      }
      ROLLED
      for (int e = B.row_start[i]; COUPLED && curved && e < B.row_start[i + 1]; e++) {
        const int j = B.column[e];
        const double factor = 0.5 * solve.variance(j) * node.curvature[B.AT + e];
        ROLLED
        for (int g = B.column_start[j]; g < B.column_start[j + 1]; g++) {
          product(i, B.row[B.by_column[g]]) += factor * node.curvature[B.AT + B.by_column[g]];
        }
      }
    });
    TEAM_BARRIER();
    if (XX.SIZE > 0 && curved) {
      Team::each<XX.SIZE>([&](int e) {
        const double share = XX.row[e] == XX.column[e] ? 0.5 : 1.0;
        product(XX.row[e], XX.column[e]) += share * node.curvature[XX.AT + e];
      });
      TEAM_BARRIER();
    }
  }
};

// Fills X at every node. It fails if the solution blows up: the path has a conjugate point, or the
// grid is too coarse.
__device__ __forceinline__ Outcome sweep_riccati(const RiccatiOde& ode, Progress& progress) {
  const Solve& solve = ode.solve;
  if (progress.position == 0) {
    Team::each<N * N>([&](int e) { ode.row(0)[e] = solve.numbers[solve.task.hessian + e]; });
  }
  const Outcome outcome = sweep(solve, ode, progress);
  if (outcome != Outcome::DONE) return outcome;
  double check = 0.0;
  Team::each<N * N>([&](int e) { check += ode.row(solve.steps)[e]; });
  return isfinite(team_sum(check)) ? Outcome::DONE : Outcome::FAILED;
}
