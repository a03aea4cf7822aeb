#include "core/model/likelihood.h"

#include <cmath>
#include <numeric>

#include "core/api/matrix.h"
#include "core/records/item_sums.h"
#include "core/simd/kernels.h"

namespace care {
namespace {

// Records go through a few short loops, each of which vectorises or streams, in chunks that stay in
// the first cache.
constexpr std::size_t kChunk = 256;

struct Chunk {
  std::size_t begin = 0, count = 0;
  alignas(64) double margin[kChunk], total[kChunk], wins[kChunk], residual[kChunk], weight[kChunk];
};

// The loops below read in short bursts, too short for the processor to run ahead by itself.
void prefetchNextChunk(const Graph& graph, std::size_t begin, std::size_t end,
                       const double* weights) {
  const auto fetch = [begin, stop = std::min(end, begin + kChunk)](const auto* column) {
    for (std::size_t k = begin; column != nullptr && k < stop; k += 64 / sizeof *column) {
      __builtin_prefetch(column + k);
    }
  };
  fetch(graph.first.data());
  fetch(graph.second.data());
  fetch(graph.total.single.data());
  fetch(graph.wins.single.data());
  fetch(weights);
}

void readMargins(const Graph& graph, const Point& point, Chunk& chunk) {
  const Index* first = graph.first.data() + chunk.begin;
  const Index* second = graph.second.data() + chunk.begin;
  const double* scores = point.scores.data();
  for (std::size_t k = 0; k < chunk.count; ++k)
    chunk.margin[k] = scores[first[k]] - scores[second[k]];
  if (graph.contextCount == 0) return;
  for (std::size_t k = 0; k < chunk.count; ++k) {
    chunk.margin[k] +=
        dot(graph.contextOf(chunk.begin + k), point.gamma.data(), graph.contextCount);
  }
}

void readCounts(const Graph& graph, const CountColumn& column, const Chunk& chunk, double* out) {
  if (column.wide.empty()) {
    kernels().widen(column.single.data() + chunk.begin, chunk.count, out);
  } else {
    std::copy_n(column.wide.data() + chunk.begin, chunk.count, out);
  }
  if (graph.weight.empty()) return;
  for (std::size_t k = 0; k < chunk.count; ++k) out[k] *= graph.weight[chunk.begin + k];
}

// Turns the chunk's curvature into the weight asked for.
void convertWeights(const Graph& graph, RecordWeight kind, Chunk& chunk) {
  if (kind == RecordWeight::kResidual) std::copy_n(chunk.residual, chunk.count, chunk.weight);
  if (kind == RecordWeight::kExpected) {
    for (std::size_t k = 0; k < chunk.count; ++k)
      chunk.weight[k] *= graph.weightOf(chunk.begin + k);
  }
  if (kind != RecordWeight::kObserved) return;
  // N·p² − 2·p·S + Q, split into the mean's error and the spread about the mean.
  for (std::size_t k = 0; k < chunk.count; ++k) {
    const Counts counts = graph.counts(chunk.begin + k);
    const double w = graph.weightOf(chunk.begin + k);
    const double spread = std::max(0.0, counts.squares * counts.total - counts.wins * counts.wins);
    chunk.weight[k] = (chunk.residual[k] * chunk.residual[k] + w * w * spread) / counts.total;
  }
}

void addToItems(const Graph& graph, const Chunk& chunk, double* sums) {
  const Index* first = graph.first.data() + chunk.begin;
  const Index* second = graph.second.data() + chunk.begin;
  forInterleaved(chunk.count, [&chunk, first, second, sums](std::size_t k) {
    const ValuePair values = {chunk.residual[k], chunk.weight[k]};
    addPair(sums, first[k], values);
    addPair(sums, second[k], values * ValuePair{-1, 1});
  });
}

}  // namespace

void checkPoint(const Graph& graph, const Point& point) {
  require(point.scores.size() == graph.itemCount && point.gamma.size() == graph.contextCount,
          "scores or gamma has the wrong length");
}

Evaluation evaluate(const Job& job, const Graph& graph, const Point& point, RecordWeight kind,
                    double* weights) {
  const std::size_t n = graph.itemCount, q = graph.contextCount;
  Buffer<double> sums(2 * n, 0.0);
  PerTile<double> losses{};
  Matrix contextSums(kTiles, q);
  sumOverRecords(
      job, graph.tiles, n, 2, sums.data(), [&](auto begin, auto end, auto part, double* own) {
        Chunk chunk;
        double loss = 0;
        double contextSum[kMaxContext] = {};
        for (chunk.begin = begin; chunk.begin < end; chunk.begin += kChunk) {
          chunk.count = std::min(kChunk, end - chunk.begin);
          readMargins(graph, point, chunk);
          readCounts(graph, graph.total, chunk, chunk.total);
          readCounts(graph, graph.wins, chunk, chunk.wins);
          for (std::size_t k = 0; kind == RecordWeight::kFirth && k < chunk.count; ++k) {
            chunk.total[k] += weights[chunk.begin + k];
            chunk.wins[k] += weights[chunk.begin + k] / 2;
          }
          std::size_t padded = chunk.count;
          for (; padded % kDoubleGroup != 0; ++padded) {
            chunk.margin[padded] = chunk.total[padded] = chunk.wins[padded] = 0;
          }
          prefetchNextChunk(graph, chunk.begin + kChunk, end, weights);
          loss += kernels().logistic(chunk.margin, chunk.total, chunk.wins, padded, chunk.residual,
                                     chunk.weight);
          convertWeights(graph, kind, chunk);
          addToItems(graph, chunk, own);
          for (std::size_t k = 0; q > 0 && k < chunk.count; ++k) {
            addScaled(contextSum, chunk.residual[k], graph.contextOf(chunk.begin + k), q);
          }
          if (weights != nullptr) std::copy_n(chunk.weight, chunk.count, weights + chunk.begin);
        }
        losses[part] += loss;
        addScaled(contextSums.row(part), 1, contextSum, q);
      });

  Evaluation result{std::accumulate(losses.begin(), losses.end(), 0.0), Buffer<double>(n + q, 0.0),
                    Buffer<double>(n)};
  for (std::size_t item = 0; item < n; ++item) {
    result.gradient[item] = sums[2 * item];
    result.diagonal[item] = sums[2 * item + 1];
  }
  for (std::size_t tile = 0; tile < kTiles; ++tile) {
    addScaled(result.gradient.data() + n, 1, contextSums.row(tile), q);
  }
  return result;
}

Totals totalsOf(const Job& job, const Graph& graph) {
  PerTile<Totals> parts{};
  forEachTile(job, graph.tiles, [&](std::size_t begin, std::size_t end, std::size_t tile) {
    Totals part;
    for (std::size_t record = begin; record < end; ++record) {
      const Counts counts = graph.counts(record);
      const double w = graph.weightOf(record);
      part.weight += w * counts.total;
      part.squaredWeight += w * w * counts.total;
      part.tieVariance += w * w * (counts.wins - counts.squares);
    }
    parts[tile] = part;
  });
  Totals totals;
  for (const Totals& part : parts) {
    totals.weight += part.weight;
    totals.squaredWeight += part.squaredWeight;
    totals.tieVariance += part.tieVariance;
  }
  return totals;
}

double residualScale(const Job& job, const Graph& graph) {
  if (graph.weight.empty()) return 1;
  const Totals totals = totalsOf(job, graph);
  return totals.squaredWeight > 0 ? std::sqrt(totals.weight / totals.squaredWeight) : 1;
}

double largestMargin(const Job& job, const Graph& graph, const Point& point) {
  PerTile<double> largest{};
  sweep(job, graph.tiles, [&](std::size_t begin, std::size_t end, std::size_t tile) {
    Chunk chunk;
    double found = largest[tile];
    for (chunk.begin = begin; chunk.begin < end; chunk.begin += kChunk) {
      chunk.count = std::min(kChunk, end - chunk.begin);
      readMargins(graph, point, chunk);
      for (std::size_t k = 0; k < chunk.count; ++k)
        found = std::max(found, std::fabs(chunk.margin[k]));
    }
    largest[tile] = found;
  });
  return *std::max_element(largest.begin(), largest.end());
}

}  // namespace care
