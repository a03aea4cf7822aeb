#include "core/linalg/laplacian.h"

#include <cmath>

#include "core/records/item_sums.h"
#include "core/runtime/random.h"

namespace care {

void addLaplacian(const Job& job, const Edges& edges, const double* x, double* y) {
  constexpr std::size_t kChunk = 1024;
  sumOverRecords(job, edges.tiles, edges.nodeCount, 1, y,
                 [&](auto begin, auto end, auto /*part*/, double* sums) {
                   for (; begin < end; begin += kChunk) {
                     const EdgeRun run = edges.run(begin, std::min(end, begin + kChunk));
                     forInterleaved(run.count, [run, x, sums](std::size_t edge) {
                       const Index first = run.first[edge], second = run.second[edge];
                       const double flow = run.weight[edge] * (x[first] - x[second]);
                       sums[first] += flow;
                       sums[second] -= flow;
                     });
                   }
                 });
}

void addLaplacian(const Job& job, const Edges& edges, const float* x, float* y) {
  for (std::size_t begin = 0; begin < edges.size(); begin += kSliceLength) {
    job.checkCancelled();
    kernels().laplacianRows(edges.run(begin, std::min(edges.size(), begin + kSliceLength)), x, y);
  }
}

void addLaplacian(const Job& job, const Edges& edges, MatrixView x, Block<double> y) {
  constexpr std::size_t kWidest = 16, kNodesPerSlice = 4096;
  Buffer<double> panel;
  for (std::size_t left = 0; left < x.columns; left += kWidest) {
    const std::size_t columns = std::min(kWidest, x.columns - left), width = (columns + 3) / 4 * 4;
    panel.resize(x.rows * 2 * width);
    job.forSlices(x.rows, kNodesPerSlice, [&](auto begin, auto end, auto /*worker*/) {
      std::fill(panel.data() + begin * 2 * width, panel.data() + end * 2 * width, 0.0);
      for (std::size_t i = begin; i < end; ++i) {
        std::copy_n(x.row(i) + left, columns, &panel[i * 2 * width]);
      }
    });
    sweep(job, edges.tiles, [&](std::size_t begin, std::size_t end, std::size_t) {
      kernels().laplacianPanel(edges.run(begin, end), width, panel.data());
    });
    job.forSlices(x.rows, kNodesPerSlice, [&](auto begin, auto end, auto /*worker*/) {
      for (std::size_t i = begin; i < end; ++i) {
        addScaled(y.row(i) + left, 1, &panel[i * 2 * width + width], columns);
      }
    });
  }
}

double jitter(std::uint32_t key, std::size_t index) {
  const double centred = toUnit(hash(key, static_cast<std::uint32_t>(index))) - 0.5;
  return centred + std::copysign(0.75, centred);
}

void addEdgeProbe(const Job& job, const Edges& edges, double* probe) {
  sweep(job, edges.tiles, [&](std::size_t begin, std::size_t end, std::size_t) {
    for (std::size_t edge = begin; edge < end; ++edge) {
      const double flow = std::sqrt(edges.weight[edge]) * jitter(1, edge);
      probe[edges.first[edge]] += flow;
      probe[edges.second[edge]] -= flow;
    }
  });
}

Subgraph subgraphOf(const Job& job, const Edges& edges, Span<Index> slotOf, std::size_t slotCount) {
  Buffer<std::uint8_t> inside(slotOf.size());
  for (std::size_t node = 0; node < slotOf.size(); ++node) inside[node] = slotOf[node] != kNone;
  PerTile<Buffer<Index>> kept;
  PerTile<std::size_t> sizes{};
  forEachTile(job, edges.tiles, [&](std::size_t begin, std::size_t end, std::size_t tile) {
    constexpr std::size_t kChunk = 1024;
    const Index* first = edges.first.data();
    const Index* second = edges.second.data();
    const std::uint8_t* isInside = inside.data();
    for (Index found[kChunk]; begin < end; begin += kChunk) {
      std::size_t count = 0;
      for (std::size_t edge = begin, stop = std::min(end, begin + kChunk); edge < stop; ++edge) {
        found[count] = static_cast<Index>(edge);
        count += isInside[first[edge]] & isInside[second[edge]];
      }
      kept[tile].insert(kept[tile].end(), found, found + count);
    }
    sizes[tile] = kept[tile].size();
  });

  const TileOffsets tiles = offsetsOf(sizes);
  const std::size_t size = tiles[kTiles];
  Subgraph subgraph{Buffer<Index>(size), Buffer<Index>(size), Buffer<double>(size), tiles,
                    slotCount};
  forEachTile(job, tiles, [&](std::size_t at, std::size_t, std::size_t tile) {
    for (const Index edge : kept[tile]) {
      subgraph.first[at] = slotOf[edges.first[edge]];
      subgraph.second[at] = slotOf[edges.second[edge]];
      subgraph.weight[at] = edges.weight[edge];
      ++at;
    }
    discard(kept[tile]);
  });
  return subgraph;
}

Buffer<Index> slotsOf(Span<Index> nodes, std::size_t nodeCount) {
  Buffer<Index> slotOf(nodeCount, kNone);
  for (Index slot = 0; slot < nodes.size(); ++slot) slotOf[nodes[slot]] = slot;
  return slotOf;
}

}  // namespace care
