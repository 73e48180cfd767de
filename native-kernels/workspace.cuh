// The memory of one solve. KernelShape.java mirrors the sizes, and the assertions hold it to them.
#pragma once

#include "team.cuh"

constexpr int JACOBIAN_ENTRIES = C.END, CURVATURE_ENTRIES = B.END;

// Whether the disturbances' factor F depends on the state.
constexpr bool COUPLED = B.SIZE > 0;

// Odd, so that a column of the product lies in different banks of shared memory.
constexpr int PITCH = N | 1;

// An array of one solve in global memory.
template <int LENGTH>
struct Row {
  double values[(LENGTH > 0 ? LENGTH : 1) * Team::INTERLEAVED];

  __device__ double& of(int task, int i) {
    return values[i * Team::INTERLEAVED + unsigned(task) % Team::INTERLEAVED];
  }
  __device__ double& operator[](int i) { return of(Team::task(), i); }
  __device__ double operator[](int i) const { return const_cast<Row&>(*this)[i]; }
};

using Square = Row<N * N>;

struct StateAndCostate {
  Row<N> x, lambda;
};

// What a solve holds for each node of its grid.
struct Node {
  StateAndCostate path, correction;
  StateAndCostate origin, direction;  // of the line search
  StateAndCostate residual;           // rate minus slope
  Row<N> eta;
  Row<1> running_cost;
  Row<JACOBIAN_ENTRIES> jacobian;    // DENSE_A, SPARSE_A, F and C
  Row<CURVATURE_ENTRIES> curvature;  // XX and B
  Square hessian;                    // X, from the Riccati sweep
};

// The scratch of one Riccati step: in registers for a thread, and for a block in shared memory if
// they fit (RESIDENT) and in global memory if not.
struct Matrices {
  double x[N * N];
  double product[N * PITCH];
  double gain[M * N + 1];
  double closed_loop[DENSE_ROWS * N + 1];
};

// The scratch of the other sweeps: in registers or shared memory.
struct Vectors {
  double y[N], slope[N], drive[N], control[M + 1];
};

// What a solve holds once.
struct Head {
  Square past[4];  // a sweep's last slopes, by the step's number modulo 4
  Square factor;   // the Cholesky factor of X at a free end
  Row<N> end;
  StateAndCostate weight;  // of the norm of a correction
  Row<Team::SIZE == 1 ? 0 : SLOTS * LANES> slots;
  Row<RESIDENT ? 0 : sizeof(Matrices) / sizeof(double)> matrices;
};

static_assert(sizeof(Node) == sizeof(double) * NODE_DOUBLES * Team::INTERLEAVED);
static_assert(sizeof(Head) == sizeof(double) * HEAD_DOUBLES * Team::INTERLEAVED);

// One solve, as the host states it. All but `steps` and `parent` are offsets in the array of
// numbers, and -1 means none.
struct Task {
  int steps;
  int mesh;                              // a MeshNode for each node
  int guess;                             // x and lambda at each node
  int centre, gradient, hessian, value;  // the arrival cost
  int parent;                            // the free-end solve that a fixed end starts from
  int end;                               // the fixed end...
  int relative;                          // ...which is an offset from the parent's if this is 1
};

// The layout of the signals at a node, and of the weights at the start of the array of numbers.
enum MeshNode { TIME = 0, STEP = 1, INPUTS = 2, OUTPUTS = INPUTS + P, MESH_DOUBLES = OUTPUTS + R };
enum Weights { VARIANCE = 0, PRECISION = M, PERIOD = M + R };

// A solve as its team sees it.
struct Solve {
  const Task& task;
  const double* numbers;
  int steps;
  Head& head;
  Node* nodes;
  Vectors& vectors;
  Matrices& matrices;

  __device__ bool has_free_end() const { return task.end < 0; }
  __device__ const double* mesh(int k) const { return numbers + task.mesh + k * MESH_DOUBLES; }
  __device__ double variance(int disturbance) const { return numbers[VARIANCE + disturbance]; }
  __device__ double precision(int output) const { return numbers[PRECISION + output]; }

  // Returns entry i of the arrival cost's gradient at the first state of the path.
  __device__ double arrival_gradient(int i) const {
    double slope = numbers[task.gradient + i];
    ROLLED
    for (int j = 0; j < N; j++) {
      slope += numbers[task.hessian + j * N + i] * (nodes[0].path.x[j] - numbers[task.centre + j]);
    }
    return slope;
  }

  // Shares out the entries of all nodes. It has no barrier.
  template <class Body>
  __device__ __forceinline__ void each_entry(Body body) const {
    ROLLED
    for (int e = Team::rank(); e < (steps + 1) * N; e += Team::SIZE) body(e / N, e % N);
  }
};

// Returns entry i of X v at a node. X is symmetric, so neighbouring threads read along a row.
template <class Vector>
__device__ __forceinline__ double hessian_times(const Node& node, const Vector& v, int i) {
  double sum = 0.0;
  for_all<N, 4>([&](int j) { sum += node.hessian[j * N + i] * v[j]; });
  return sum;
}

// How a stretch of work ended. Work that is PAUSED goes on in the next launch.
enum class Outcome { DONE, PAUSED, FAILED };

// How far the work in hand has come, and how much more this launch may do, in vector steps.
struct Progress {
  int position;
  int budget;
};
