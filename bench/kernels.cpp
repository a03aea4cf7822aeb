// Times each pass over the pairs on the large workload's shape, beside what this machine's memory
// and vector units allow. CMake builds it as `kernel_bench`.
#include <chrono>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <cstring>

#include "core/api/records.h"
#include "core/infer/sampler.h"
#include "core/runtime/random.h"
#include "test/graph_view.h"

namespace {

using namespace care;

constexpr std::size_t kCovariates = 10;

template <class Work>
double bestSeconds(const Work& work) {
  double best = INFINITY;
  for (int run = 0; run < 7; ++run) {
    const auto start = std::chrono::steady_clock::now();
    work();
    best = std::min(
        best, std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count());
  }
  return best;
}

// Bytes a second, read plus written, in a plain copy on all threads.
double copyBandwidth(const Job& job) {
  constexpr std::size_t kBytes = std::size_t{256} << 20;
  Buffer<char> source(kBytes, 1), target(kBytes, 0);
  return 2 * kBytes / bestSeconds([&] {
           job.forSlices(kBytes, kBytes / 64, [&](auto begin, auto end, auto /*worker*/) {
             std::memcpy(&target[begin], &source[begin], end - begin);
           });
         });
}

// Seconds for `count` calls' worth of a kernel on data in the first cache, over all threads.
template <class Kernel>
double inCacheSeconds(const Job& job, std::size_t count, std::size_t perCall,
                      const Kernel& kernel) {
  return bestSeconds([&] {
    job.forEach(job.threads(), count, [&](std::size_t, std::size_t) {
      Buffer<double> doubles(5 * perCall, 0.5);
      Buffer<float> floats(kLanes * perCall);
      for (std::size_t done = 0; done < count / job.threads(); done += perCall) {
        kernel(doubles.data(), floats.data());
      }
    });
  });
}

}  // namespace

int main(int argc, char** argv) {
  const std::size_t n = argc > 1 ? std::strtoul(argv[1], nullptr, 10) : 100'000, rowCount = 100 * n;
  const Job job(pool::size());
  Buffer<Index> a(rowCount), b(rowCount);
  for (Index row = 0; row < rowCount; ++row) {
    a[row] = static_cast<Index>(hash(1, row) % n);
    b[row] = static_cast<Index>(hash(2, row) % n);
  }
  Rows rows;
  rows.itemCount = n;
  rows.a = {a.data(), rowCount};
  rows.b = {b.data(), rowCount};
  const auto foldRows = [&] { return fold(job, takeSnapshot(job, rows).rows); };
  const GraphData data = foldRows();
  const Graph graph = viewOf(data);
  const auto pairs = static_cast<double>(graph.size());

  Matrix covariates(n, kCovariates), product(n, kCovariates);
  Buffer<double> scores(n), sums(n, 0.0), weights(graph.size());
  for (Index item = 0; item < n; ++item) scores[item] = 2 * toUnit(hash(3, item));
  const Edges edges = {graph.first, graph.second, weights, graph.tiles, n};
  std::vector<Buffer<float>> noise(2 * job.threads(), Buffer<float>(n * kLanes, 0.0F));
  const auto onEachThread = [&](const auto& work) {
    return bestSeconds([&] {
             job.forEach(job.threads(), graph.size(), [&](std::size_t own, std::size_t) {
               work(noise[2 * own].data(), noise[2 * own + 1].data());
             });
           }) /
           static_cast<double>(job.threads());
  };

  const double bandwidth = copyBandwidth(job);
  std::printf("%s kernels, %zu threads, copying at %.0f GB/s\n\n", kernels().name, job.threads(),
              bandwidth / 1e9);
  std::printf(
      "| Pass | ns a pair | Bytes streamed | Memory limit, ns | Arithmetic limit, ns | Distance "
      "|\n");
  std::printf("| --- | --- | --- | --- | --- | --- |\n");
  const auto report = [&](const char* name, double seconds, int bytes, double arithmeticSeconds) {
    const double taken = seconds / pairs * 1e9, memory = bytes / bandwidth * 1e9;
    const double arithmetic = arithmeticSeconds / pairs * 1e9;
    std::printf("| %s | %.2f | %d | %.2f | %.2f | %.1f× |\n", name, taken, bytes, memory,
                arithmetic, taken / std::max(memory, arithmetic));
  };

  // The same kernels on edges among a few items show their cost without any cache misses.
  constexpr std::size_t kNear = 256;
  Buffer<Index> nearFirst(kNear), nearSecond(kNear);
  for (Index k = 0; k < kNear; ++k) {
    nearFirst[k] = k / 16;
    nearSecond[k] = 16 + k % 16;
  }
  const auto nearEdges = [&](const double* weight) {
    return EdgeRun{nearFirst.data(), nearSecond.data(), weight, kNear};
  };
  const auto inCache = [&](const auto& kernel) {
    return inCacheSeconds(job, graph.size(), kNear, kernel);
  };

  // Copy, route, deal, sort and write; fresh pages are written twice, once by the system.
  report("Folding rows", bestSeconds(foldRows), 8 + 16 + 18 + 9 + 24 + 24 + 12 + 40, 0);
  report("Loss, gradient and weights", bestSeconds([&] {
           evaluatePairs(job, graph, {scores, {}}, RecordWeight::kCurvature, weights.data());
         }),
         24, inCache([](double* x, float*) {
           kernels().logistic(x, x + kNear, x + 2 * kNear, kNear, x + 3 * kNear, x + 4 * kNear);
         }));
  report("Laplacian × vector",
         bestSeconds([&] { addLaplacian(job, edges, scores.data(), sums.data()); }), 16, 0);
  report(
      "Laplacian × 10 covariates",
      bestSeconds([&] { addLaplacian(job, edges, covariates.view(), product.block()); }), 16,
      inCache([&](double* x, float*) { kernels().laplacianPanel(nearEdges(x), 12, x + kNear); }));
  report("32 draws", onEachThread([&](float* x, float*) {
           NormalStream stream = streamFor(1, 0);
           kernels().drawEdges(stream, edges.run(0, edges.size()), x, nullptr);
         }),
         16, inCache([](double*, float* x) {
           NormalStream stream{{{1}, {2}, {3}, {4}}};
           kernels().normals(stream, kNear, x);
         }));
  report("Laplacian × 32 draws",
         onEachThread([&](float* x, float* y) { addLaplacian(job, edges, x, y); }), 16,
         inCache([&](double* x, float* y) {
           kernels().laplacianRows(nearEdges(x), y, y + 32 * kLanes);
         }));
}
