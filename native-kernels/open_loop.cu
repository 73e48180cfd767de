// Open-loop solves, a team for each: OpenLoopSolver.java on the device. The host first launches the
// kernel until all free ends are solved, and then until the fixed ends that start from them are.

#include "newton.cuh"

// The layout of a sample. The Hessian is stored row by row.
enum Result {
  VALUE = 0,
  POINT = 1,
  GRADIENT = 1 + N,
  HESSIAN = 1 + 2 * N,
  RESULT_DOUBLES = HESSIAN + N * N
};

constexpr int STATE_DOUBLES = 5;
static_assert(sizeof(NewtonState) == STATE_DOUBLES * sizeof(double));

// A block's shared memory holds the team's own part, then the vectors, then matrices or slabs.
constexpr int VECTORS_AT = Team::SHARED_DOUBLES;
constexpr int MATRICES_AT = VECTORS_AT + sizeof(Vectors) / sizeof(double);
static_assert(Team::SIZE == 1 || SHARED_BYTES == MATRICES_AT * sizeof(double) +
                                                     (RESIDENT ? sizeof(Matrices) : sizeof(Slabs)));

// Starts a fixed end from its parent's path and Riccati sweep.
__device__ __forceinline__ void inherit(const Solve& solve, Node* from) {
  const int parent = solve.task.parent;
  solve.each_entry([&](int k, int i) {
    solve.nodes[k].path.x[i] = from[k].path.x.of(parent, i) + from[k].correction.x.of(parent, i);
    solve.nodes[k].path.lambda[i] =
        from[k].path.lambda.of(parent, i) + from[k].correction.lambda.of(parent, i);
  });
  ROLLED
  for (int k = 0; k <= solve.steps; k++) {
    Team::each<N * N>([&](int e) { solve.nodes[k].hessian[e] = from[k].hessian.of(parent, e); });
  }
  if (solve.task.relative) {
    Node& last = from[solve.steps];
    Team::each<N>([&](int i) {
      solve.head.end[i] += last.path.x.of(parent, i) + last.correction.x.of(parent, i);
    });
  }
}

__device__ __forceinline__ void start_from_guess(const Solve& solve) {
  const double* guess = solve.numbers + solve.task.guess;
  solve.each_entry([&](int k, int i) {
    solve.nodes[k].path.x[i] = guess[2 * k * N + i];
    solve.nodes[k].path.lambda[i] = guess[(2 * k + 1) * N + i];
  });
}

// V is the cost less lambda . (state residual), which is stationary at the optimal path, carried
// to the corrected end by its gradient.
__device__ __forceinline__ void write_sample(const Solve& solve, double* result) {
  const Task& task = solve.task;
  const Node& last = solve.nodes[solve.steps];
  double value = 0.0;
  ROLLED
  for (int k = Team::rank(); k <= solve.steps; k += Team::SIZE) {
    const Node& node = solve.nodes[k];
    double cost = node.running_cost[0];
    for_all<N>([&](int i) { cost -= node.path.lambda[i] * node.residual.x[i]; });
    value += quadrature_weight(k, solve.steps) * cost;
  }
  Team::each<N>([&](int i) {
    value += 0.5 * (solve.numbers[task.gradient + i] + solve.arrival_gradient(i)) *
             (solve.nodes[0].path.x[i] - solve.numbers[task.centre + i]);
    value += last.path.lambda[i] * last.correction.x[i];
    result[POINT + i] =
        solve.has_free_end() ? last.path.x[i] + last.correction.x[i] : solve.head.end[i];
    result[GRADIENT + i] = last.path.lambda[i] + last.correction.lambda[i];
  });
  Team::each<N * N>([&](int e) { result[HESSIAN + e] = last.hessian[e]; });
  value = team_sum(value);
  if (Team::rank() == 0) result[VALUE] = solve.numbers[task.value] + value;
}

// Advances each solve of a round (0 for free ends, 1 for fixed ones) by about `budget` vector
// steps. Every solve has room for `room` nodes.
extern "C" __global__ void __launch_bounds__(Team::BLOCK, 2)
    advance_solves(const Task* __restrict__ tasks, const double* __restrict__ numbers, Head* heads,
                   Node* nodes, NewtonState* states, Status* statuses, double* results, int count,
                   int room, int round, int budget, double tolerance) {
  const int number = Team::task();
  if (number >= count) return;
  const Task& task = tasks[number];
  if ((task.parent >= 0) != (round == 1)) return;
  Status status = statuses[number];
  if (status >= CONVERGED) return;

  const auto nodes_of = [=](int solve) {
    return nodes + static_cast<long long>(solve / Team::INTERLEAVED) * room;
  };
  Head& head = heads[number / Team::INTERLEAVED];
#if TEAM_SIDE == 1
  Vectors vectors;
  Matrices matrices;
#else
  Vectors& vectors = *reinterpret_cast<Vectors*>(shared_memory + VECTORS_AT);
  Matrices& matrices =
      *reinterpret_cast<Matrices*>(RESIDENT ? shared_memory + MATRICES_AT : head.matrices.values);
#endif
  Slabs* slabs = RESIDENT ? nullptr : reinterpret_cast<Slabs*>(shared_memory + MATRICES_AT);
  const Solve solve = {task, numbers, task.steps, head, nodes_of(number), vectors, matrices};

  NewtonState state;
  if (status == RUNNING) {
    state = states[number];
  } else {
    const Status parent = round == 1 ? statuses[task.parent] : NOT_STARTED;
    status = task.relative && parent != CONVERGED ? parent : RUNNING;
    if (round == 1) Team::each<N>([&](int i) { head.end[i] = numbers[task.end + i]; });
    if (parent == CONVERGED) {
      inherit(solve, nodes_of(task.parent));
    } else {
      start_from_guess(solve);
    }
    state = NewtonSolver::initial(parent == CONVERGED ? Purpose::NEARBY : Purpose::REFRESH);
  }
  // Besides the path, this keeps the writes below from overtaking a slow thread's reads above.
  TEAM_BARRIER();
  if (status == RUNNING) status = NewtonSolver{solve, slabs, tolerance, state}.run(budget);
  if (status == CONVERGED)
    write_sample(solve, results + static_cast<long long>(number) * RESULT_DOUBLES);
  if (Team::rank() == 0) {
    states[number] = state;
    statuses[number] = status;
  }
}
