// The cuBLAS calls that the product makes, by their documented rules, in plain loops.

#include <algorithm>
#include <cmath>

#include "machine.h"

using namespace stand_in;

namespace {

enum Status { SUCCESS = 0, NOT_INITIALIZED = 1, INVALID_VALUE = 7, EXECUTION_FAILED = 13 };
enum Operation { PLAIN = 0, TRANSPOSED = 1 };

Status refuse(const std::string& why) {
  violation(CUDA_SUCCESS, why);
  return INVALID_VALUE;
}

Status handle_error(void* handle, const char* call) {
  if (context_error(call) != CUDA_SUCCESS) return EXECUTION_FAILED;
  return holds(handle, 1, Kind::CUBLAS_HANDLE) ? SUCCESS : refuse("a handle of another context");
}

struct Matrix {
  double* first;
  long rows, columns, stride;

  double& operator()(long row, long column) const { return first[row + column * stride]; }
  long span() const { return (columns - 1) * stride + rows; }
  bool valid() const {
    return rows > 0 && columns > 0 && stride >= rows && holds(first, span() * sizeof(double));
  }
  bool overlaps(const Matrix& other) const {
    return first < other.first + other.span() && other.first < first + span();
  }
};

// Like the real routine, this sums plain squares, which may underflow or overflow. It does not even
// spare a column of zeros, since cuBLAS does not document that.
void householder(const Matrix& a, double* tau) {
  for (long j = 0; j < std::min(a.rows, a.columns); j++) {
    double squares = 0;
    for (long i = j; i < a.rows; i++) squares += a(i, j) * a(i, j);
    const double alpha = a(j, j);
    const double beta = -std::copysign(std::sqrt(squares), alpha);
    tau[j] = (beta - alpha) / beta;
    a(j, j) = beta;
    for (long i = j + 1; i < a.rows; i++) a(i, j) /= alpha - beta;
    for (long k = j + 1; k < a.columns; k++) {
      double product = a(j, k);
      for (long i = j + 1; i < a.rows; i++) product += a(i, j) * a(i, k);
      a(j, k) -= tau[j] * product;
      for (long i = j + 1; i < a.rows; i++) a(i, k) -= tau[j] * product * a(i, j);
    }
  }
}

}  // namespace

extern "C" {

int cublasCreate_v2(void** handle) {
  STAND_IN_LOCK();
  if (context_error("cublasCreate") != CUDA_SUCCESS) return NOT_INITIALIZED;
  *handle = allocate(1, Kind::CUBLAS_HANDLE);
  return SUCCESS;
}

int cublasDestroy_v2(void* handle) {
  STAND_IN_LOCK();
  return release(handle, Kind::CUBLAS_HANDLE, "cublasDestroy") ? NOT_INITIALIZED : SUCCESS;
}

int cublasDgemm_v2(void* handle, int operation_a, int operation_b, int m, int n, int k,
                   const double* alpha, double* a_first, int lda, double* b_first, int ldb,
                   const double* beta, double* c_first, int ldc) {
  STAND_IN_LOCK();
  if (Status error = handle_error(handle, "cublasDgemm")) return error;
  const bool transposed = operation_a == TRANSPOSED;
  if (operation_b != PLAIN || (!transposed && operation_a != PLAIN)) return refuse("an operation");
  const Matrix a{a_first, transposed ? k : m, transposed ? m : k, lda};
  const Matrix b{b_first, k, n, ldb}, c{c_first, m, n, ldc};
  if (!a.valid() || !b.valid() || !c.valid()) return refuse("cublasDgemm: a matrix out of bounds");
  if (c.overlaps(a) || c.overlaps(b)) return refuse("cublasDgemm: C overlaps a factor");
  if (holds(alpha, 1) || holds(beta, 1)) return refuse("cublasDgemm: a scalar on the device");
  number("products")++;
  for (int j = 0; j < n; j++) {
    for (int i = 0; i < m; i++) {
      double sum = 0;
      for (int l = 0; l < k; l++) sum += (transposed ? a(l, i) : a(i, l)) * b(l, j);
      c(i, j) = *alpha * sum + (*beta == 0 ? 0 : *beta * c(i, j));
    }
  }
  return SUCCESS;
}

int cublasDgeqrfBatched(void* handle, int m, int n, double** matrices, int lda, double** scalars,
                        int* info, int count) {
  STAND_IN_LOCK();
  if (Status error = handle_error(handle, "cublasDgeqrfBatched")) return error;
  if (!holds(info, sizeof(int), Kind::HOST_MEMORY)) return refuse("info is not in host memory");
  if (count < 1 || !holds(matrices, count * sizeof(double*)) ||
      !holds(scalars, count * sizeof(double*))) {
    return refuse("cublasDgeqrfBatched: the lists of addresses are not on the device");
  }
  number("batched_factorisations")++;
  *info = 0;
  for (int i = 0; i < count; i++) {
    const Matrix a{matrices[i], m, n, lda}, tau{scalars[i], std::min(m, n), 1, n};
    if (!a.valid() || !tau.valid() || (i > 0 && a.overlaps({matrices[i - 1], m, n, lda}))) {
      return refuse("cublasDgeqrfBatched: a matrix out of bounds");
    }
    householder(a, tau.first);
  }
  return SUCCESS;
}
}
