#include "core/model/pairs.h"

#include <cmath>
#include <numeric>

#include "core/records/item_sums.h"

namespace care {
namespace {

// Records go through a few short loops, each of which vectorises or streams, in chunks that stay in
// the first cache.
constexpr std::size_t kChunk = 256;

struct Chunk {
  std::size_t begin = 0, count = 0;
  alignas(64) double margin[kChunk], total[kChunk], wins[kChunk], residual[kChunk], weight[kChunk];
  alignas(64) double attenuation[kChunk];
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

void attenuateMargins(const Graph& graph, Span<double> variances, Chunk& chunk) {
  constexpr double kEighthOfPi = 0.39269908169872414;
  for (std::size_t k = 0, record = chunk.begin; k < chunk.count; ++k, ++record) {
    chunk.attenuation[k] = variances[graph.first[record]] + variances[graph.second[record]];
  }
  for (std::size_t k = 0; k < chunk.count; ++k) {
    chunk.attenuation[k] = 1 / std::sqrt(1 + kEighthOfPi * chunk.attenuation[k]);
    chunk.margin[k] *= chunk.attenuation[k];
  }
}

void readCounts(const Graph& graph, const CountColumn& column, const Chunk& chunk, double* out) {
  if (column.wide.empty()) {
    std::copy_n(column.single.data() + chunk.begin, chunk.count, out);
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

void addToNodes(const Graph& graph, const Chunk& chunk, double* sums) {
  const Index* first = graph.first.data() + chunk.begin;
  const Index* second = graph.second.data() + chunk.begin;
  forInterleaved(chunk.count, [&chunk, first, second, sums](std::size_t k) {
    const ValuePair values = {chunk.residual[k], chunk.weight[k]};
    addPair(sums, first[k], values);
    addPair(sums, second[k], values * ValuePair{-1, 1});
  });
}

// cross += Σ ±h·u by node, and gram += Σ h·u·u'. A `kColumns` other than 0 is the number of
// context columns, which lets the compiler unroll the usual few.
template <std::size_t kColumns>
void addContextRecords(const Graph& graph, const double* weights, std::size_t begin,
                       std::size_t end, Block<double> cross, double* gram) {
  constexpr std::size_t kRoom = kColumns > 0 ? kColumns : kMaxContext;
  const std::size_t q = kColumns > 0 ? kColumns : graph.contextCount;
  double sums[kRoom * kRoom], u[kRoom];
  std::fill_n(sums, q * q, 0.0);
  for (std::size_t record = begin; record < end; ++record) {
    std::copy_n(graph.context.data() + record * q, q, u);
    const double weight = weights[record];
    addScaled(cross.row(graph.first[record]), weight, u, q);
    addScaled(cross.row(graph.second[record]), -weight, u, q);
    for (std::size_t k = 0; k < q; ++k) addScaled(sums + k * q, weight * u[k], u, q);
  }
  addScaled(gram, 1, sums, q * q);
}

}  // namespace

Evaluation evaluatePairs(const Job& job, const Graph& graph, const Point& point, RecordWeight kind,
                         double* weights) {
  const std::size_t n = graph.itemCount, q = graph.contextCount;
  const bool isAttenuated = !point.variances.empty();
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
          if (isAttenuated) attenuateMargins(graph, point.variances, chunk);
          readCounts(graph, graph.total, chunk, chunk.total);
          readCounts(graph, graph.wins, chunk, chunk.wins);
          for (std::size_t k = 0; kind == RecordWeight::kFirth && k < chunk.count; ++k) {
            chunk.total[k] += weights[chunk.begin + k];
            chunk.wins[k] += weights[chunk.begin + k] / 2;
          }
          std::size_t padded = chunk.count;
          for (; padded % kDoubleGroup != 0; ++padded) {
            for (double* column : {chunk.margin, chunk.total, chunk.wins}) column[padded] = 0;
          }
          prefetchNextChunk(graph, chunk.begin + kChunk, end, weights);
          loss += kernels().logistic(chunk.margin, chunk.total, chunk.wins, padded, chunk.residual,
                                     chunk.weight);
          for (std::size_t k = 0; isAttenuated && k < chunk.count; ++k)
            chunk.weight[k] *= chunk.attenuation[k];
          convertWeights(graph, kind, chunk);
          addToNodes(graph, chunk, own);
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
  for (std::size_t node = 0; node < n; ++node) {
    result.gradient[node] = sums[2 * node];
    result.diagonal[node] = sums[2 * node + 1];
  }
  for (std::size_t tile = 0; tile < kTiles; ++tile) {
    addScaled(result.gradient.data() + n, 1, contextSums.row(tile), q);
  }
  return result;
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

void findPseudoCounts(const Job& job, const Graph& graph, Span<double> inverse, double* weights) {
  const bool oneRecordPerPair =
      graph.weight.empty() && graph.cluster.empty() && graph.context.empty() && graph.time.empty();
  forEachTile(job, graph.tiles, [&](std::size_t begin, std::size_t end, std::size_t) {
    for (std::size_t stop = begin; begin < end; begin = stop) {
      ++stop;
      const double resistance = inverse[graph.first[begin]] + inverse[graph.second[begin]];
      if (oneRecordPerPair) {
        weights[begin] = std::min(1.0, weights[begin] * resistance);
        continue;
      }
      while (stop < end && !graph.startsPair(stop)) ++stop;
      double curvature = 0, total = 0, weighted = 0;
      for (std::size_t record = begin; record < stop; ++record) {
        curvature += weights[record];
        total += graph.total[record];
        weighted += graph.weightOf(record) * graph.total[record];
      }
      const double scale = std::min(1 / curvature, resistance) * weighted / total;
      for (std::size_t record = begin; record < stop; ++record) weights[record] *= scale;
    }
  });
}

void PairTerm::addBorder(const Job& job, MatrixView directions, Block<double> border,
                         Block<double> gram) const {
  const std::size_t d = directions.columns, q = graph_.contextCount;
  addLaplacian(job, edges(), directions, border);
  if (q == 0) return;
  const std::array kernel = {addContextRecords<0>, addContextRecords<1>, addContextRecords<2>,
                             addContextRecords<3>, addContextRecords<4>};
  const Block<double> cross = border.part(0, d, border.rows, q);
  Matrix grams(kTiles, q * q);
  sweep(job, graph_.tiles, [&](std::size_t begin, std::size_t end, std::size_t tile) {
    kernel[q < kernel.size() ? q : 0](graph_, weights.data(), begin, end, cross, grams.row(tile));
  });
  for (std::size_t tile = 0; tile < kTiles; ++tile) {
    for (std::size_t k = 0; k < q; ++k) addScaled(gram.row(k), 1, grams.row(tile) + k * q, q);
  }
}

void PairTerm::addOffDiagonal(const Job& job, Span<Index> slotOf, Block<double> matrix) const {
  sweep(job, graph_.tiles, [&](std::size_t begin, std::size_t end, std::size_t) {
    for (std::size_t record = begin; record < end; ++record) {
      const Index i = slotOf[graph_.first[record]], j = slotOf[graph_.second[record]];
      if (i == kNone || j == kNone) continue;
      matrix.row(i)[j] -= weights[record];
      matrix.row(j)[i] -= weights[record];
    }
  });
}

void PairTerm::addDraw(const Job& job, NormalStream& stream, float* rows, double* context) const {
  // With context, each record's draw is needed twice, so only as many are made as stay in cache.
  const std::size_t q = graph_.contextCount, length = q > 0 ? kChunk : kSliceLength;
  Buffer<float> flows(q > 0 ? kChunk * kLanes : 0);
  for (std::size_t begin = 0; begin < graph_.size(); begin += length) {
    job.checkCancelled();
    const EdgeRun run = edges().run(begin, std::min(graph_.size(), begin + length));
    kernels().drawEdges(stream, run, rows, q > 0 ? flows.data() : nullptr);
    if (q > 0) kernels().project(graph_.contextOf(begin), run.count, q, flows.data(), context);
  }
}

}  // namespace care
