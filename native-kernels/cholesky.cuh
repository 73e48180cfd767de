// X = U' U at a free end, where the Newton step needs X^-1. U is stored row by row.
#pragma once

#include "workspace.cuh"

// Returns false if X is not positive definite.
__device__ __forceinline__ bool factor_end_hessian(const Solve& solve) {
  const Square& x = solve.nodes[solve.steps].hessian;
  Square& u = solve.head.factor;
  bool definite = true;
  for_all<N>([&](int j) {
    double* rest = solve.vectors.slope;
    Team::each<N>([&](int i) {
      if (i < j) return;
      double sum = x[j * N + i];
      for (int l = 0; l < j; l++) sum -= u[l * N + j] * u[l * N + i];
      rest[i] = sum;
    });
    TEAM_BARRIER();
    definite = definite && rest[j] > 0.0;
    Team::each<N>([&](int i) {
      if (i >= j) u[j * N + i] = rest[i] / sqrt(rest[j]);
    });
    TEAM_BARRIER();
  });
  return definite;
}

// Overwrites a right side with the solution. Each thread writes and reads its own entries of it,
// so the caller needs no barrier on either side.
__device__ __forceinline__ void solve_end_hessian(const Solve& solve, Row<N>& side) {
  const Square& u = solve.head.factor;
  double *b = solve.vectors.y, *z = solve.vectors.drive;
  Team::each<N>([&](int i) { b[i] = side[i]; });
  for_all<N>([&](int j) {
    TEAM_BARRIER();
    const double known = b[j] / u[j * N + j];
    Team::each<N>([&](int i) {
      if (i == j) z[i] = known;
      if (i > j) b[i] -= u[j * N + i] * known;
    });
  });
  for_all<N>([&](int countdown) {
    const int j = N - 1 - countdown;
    TEAM_BARRIER();
    const double known = z[j] / u[j * N + j];
    Team::each<N>([&](int i) {
      if (i == j) side[i] = known;
      if (i < j) z[i] -= u[i * N + j] * known;
    });
  });
}
