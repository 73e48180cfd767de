#pragma once

// A lone thread needs its loops unrolled. In a block, unrolling costs registers and compile time.
#if TEAM_SIDE == 1
#define ROLLED
#else
#define ROLLED _Pragma("unroll 1")
#endif

// The structural nonzeros of one block of a model's derivatives, sorted by row. Their values at a
// node lie from FIRST on in that node's array. Arrays have a spare element, so that none is empty.
template <int HEIGHT, int WIDTH, int ENTRIES, int FIRST>
struct Pattern {
  static constexpr int SIZE = ENTRIES, AT = FIRST, END = FIRST + ENTRIES;

  int row_start[HEIGHT + 1];
  int column_start[WIDTH + 1];  // in by_column
  int row[SIZE + 1];
  int column[SIZE + 1];
  int by_column[SIZE + 1];  // the entries, sorted by column
  int source[SIZE + 1];     // each entry's place in the model's Jacobian or Hessian

  // Returns entry i of the product with a vector, where value(e) is the block's entry e.
  template <class Values, class Vector>
  __device__ __forceinline__ double row_times(int i, Values value, Vector vector) const {
    double sum = 0.0;
    ROLLED
    for (int e = row_start[i]; SIZE > 0 && e < row_start[i + 1]; e++)
      sum += value(e) * vector(column[e]);
    return sum;
  }

  // The same for the transpose.
  template <class Values, class Vector>
  __device__ __forceinline__ double column_times(int j, Values value, Vector vector) const {
    double sum = 0.0;
    ROLLED
    for (int g = column_start[j]; SIZE > 0 && g < column_start[j + 1]; g++) {
      sum += value(by_column[g]) * vector(row[by_column[g]]);
    }
    return sum;
  }

  // Returns the block's entries in a node's array.
  template <class Array>
  __device__ __forceinline__ auto in(const Array& array) const {
    return [&array](int e) { return array[AT + e]; };
  }
};

// Returns an array as a function of the index.
template <class Array>
__device__ __forceinline__ auto entries_of(const Array& array) {
  return [&array](int i) { return array[i]; };
}
