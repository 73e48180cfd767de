// The operations of a model that CUDA lacks, or treats differently at NaN. See Operation.java.
// Their arithmetic is in intrinsics, which are never fused, for the reason in ProgramSource.java.
#pragma once

__device__ inline double not_a_number() { return __longlong_as_double(0x7ff8000000000000LL); }

__device__ inline double smaller(double a, double b) { return a < b || a != a ? a : b; }

__device__ inline double larger(double a, double b) { return a > b || a != a ? a : b; }

__device__ inline double modulo(double a, double b) {
  return __dsub_rn(a, __dmul_rn(b, floor(a / b)));
}

__device__ inline double sign_of(double a) { return a > 0.0 ? 1.0 : a < 0.0 ? -1.0 : a; }

__device__ inline double guarded_product(double a, double b) {
  return b == 0.0 ? 0.0 : __dmul_rn(a, b);
}
