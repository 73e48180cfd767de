// The Hamiltonian's derivatives and the residuals of the discrete equations along a path:
// Linearisation.java and Residuals.java on the device. The nodes are independent here, so each
// thread takes one.
#pragma once

#include "bdf4.cuh"

// After the model's own slots come the disturbance v = Q F' lambda and the weighted misfit.
constexpr int MISFIT = SLOTS - R, CONTROL = MISFIT - M;

// The memory in which one thread of a block runs the model: interleaved with the other lanes'.
template <bool ALONE>
struct SlotMemory {
  double* first;

  __device__ explicit SlotMemory(Head& head) : first(head.slots.values + Team::rank()) {}
  __device__ double& operator[](int slot) { return first[slot * LANES]; }
};

template <>
struct SlotMemory<true> {
  double values[Team::SIZE == 1 ? SLOTS : 1];

  __device__ explicit SlotMemory(Head&) {}
  __device__ double& operator[](int slot) { return values[slot]; }
};

struct NodeLinearisation {
  const Solve& solve;
  const int k;
  Node& node;
  SlotMemory<Team::SIZE == 1> slots;

  __device__ NodeLinearisation(const Solve& solve, int k)
      : solve(solve), k(k), node(solve.nodes[k]), slots(solve.head) {}

  // Returns whether everything is finite.
  __device__ __forceinline__ bool run(bool with_curvature) {
    // F and the outputs do not depend on v, and the rates are affine in it.
    evaluate<JacobianProgram, false>();
    double check = find_control_and_misfit() + find_state_residual();
    // A depends on v only through a factor F that depends on the state.
    if (with_curvature || COUPLED) {
      evaluate<HessianProgram, true>();
      if (with_curvature) {
        keep(XX, HessianProgram::HESSIAN, node.curvature);
        keep(B, HessianProgram::HESSIAN, node.curvature);
      }
      check += keep_jacobian(HessianProgram::JACOBIAN);
    } else {
      check += keep_jacobian(JacobianProgram::JACOBIAN);
    }
    return isfinite(check);
  }

 private:
  template <class Program, bool WEIGHTED>
  __device__ __forceinline__ void evaluate() {
    const double* mesh = solve.mesh(k);
    slots[0] = mesh[TIME];
    for_all<P>([&](int i) { slots[Program::INPUTS + i] = mesh[INPUTS + i]; });
    for_all<N>([&](int i) { slots[Program::POINT + i] = node.path.x[i]; });
    for_all<M>([&](int j) {
      slots[Program::POINT + N + j] = WEIGHTED && COUPLED ? slots[CONTROL + j] : 0.0;
    });
    if constexpr (WEIGHTED) {
      for_all<N>([&](int i) { slots[Program::WEIGHTS + i] = node.path.lambda[i]; });
      for_all<R>([&](int i) { slots[Program::WEIGHTS + N + i] = slots[MISFIT + i]; });
    }
    Program::run(slots);
  }

  // Returns a block's entries, or a vector, in the slots from `first` on.
  template <class Block>
  __device__ __forceinline__ auto in_slots(const Block& block, int first) {
    return [this, &block, first](int e) { return slots[first + block.source[e]]; };
  }
  __device__ __forceinline__ auto in_slots(int first) {
    return [this, first](int i) { return slots[first + i]; };
  }

  __device__ __forceinline__ double find_control_and_misfit() {
    double cost = 0.0;
    for_all<M>([&](int j) {
      const double pull =
          F.column_times(j, in_slots(F, JacobianProgram::JACOBIAN), entries_of(node.path.lambda));
      slots[CONTROL + j] = solve.variance(j) * pull;
      cost += solve.variance(j) * pull * pull;
    });
    for_all<R>([&](int i) {
      const double measured = solve.mesh(k)[OUTPUTS + i], period = solve.numbers[PERIOD + i];
      double residual = isnan(measured) ? 0.0 : measured - slots[JacobianProgram::VALUES + N + i];
      if (period != 0.0) residual -= period * rint(residual / period);
      slots[MISFIT + i] = solve.precision(i) * residual;
      cost += solve.precision(i) * residual * residual;
    });
    node.running_cost[0] = 0.5 * solve.mesh(k)[STEP] * cost;
    return cost;
  }

  __device__ __forceinline__ double find_state_residual() {
    double check = 0.0;
    for_all<N>([&](int i) {
      const double rate = slots[JacobianProgram::VALUES + i] +
                          F.row_times(i, in_slots(F, JacobianProgram::JACOBIAN), in_slots(CONTROL));
      check += rate;
      if (k == solve.steps) return;
      const auto x = [&](int at) { return solve.nodes[at].path.x[i]; };
      node.residual.x[i] = solve.mesh(k)[STEP] * rate - slope_at(x, solve.steps, k);
      // The last node has no state equation, but the Newton step needs a smooth residual there.
      if (k == solve.steps - 1) solve.nodes[solve.steps].residual.x[i] = node.residual.x[i];
    });
    return check;
  }

  // Keeps the Jacobian, and finds the costate's residual from it.
  __device__ __forceinline__ double keep_jacobian(int first) {
    keep(DENSE_A, first, node.jacobian);
    keep(SPARSE_A, first, node.jacobian);
    keep(F, first, node.jacobian);
    keep(C, first, node.jacobian);
    double check = 0.0;
    for_all<N>([&](int i) {
      const auto here = entries_of(node.path.lambda);
      const double rate = -(DENSE_A.column_times(i, in_slots(DENSE_A, first), here) +
                            SPARSE_A.column_times(i, in_slots(SPARSE_A, first), here) +
                            C.column_times(i, in_slots(C, first), in_slots(MISFIT)));
      check += rate;
      const auto lambda = [&](int at) { return solve.nodes[at].path.lambda[i]; };
      if (k > 0) node.residual.lambda[i] = solve.mesh(k)[STEP] * rate - slope_at(lambda, 0, k);
    });
    return check;
  }

  template <class Block, class Array>
  __device__ __forceinline__ void keep(const Block& block, int first, Array& array) {
    for_all<Block::SIZE>([&](int e) { array[Block::AT + e] = slots[first + block.source[e]]; });
  }
};

// Linearises at every node. It fails if the model is not finite at one.
__device__ __forceinline__ Outcome linearise(const Solve& solve, bool with_curvature,
                                             Progress& progress) {
  ROLLED
  for (; progress.position <= solve.steps; progress.position += LANES) {
    if (progress.budget <= 0) return Outcome::PAUSED;
    progress.budget -= MODEL_COST;
    const int k = progress.position + Team::rank();
    const bool idle = Team::rank() >= LANES || k > solve.steps;
    const bool finite = idle || NodeLinearisation(solve, k).run(with_curvature);
    if (team_largest(finite ? 0.0 : 1.0) != 0.0) return Outcome::FAILED;
  }
  return Outcome::DONE;
}
