// The kernels of kernels.h. kernels.cpp includes this once for each instruction set.
// Nothing here may call a template from another header, whose one shared copy could then hold
// instructions that an older CPU lacks.

#include "core/simd/kernels_vectors.h"
// It needs the vectors.
#include "core/simd/kernels_sparse.h"

// How many edges ahead the second item's memory is asked for.
constexpr std::size_t kLookAhead = 24;

template <std::size_t kBytes, class Value>
CARE_INLINE void prefetchAhead(const EdgeRun& edges, std::size_t edge, const Value* items) {
  if (edge + kLookAhead >= edges.count) return;
  const char* item =
      reinterpret_cast<const char*>(items) + edges.second[edge + kLookAhead] * kBytes;
  for (std::size_t line = 0; line < kBytes; line += 64) __builtin_prefetch(item + line);
}

inline void wholeNumbers(const double* values, std::size_t count, double scale, Index* out) {
  using Halves [[gnu::vector_size(kVectorBytes / 2)]] = Index;
  for (std::size_t k = 0; k < count; k += kDoubles) {
    const Doubles scaled = load<Doubles>(values + k) * scale;
    const Doubles rounded = scaled + kRounder;
    const Doubles whole = rounded - kRounder == scaled ? scaled : Doubles{} - 1;
    // The low bits of −1 are kNone.
    const Doubles low = whole < 0 ? Doubles{} - 1 : whole;
    const Doubles bounded = whole < 0x1p24 ? low : Doubles{} - 1;
    store(out + k, __builtin_convertvector(sameBits<Longs>(bounded + kRounder), Halves));
  }
}

// Three short loops, because the processor cannot overlap the turns of one long one. Until their
// time comes, the two outputs hold the odds and one reciprocal for both quotients.
inline double logistic(const double* margin, const double* total, const double* wins,
                       std::size_t count, double* residual, double* curvature) {
  for (std::size_t k = 0; k < count; k += kDoubles) {
    const auto t = load<Doubles>(margin + k);
    const Doubles odds = expNegative(-larger(t, -t));
    store(residual + k, odds);
  }
  for (std::size_t k = 0; k < count; k += kDoubles) {
    const auto odds = load<Doubles>(residual + k);
    store(curvature + k, 1 / ((1 + odds) * (2 + odds)));
  }
  constexpr std::size_t kParts = kDoubleGroup / kDoubles;
  Doubles losses[kParts] = {};
  for (std::size_t group = 0; group < count; group += kDoubleGroup) {
    for (std::size_t part = 0; part < kParts; ++part) {
      const std::size_t k = group + part * kDoubles;
      const auto t = load<Doubles>(margin + k), n = load<Doubles>(total + k);
      const auto won = load<Doubles>(wins + k), odds = load<Doubles>(residual + k);
      const auto reciprocal = load<Doubles>(curvature + k);
      // Seen from the favourite, nothing cancels or overflows however large the margin is.
      const Doubles upsets = t < 0 ? won : n - won;
      const Doubles likely = reciprocal * (2 + odds), unlikely = odds * likely;
      const Doubles excess = upsets - n * unlikely;
      store(residual + k, t < 0 ? -excess : excess);
      store(curvature + k, n * unlikely * likely);
      losses[part] += n * logRatio(odds * reciprocal * (1 + odds)) + upsets * larger(t, -t);
    }
  }
  double loss = 0;
  for (std::size_t k = 0; k < kDoubleGroup; ++k) loss += losses[k / kDoubles][k % kDoubles];
  return loss;
}

// y += L·x where an item's x and y are each kCount vectors, kStride values from the next item's.
template <class Vector, std::size_t kCount, std::size_t kStride, class Value>
CARE_INLINE void laplacian(const EdgeRun edges, const Value* x, Value* y) {
  constexpr std::size_t kStep = sizeof(Vector) / sizeof(Value);
  for (std::size_t edge = 0; edge < edges.count;) {
    const std::size_t first = edges.first[edge];
    Vector own[kCount], sum[kCount] = {};
    for (std::size_t v = 0; v < kCount; ++v) own[v] = load<Vector>(x + first * kStride + v * kStep);
    for (; edge < edges.count && edges.first[edge] == first; ++edge) {
      prefetchAhead<kStride * sizeof(Value)>(edges, edge, x);
      if constexpr (kStride == kCount * kStep)
        prefetchAhead<kStride * sizeof(Value)>(edges, edge, y);
      const std::size_t second = edges.second[edge] * kStride;
      const auto weight = static_cast<Value>(edges.weight[edge]);
      for (std::size_t v = 0; v < kCount; ++v) {
        const Vector flow = (own[v] - load<Vector>(x + second + v * kStep)) * weight;
        sum[v] += flow;
        store(y + second + v * kStep, load<Vector>(y + second + v * kStep) - flow);
      }
    }
    for (std::size_t v = 0; v < kCount; ++v) addTo(y + first * kStride + v * kStep, sum[v]);
  }
}

template <std::size_t kWidth>
CARE_INLINE void laplacianPanelOf(const EdgeRun edges, double* panel) {
  laplacian<FewDoubles, kWidth * sizeof(double) / sizeof(FewDoubles), 2 * kWidth>(edges, panel,
                                                                                  panel + kWidth);
}

inline void laplacianPanel(EdgeRun edges, std::size_t width, double* panel) {
  if (width == 4) return laplacianPanelOf<4>(edges, panel);
  if (width == 8) return laplacianPanelOf<8>(edges, panel);
  if (width == 12) return laplacianPanelOf<12>(edges, panel);
  laplacianPanelOf<16>(edges, panel);
}

inline void laplacianRows(EdgeRun edges, const float* x, float* y) {
  laplacian<Floats, kRowVectors, kLanes>(edges, x, y);
}

inline void normals(NormalStream& stream, std::size_t count, float* rows) {
  auto generator = load<Generator>(&stream);
  for (std::size_t k = 0; k < count; ++k) {
    Floats row[kRowVectors];
    generator.nextRow(1, row);
    for (std::size_t v = 0; v < kRowVectors; ++v) store(rows + k * kLanes + v * kFloats, row[v]);
  }
  store(&stream, generator);
}

inline void drawEdges(NormalStream& stream, EdgeRun edges, float* rows, float* flows) {
  auto generator = load<Generator>(&stream);
  for (std::size_t edge = 0; edge < edges.count; ++edge) {
    prefetchAhead<kLanes * sizeof(float)>(edges, edge, rows);
    if (edge + kLookAhead < edges.count) {
      const float* ahead = rows + edges.first[edge + kLookAhead] * kLanes;
      __builtin_prefetch(ahead);
      __builtin_prefetch(ahead + kLanes / 2);
    }
    Floats flow[kRowVectors];
    generator.nextRow(static_cast<float>(edges.weight[edge]), flow);
    float* first = rows + edges.first[edge] * kLanes;
    float* second = rows + edges.second[edge] * kLanes;
    for (std::size_t v = 0; v < kRowVectors; ++v) {
      addTo(first + v * kFloats, flow[v]);
      store(second + v * kFloats, load<Floats>(second + v * kFloats) - flow[v]);
      if (flows != nullptr) store(flows + edge * kLanes + v * kFloats, flow[v]);
    }
  }
  store(&stream, generator);
}

// sum += Σ_k scales[k·stride]·rows[k]
CARE_INLINE void combineRows(const double* scales, std::size_t stride, const float* rows,
                             std::size_t count, Floats* sum) {
  for (std::size_t k = 0; k < count; ++k) {
    const auto scale = static_cast<float>(scales[k * stride]);
    for (std::size_t v = 0; v < kRowVectors; ++v) {
      sum[v] += load<Floats>(rows + k * kLanes + v * kFloats) * scale;
    }
  }
}

inline void project(const double* matrix, std::size_t count, std::size_t columns, const float* rows,
                    double* sums) {
  // Short enough to stay in the first cache, and to be summed in single precision.
  constexpr std::size_t kStretch = 64;
  for (std::size_t top = 0; top < count; top += kStretch) {
    const std::size_t height = count - top < kStretch ? count - top : kStretch;
    for (std::size_t column = 0; column < columns; ++column) {
      Floats sum[kRowVectors] = {};
      combineRows(matrix + top * columns + column, columns, rows + top * kLanes, height, sum);
      float lanes[kLanes];
      for (std::size_t v = 0; v < kRowVectors; ++v) store(lanes + v * kFloats, sum[v]);
      for (std::size_t lane = 0; lane < kLanes; ++lane) sums[column * kLanes + lane] += lanes[lane];
    }
  }
}

inline void expand(const double* matrix, std::size_t count, std::size_t columns, const float* small,
                   float* rows) {
  for (std::size_t k = 0; k < count; ++k) {
    Floats sum[kRowVectors] = {};
    combineRows(matrix + k * columns, 1, small, columns, sum);
    for (std::size_t v = 0; v < kRowVectors; ++v) addTo(rows + k * kLanes + v * kFloats, sum[v]);
  }
}

inline void scaledMaximum(const float* row, const float* rows, const Index* among,
                          const float* precision, std::size_t count, bool twoSided, float* best) {
  Floats above[kRowVectors] = {}, below[kRowVectors] = {};
  for (std::size_t k = 0; k < count; ++k) {
    const float* other = rows + among[k] * kLanes;
    for (std::size_t v = 0; v < kRowVectors; ++v) {
      const Floats ratio =
          (load<Floats>(other + v * kFloats) - load<Floats>(row + v * kFloats)) * precision[k];
      above[v] = larger(above[v], ratio);
      below[v] = smaller(below[v], ratio);
    }
  }
  for (std::size_t v = 0; v < kRowVectors; ++v) {
    const Floats found = twoSided ? larger(above[v], -below[v]) : above[v];
    store(best + v * kFloats, larger(load<Floats>(best + v * kFloats), found));
  }
}

inline void frontMaximum(const float* value, const float* variance, const float* values,
                         const float* variances, std::size_t count, float* best) {
  for (std::size_t lane = 0; lane < kLanes; lane += kFloats) {
    const auto own = load<Floats>(value + lane), ownVariance = load<Floats>(variance + lane);
    auto found = load<Floats>(best + lane);
    for (std::size_t k = 0; k < count; ++k) {
      const Floats gap = larger(load<Floats>(values + k * kLanes + lane) + own, Floats{});
      found =
          larger(found, gap * gap / (load<Floats>(variances + k * kLanes + lane) + ownVariance));
    }
    store(best + lane, found);
  }
}

// Several rows sink through the list together, so that it is read and written once for them all.
inline void keepLargest(const float* rows, std::size_t count, float sign, std::size_t keep,
                        float* kept) {
  constexpr std::size_t kTogether = 8;
  for (std::size_t first = 0; first < count; first += kTogether) {
    for (std::size_t lane = 0; lane < kLanes; lane += kFloats) {
      Floats sinking[kTogether];
      for (std::size_t k = 0; k < kTogether; ++k) {
        sinking[k] = first + k < count ? load<Floats>(rows + (first + k) * kLanes + lane) * sign
                                       : Floats{} - __builtin_inff();
      }
      for (std::size_t place = 0; place < keep; ++place) {
        auto held = load<Floats>(kept + place * kLanes + lane);
        for (Floats& value : sinking) {
          const Floats lesser = smaller(held, value);
          held = larger(held, value);
          value = lesser;
        }
        store(kept + place * kLanes + lane, held);
      }
    }
  }
}

inline void addDots(const float* x, const float* y, std::size_t count, float* sums) {
  Floats own[kRowVectors];
  std::memcpy(own, sums, sizeof own);
  for (std::size_t at = 0; at < count * kLanes; at += kLanes) {
    for (std::size_t k = 0; k < kRowVectors; ++k) {
      own[k] += load<Floats>(x + at + k * kFloats) * load<Floats>(y + at + k * kFloats);
    }
  }
  std::memcpy(sums, own, sizeof own);
}

inline void combine(const float* scale, const float* x, const float* keep, std::size_t count,
                    float* y) {
  for (std::size_t at = 0; at < count * kLanes; at += kLanes) {
    for (std::size_t k = 0; k < kLanes; k += kFloats) {
      const Floats kept = load<Floats>(keep + k) * load<Floats>(y + at + k);
      store(y + at + k, kept + load<Floats>(scale + k) * load<Floats>(x + at + k));
    }
  }
}

constexpr Kernels kKernels{kVectorBytes == 64   ? "avx512"
                           : kVectorBytes == 32 ? "avx2"
                                                : "baseline",
                           wholeNumbers,
                           logistic,
                           laplacianPanel,
                           normals,
                           drawEdges,
                           laplacianRows,
                           project,
                           expand,
                           scaledMaximum,
                           frontMaximum,
                           keepLargest,
                           addDots,
                           combine,
                           SparseBody<double, double, 1>::kTable,
                           SparseBody<float, Floats, kRowVectors>::kTable};

#undef CARE_VECTOR_BYTES
