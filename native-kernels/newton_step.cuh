// The Newton correction of a whole path, and its size: NewtonStep.java and PathNorm.java on the
// device. With the residuals rx and rl, and dlambda = eta + X dx,
//
//   eta' = -A' eta - (X F + B) Q F' eta - X rx + rl      forward from the arrival cost
//   dx'  = A dx + F Q (F' dlambda + B' dx) + rx          backward from the end
#pragma once

#include "bdf4.cuh"
#include "cholesky.cuh"

struct VectorOde {
  static constexpr int LENGTH = N, COST = 1;
  static constexpr bool ROUGH = true;

  const Solve& solve;
  bool curved;

  __device__ double& y(int i) const { return solve.vectors.y[i]; }
  __device__ double slope(int i) const { return solve.vectors.slope[i]; }
};

struct EtaOde : VectorOde {
  static constexpr int DIRECTION = 1;

  __device__ Row<N>& row(int k) const { return solve.nodes[k].eta; }

  __device__ __forceinline__ void prepare(int k) const {
    const Node& node = solve.nodes[k];
    const double h = solve.mesh(k)[STEP];
    Vectors& v = solve.vectors;
    const auto eta = entries_of(v.y);
    const auto f = F.in(node.jacobian);
    Team::each<M>([&](int j) { v.control[j] = solve.variance(j) * h * F.column_times(j, f, eta); });
    TEAM_BARRIER();
    Team::each<N>([&](int i) {
      const auto control = entries_of(v.control);
      v.drive[i] = node.residual.x[i] + F.row_times(i, f, control);
      v.slope[i] =
          node.residual.lambda[i] - h * (DENSE_A.column_times(i, DENSE_A.in(node.jacobian), eta) +
                                         SPARSE_A.column_times(i, SPARSE_A.in(node.jacobian), eta));
      if (curved) v.slope[i] -= B.row_times(i, B.in(node.curvature), control);
    });
    TEAM_BARRIER();
    // The next write to the drive comes after a barrier, so none is needed after this.
    Team::each<N>([&](int i) { v.slope[i] -= hessian_times(node, v.drive, i); });
  }
};

struct StateOde : VectorOde {
  static constexpr int DIRECTION = -1;

  __device__ Row<N>& row(int k) const { return solve.nodes[k].correction.x; }

  __device__ __forceinline__ void prepare(int k) const {
    Node& node = solve.nodes[k];
    const double h = solve.mesh(k)[STEP];
    Vectors& v = solve.vectors;
    const auto dx = entries_of(v.y);
    const auto f = F.in(node.jacobian);
    Team::each<N>([&](int i) {
      node.correction.lambda[i] = v.drive[i] = node.eta[i] + hessian_times(node, v.y, i);
      v.slope[i] = node.residual.x[i] + h * (DENSE_A.row_times(i, DENSE_A.in(node.jacobian), dx) +
                                             SPARSE_A.row_times(i, SPARSE_A.in(node.jacobian), dx));
    });
    TEAM_BARRIER();
    Team::each<M>([&](int j) {
      const double coupling = curved ? B.column_times(j, B.in(node.curvature), dx) : 0.0;
      v.control[j] = solve.variance(j) * h * (F.column_times(j, f, entries_of(v.drive)) + coupling);
    });
    TEAM_BARRIER();
    Team::each<N>([&](int i) { v.slope[i] += F.row_times(i, f, entries_of(v.control)); });
  }
};

// Sweeps eta forward, and at a free end finds the correction of the last state. It ends without a
// barrier: each thread has written the entries that it starts the backward sweep with.
__device__ __forceinline__ Outcome sweep_forward(const Solve& solve, bool curved,
                                                 Progress& progress) {
  Node &first = solve.nodes[0], &last = solve.nodes[solve.steps];
  if (progress.position == 0) {
    Team::each<N>([&](int i) { first.eta[i] = solve.arrival_gradient(i) - first.path.lambda[i]; });
  }
  const Outcome outcome = sweep(solve, EtaOde{{solve, curved}}, progress);
  if (outcome == Outcome::DONE && solve.has_free_end()) {
    // The corrected costate lambda + eta + X dx vanishes at a free end.
    Team::each<N>([&](int i) { last.correction.x[i] = -last.path.lambda[i] - last.eta[i]; });
    solve_end_hessian(solve, last.correction.x);
  }
  return outcome;
}

// Completes the correction. The dlambda of a node is that of its last slope.
__device__ __forceinline__ Outcome sweep_backward(const Solve& solve, bool curved,
                                                  Progress& progress) {
  Node& last = solve.nodes[solve.steps];
  if (progress.position == 0 && !solve.has_free_end()) {
    Team::each<N>([&](int i) { last.correction.x[i] = solve.head.end[i] - last.path.x[i]; });
  }
  const Outcome outcome = sweep(solve, StateOde{{solve, curved}}, progress);
  if (outcome != Outcome::DONE) return outcome;
  Team::each<N>([&](int i) {
    last.correction.lambda[i] = last.eta[i] + hessian_times(last, last.correction.x, i);
  });
  TEAM_BARRIER();
  return Outcome::DONE;
}

// The scales of the norm come from about so many nodes.
constexpr int NORM_PROBES = 24;

// Fits the norm to the path: a state is measured against its largest value plus its uncertainty,
// and a costate against its largest value plus what such a change of state does to it. It has no
// barrier, as a sweep comes before the weights are read.
__device__ __forceinline__ void fit_norm(const Solve& solve) {
  Team::each<N>([&](int i) {
    double state = 0.0, costate = 0.0, stiffness = 0.0;
    ROLLED
    for (int k = solve.steps; k >= 0; k -= 1 + solve.steps / NORM_PROBES) {
      const Node& node = solve.nodes[k];
      state = larger(state, fabs(node.path.x[i]));
      costate = larger(costate, fabs(node.path.lambda[i]));
      stiffness = larger(stiffness, fabs(node.hessian[i * N + i]));
    }
    const double size = state + 1.0 / sqrt(stiffness);
    solve.head.weight.x[i] = 1.0 / size;
    solve.head.weight.lambda[i] = 1.0 / (costate + stiffness * size);
  });
}

// Returns the correction's largest root sum of squares at a node.
__device__ __forceinline__ double size_of_correction(const Solve& solve) {
  double worst = 0.0;
  ROLLED
  for (int k = Team::rank(); k <= solve.steps; k += Team::SIZE) {
    const StateAndCostate& correction = solve.nodes[k].correction;
    double sum = 0.0;
    for_all<N>([&](int i) {
      const double state = correction.x[i] * solve.head.weight.x[i];
      const double costate = correction.lambda[i] * solve.head.weight.lambda[i];
      sum += state * state + costate * costate;
    });
    worst = larger(worst, sum);
  }
  return sqrt(team_largest(worst));
}
