// Assembly and QR of least-squares blocks [A B]. Matrices are stored column by column, so that
// neighbouring threads take neighbouring rows. cuBLAS does the batched QR and the trailing updates.

constexpr int THREADS = 256;
constexpr int LANES = 32;  // the threads that share a column of a panel
constexpr int PANEL = 32;  // the most columns of a panel

// Below this, the entries under a diagonal are too close to underflow to give an exact reflector.
constexpr double NEGLIGIBLE = 1e-290;

extern __shared__ double shared_memory[];

// Where the factors of one block are, in the arrays `numbers` and `nodes`.
struct BlockSource {
  int space, space_columns, time, time_columns, node, right;
};

// An entry of one of many matrices of the same shape.
struct Entry {
  long long matrix;
  int row, column;
};

__device__ inline long long thread_number() {
  return static_cast<long long>(blockIdx.x) * THREADS + threadIdx.x;
}

__device__ inline Entry entry_of_thread(int rows, int width) {
  const long long column = thread_number() / rows;
  return {column / width, static_cast<int>(thread_number() % rows),
          static_cast<int>(column % width)};
}

// Writes `rows` rows of [A B] for each block. Row i of A is space[i] (x) time[node[i]].
extern "C" __global__ void __launch_bounds__(THREADS)
    assemble(const BlockSource* sources, const double* numbers, const int* nodes, double* matrices,
             int count, int rows, int width, int stride) {
  const Entry at = entry_of_thread(rows, width);
  if (at.matrix >= count) return;
  const BlockSource source = sources[at.matrix];
  const int columns = source.space_columns * source.time_columns;
  double value;
  if (at.column < columns) {
    const int node = nodes[source.node + at.row];
    value =
        numbers[source.space + at.row * source.space_columns + at.column / source.time_columns] *
        numbers[source.time + node * source.time_columns + at.column % source.time_columns];
  } else {
    value = numbers[source.right + at.row * (width - columns) + at.column - columns];
  }
  matrices[(at.matrix * width + at.column) * stride + at.row] = value;
}

// Lists the addresses of equally spaced arrays, which is how batched cuBLAS calls take them.
extern "C" __global__ void __launch_bounds__(THREADS)
    list_addresses(double** addresses, double* first, int spacing, int count) {
  const long long i = thread_number();
  if (i < count) addresses[i] = first + i * spacing;
}

// Copies the first `columns` rows of each factorised matrix, with zeros for the reflectors under
// the diagonal and for rows that the matrix does not have.
extern "C" __global__ void __launch_bounds__(THREADS)
    extract_triangles(const double* matrices, double* triangles, int count, int stride, int columns,
                      int width) {
  const Entry at = entry_of_thread(columns, width);
  if (at.matrix >= count) return;
  const bool kept = at.row <= at.column && at.row < stride;
  triangles[thread_number()] =
      kept ? matrices[(at.matrix * width + at.column) * stride + at.row] : 0.0;
}

// The shared memory of factor_panel.
struct PanelScratch {
  double largest[THREADS];
  double squares[THREADS];
  double partial[PANEL][LANES];  // each lane's share of v . column
  double product[PANEL];         // v . column
  double t[PANEL][PANEL];        // T, as [column][row]
};

// H = I - tau v v' maps a column x to beta e_1, where v = (1, x_2 scale, x_3 scale, ...).
struct Reflector {
  double beta, tau, scale;
};

// Every thread returns the reflector of x[j], ..., x[rows - 1].
__device__ inline Reflector find_reflector(const double* x, int j, int rows, PanelScratch& s) {
  const double alpha = x[j];
  double largest = 0.0, squares = 0.0;
  for (int i = j + 1 + threadIdx.x; i < rows; i += THREADS) largest = fmax(largest, fabs(x[i]));
  s.largest[threadIdx.x] = largest;
  __syncthreads();
  for (int i = 0; i < THREADS; i++) largest = fmax(largest, s.largest[i]);
  const double unit = 1.0 / fmax(fmax(largest, fabs(alpha)), NEGLIGIBLE);
  for (int i = j + 1 + threadIdx.x; i < rows; i += THREADS) squares += x[i] * unit * (x[i] * unit);
  s.squares[threadIdx.x] = squares;
  __syncthreads();
  if (largest < NEGLIGIBLE) return {alpha, 0.0, 0.0};
  squares = alpha * unit * (alpha * unit);
  for (int i = 0; i < THREADS; i++) squares += s.squares[i];
  const double beta = -copysign(sqrt(squares) / unit, alpha);
  return {beta, (beta - alpha) / beta, 1.0 / (alpha - beta)};
}

// Householder QR of a panel, by one block. It leaves R, with zeros below, in the panel, and writes
// V (rows by width) and T (width by width, in columns of PANEL) with Q = I - V T V'.
extern "C" __global__ void __launch_bounds__(THREADS, 1)
    factor_panel(double* panel, double* v, double* t, int rows, int width, int stride) {
  PanelScratch& s = *reinterpret_cast<PanelScratch*>(shared_memory);
  const int thread = threadIdx.x, lane = thread % LANES, group = thread / LANES;
  const long long long_stride = stride, long_rows = rows;
  for (int j = 0; j < width; j++) {
    double* x = panel + j * long_stride;
    double* vj = v + j * long_rows;
    const Reflector h = find_reflector(x, j, rows, s);
    for (int i = thread; i < rows; i += THREADS) {
      vj[i] = i < j ? 0.0 : i == j ? 1.0 : x[i] * h.scale;
      if (i >= j) x[i] = i == j ? h.beta : 0.0;
    }
    __syncthreads();

    // Products with the earlier reflectors extend T; those with the later columns update them.
    for (int k = group; k < width; k += THREADS / LANES) {
      const double* other = k <= j ? v + k * long_rows : panel + k * long_stride;
      double sum = 0.0;
      for (int i = j + lane; i < rows; i += LANES) sum += vj[i] * other[i];
      s.partial[k][lane] = sum;
    }
    __syncthreads();
    if (thread < width) {
      double sum = 0.0;
      for (int l = 0; l < LANES; l++) sum += s.partial[thread][(l + thread) % LANES];
      s.product[thread] = sum;
    }
    __syncthreads();
    for (int k = j + 1 + group; k < width; k += THREADS / LANES) {
      double* other = panel + k * long_stride;
      const double factor = h.tau * s.product[k];
      for (int i = j + lane; i < rows; i += LANES) other[i] -= factor * vj[i];
    }
    if (thread < width) {
      // Column j of T is (-tau T V' v, tau, 0). Each thread keeps one row.
      double sum = 0.0;
      for (int k = thread; k < j; k++) sum += s.t[k][thread] * s.product[k];
      s.t[j][thread] = thread == j ? h.tau : -h.tau * sum;
      t[j * PANEL + thread] = s.t[j][thread];
    }
    __syncthreads();
  }
}
