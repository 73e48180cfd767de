// Damped Newton's method on the whole state-costate path. It takes the decisions of
// NewtonSolver.java, as a state machine, so that a solve can pause inside any sweep.
#pragma once

#include "linearisation.cuh"
#include "newton_step.cuh"
#include "riccati.cuh"

// The ordinals of Status.java, and two more for a solve that has not ended.
enum Status : int {
  NOT_STARTED = -2,
  RUNNING = -1,
  CONVERGED,
  OUT_OF_ITERATIONS,
  STALLED,
  NOT_FINITE,
  NOT_A_MINIMUM,
  GRID_TOO_COARSE,
  OUT_OF_BOUNDS
};

enum class Stage : int { LINEARISE, RICCATI, FORWARD, BACKWARD };

// Why the path is being linearised.
enum class Purpose : int {
  REFRESH,  // for a new Riccati sweep, and a correction from it
  TRIAL,    // to judge a step by the next correction, with the old sweep
  NEARBY    // for the first correction of a path that is optimal for another end
};

// All that a paused solve has to remember besides its workspace.
struct NewtonState {
  double size;   // of the correction that is being followed
  double share;  // of it that is taken
  Stage stage;
  Purpose purpose;
  int position;
  int iterations;
  bool curved;  // false where the Gauss-Newton sweep stands in for one that failed
};

struct NewtonSolver {
  static constexpr int MAX_ITERATIONS = 150;
  static constexpr double SMALLEST_SHARE = 1.0 / 1024;

  // A sweep is kept while each correction is at most this share of the one before.
  static constexpr double QUICK = 0.25;

  // Leaving a saddle, corrections must grow: Gauss-Newton steps may do so by this factor.
  static constexpr double GROWTH = 2;

  const Solve& solve;
  Slabs* slabs;
  double tolerance;
  NewtonState& state;

  __device__ static NewtonState initial(Purpose purpose) {
    return {0.0, 1.0, Stage::LINEARISE, purpose, 0, 0, true};
  }

  // Works until the solve ends or the budget is spent. The solution is the path plus its
  // correction.
  __device__ __forceinline__ Status run(int budget) {
    for (;;) {
      Progress progress = {state.position, budget};
      const Outcome outcome = work(progress);
      if (outcome == Outcome::PAUSED) {
        state.position = progress.position;
        return RUNNING;
      }
      state.position = 0;
      budget = progress.budget;
      const Status status = decide(outcome == Outcome::DONE);
      if (status != RUNNING) return status;
    }
  }

 private:
  __device__ __forceinline__ Outcome work(Progress& progress) {
    switch (state.stage) {
      case Stage::LINEARISE:
        return linearise(
            solve, state.purpose == Purpose::NEARBY ? COUPLED : state.purpose == Purpose::REFRESH,
            progress);
      case Stage::RICCATI:
        return sweep_riccati({solve, slabs, state.curved, tolerance, 0.0}, progress);
      case Stage::FORWARD:
        return sweep_forward(solve, state.curved, progress);
      default:
        return sweep_backward(solve, state.curved, progress);
    }
  }

  __device__ Status go_to(Stage stage) {
    state.stage = stage;
    return RUNNING;
  }

  // Chooses what follows a stage.
  __device__ __forceinline__ Status decide(bool succeeded) {
    switch (state.stage) {
      case Stage::LINEARISE:
        if (state.purpose == Purpose::TRIAL) {
          return succeeded ? go_to(Stage::FORWARD) : shorten(NOT_FINITE);
        }
        return succeeded ? use_linearisation() : NOT_FINITE;
      case Stage::RICCATI:
        if (succeeded && (!solve.has_free_end() || factor_end_hessian(solve))) {
          fit_norm(solve);
          return go_to(Stage::FORWARD);
        }
        if (!state.curved) return GRID_TOO_COARSE;
        state.curved = false;
        return go_to(Stage::RICCATI);
      case Stage::FORWARD:
        return go_to(Stage::BACKWARD);
      default:
        return judge(size_of_correction(solve));
    }
  }

  __device__ __forceinline__ Status use_linearisation() {
    state.curved = true;
    if (state.purpose == Purpose::REFRESH) return go_to(Stage::RICCATI);
    // The path solves its equations, so only its end has to move.
    solve.each_entry(
        [&](int k, int i) { solve.nodes[k].eta[i] = solve.nodes[k].residual.x[i] = 0.0; });
    fit_norm(solve);
    return go_to(Stage::BACKWARD);
  }

  // Takes in a new correction. A step is accepted if it has made the correction smaller.
  __device__ __forceinline__ Status judge(double next) {
    if (state.purpose == Purpose::TRIAL) {
      if (!(next <= state.size * (state.curved ? 1 - state.share / 4 : GROWTH))) {
        return shorten(isnan(next) ? NOT_FINITE : STALLED);
      }
      if (state.iterations > MAX_ITERATIONS) return OUT_OF_ITERATIONS;
      if (state.share < 1 || next > QUICK * state.size || (!state.curved && next <= tolerance)) {
        state.purpose = Purpose::REFRESH;
        return go_to(Stage::LINEARISE);
      }
    }
    const double contraction = state.iterations == 0 ? 1.0 : smaller(1.0, next / state.size);
    state.size = next;
    state.share = fmin(1.0, 2 * state.share);
    if (!isfinite(next)) return GRID_TOO_COARSE;
    if (state.purpose == Purpose::REFRESH && next <= tolerance) {
      return state.curved ? CONVERGED : NOT_A_MINIMUM;
    }
    keep_direction();
    // The error after a full step is about the contraction times the step.
    const bool last = state.share == 1.0 && next * contraction <= tolerance;
    if (last && state.iterations >= MAX_ITERATIONS) return OUT_OF_ITERATIONS;
    return take_step(last ? Purpose::REFRESH : Purpose::TRIAL);
  }

  __device__ __forceinline__ Status shorten(Status otherwise) {
    state.share /= 2;
    if (state.share < SMALLEST_SHARE || state.iterations > MAX_ITERATIONS) return otherwise;
    return take_step(Purpose::TRIAL);
  }

  __device__ __forceinline__ Status take_step(Purpose purpose) {
    state.iterations++;
    state.purpose = purpose;
    move(state.share);
    return go_to(Stage::LINEARISE);
  }

  // It has no barrier: the same thread moves the entries that it keeps.
  __device__ __forceinline__ void keep_direction() {
    solve.each_entry([&](int k, int i) {
      Node& node = solve.nodes[k];
      node.origin.x[i] = node.path.x[i];
      node.origin.lambda[i] = node.path.lambda[i];
      node.direction.x[i] = node.correction.x[i];
      node.direction.lambda[i] = node.correction.lambda[i];
    });
  }

  __device__ __forceinline__ void move(double share) {
    solve.each_entry([&](int k, int i) {
      Node& node = solve.nodes[k];
      node.path.x[i] = node.origin.x[i] + share * node.direction.x[i];
      node.path.lambda[i] = node.origin.lambda[i] + share * node.direction.lambda[i];
    });
    TEAM_BARRIER();
  }
};
