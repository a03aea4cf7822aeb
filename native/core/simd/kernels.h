// The inner loops, built once for each instruction set and chosen at run time. All builds do the
// same operations in the same order, without fused multiply-adds, so their results are identical.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "core/runtime/memory.h"

namespace care {

// The bootstrap makes this many draws at once. A "row" is one float for each of them.
constexpr std::size_t kLanes = 32;

// Sixteen xoshiro128+ generators, word by word. Each feeds lanes s and s + 16.
struct alignas(64) NormalStream {
  std::uint32_t words[4][kLanes / 2];
};

// Weighted edges; those of one `first` are adjacent.
struct EdgeRun {
  const Index* first;
  const Index* second;
  const double* weight;
  std::size_t count;
};

// Row r has the entries [offsets[r], offsets[r + 1]).
struct SparseRun {
  const Index* offsets;
  const Index* columns;
  const double* values;
  std::size_t count;
};

// On one vector of doubles, or on rows of floats.
template <class Value>
struct SparseKernels {
  // y = R·x; y += R'·x; y += scale·R'·R·x.
  void (*multiply)(SparseRun run, const Value* x, Value* y);
  void (*addTransposed)(SparseRun run, const Value* x, Value* y);
  void (*addGram)(SparseRun run, double scale, const Value* x, Value* y);
  // y = (L·D·L')⁻¹·y, where the factor's row t is the column of L for the unknown order[t].
  void (*substitute)(SparseRun factor, const Index* order, const double* inversePivots, Value* y);
};

// Some kernels read and write whole groups of this many doubles.
constexpr std::size_t kDoubleGroup = 8;

struct Kernels {
  const char* name;

  // scale·value where that is a whole number below 2²⁴, and kNone elsewhere. Takes whole groups.
  void (*wholeNumbers)(const double* values, std::size_t count, double scale, Index* out);
  // From margins t and counts N and S: residual = N·p − S, curvature = N·p·(1 − p). Returns the
  // loss.
  double (*logistic)(const double* margin, const double* total, const double* wins,
                     std::size_t count, double* residual, double* curvature);
  // Each item has `width` values of x and then `width` of y, and y += L·x. Width is 4, 8, 12 or 16.
  void (*laplacianPanel)(EdgeRun edges, std::size_t width, double* panel);

  // Rows of standard normals.
  void (*normals)(NormalStream& stream, std::size_t count, float* rows);
  // Adds weight·ω to each edge's first row and subtracts it from its second. Keeps these flows too
  // if `flows` is not null.
  void (*drawEdges)(NormalStream& stream, EdgeRun edges, float* rows, float* flows);
  // y += L·x, on rows.
  void (*laplacianRows)(EdgeRun edges, const float* x, float* y);
  // sums += M'·rows, for a count × columns matrix M.
  void (*project)(const double* matrix, std::size_t count, std::size_t columns, const float* rows,
                  double* sums);
  // rows += M·small
  void (*expand)(const double* matrix, std::size_t count, std::size_t columns, const float* small,
                 float* rows);

  // Raises `best` to max_k precision[k]·(rows[among[k]] − row), or to that of its magnitude.
  void (*scaledMaximum)(const float* row, const float* rows, const Index* among,
                        const float* precision, std::size_t count, bool twoSided, float* best);
  // Raises `best` to max_k max(0, values[k] + value)² / (variances[k] + variance), all rows.
  void (*frontMaximum)(const float* value, const float* variance, const float* values,
                       const float* variances, std::size_t count, float* best);
  // `kept` has `keep` rows: each lane's largest values so far, in decreasing order. This offers it
  // `count` more rows, times `sign`.
  void (*keepLargest)(const float* rows, std::size_t count, float sign, std::size_t keep,
                      float* kept);

  // Lane by lane. sums += Σ x·y; and y = keep·y + scale·x.
  void (*addDots)(const float* x, const float* y, std::size_t count, float* sums);
  void (*combine)(const float* scale, const float* x, const float* keep, std::size_t count,
                  float* y);

  SparseKernels<double> sparse;
  SparseKernels<float> sparseRows;
};

// Those that this CPU can run, best first.
std::vector<const Kernels*> availableKernels();

// The best, or at most the one that CARE_RANK_SIMD names.
const Kernels& kernels();

}  // namespace care
