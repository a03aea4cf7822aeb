#include "core/infer/bootstrap.h"

#include <cmath>
#include <mutex>

#include "core/infer/maxima.h"

namespace care {
namespace {

constexpr std::size_t kMaxDraws = std::size_t{1} << 24;
// What all threads' rows may take together before threads are left idle.
constexpr std::size_t kScratchBudget = std::size_t{4} << 30;

// For each of many items, the few largest of a stream of values that come in any order.
class TopValues {
 public:
  TopValues(std::size_t count, std::size_t keep) : keep_(keep), heaps_(count * keep, 0.0F) {}

  void offer(std::size_t item, const Row& values, std::size_t count) {
    float* heap = &heaps_[item * keep_];
    const std::lock_guard lock(locks_[item % locks_.size()]);
    for (std::size_t lane = 0; lane < count; ++lane) {
      if (values[lane] > heap[0]) replaceLeast(heap, values[lane]);
    }
  }

  float least(std::size_t item) const { return heaps_[item * keep_]; }

 private:
  void replaceLeast(float* heap, float value) const {
    std::size_t at = 0;
    for (std::size_t child = 1; child < keep_; child = 2 * at + 1) {
      child += std::size_t{heap[std::min(child + 1, keep_ - 1)] < heap[child]};
      if (value <= heap[child]) break;
      heap[at] = heap[child];
      at = child;
    }
    heap[at] = value;
  }

  std::size_t keep_;
  Buffer<float> heaps_;
  std::vector<std::mutex> locks_{1024};
};

class Bootstrapper {
 public:
  Bootstrapper(Job& job, const Graph& graph, const BootstrapRequest& request)
      : job_(job),
        graph_(graph),
        request_(request),
        sampler_(job, graph, request.noise, request.estimator),
        blocks_((request.draws + kLanes - 1) / kLanes),
        scratch_(std::min(job.threads(), std::max<std::size_t>(
                                             2, kScratchBudget / (sampler_.scratchBytes() + 1)))) {
    job.expectSteps(blocks_);
  }

  Bootstrap run() {
    const Statistic& statistic = request_.statistic;
    if (statistic.kind == StatisticKind::kDraws) return {rawDraws(), sampler_.converged()};
    if (statistic.kind == StatisticKind::kLargest) {
      return {perDraw([&](const float* noise) { return largestMagnitude(noise); }),
              sampler_.converged()};
    }
    const Contrasts& contrasts = statistic.contrasts;
    checkContrasts(contrasts, graph_.itemCount);
    const std::unique_ptr<Maxima> maxima =
        contrasts.precision ? exactMaxima(contrasts, *contrasts.precision, statistic.twoSided)
                            : separableMaxima(job_, contrasts, statistic.twoSided);
    if (statistic.kind == StatisticKind::kMarginal)
      return {marginal(*maxima), sampler_.converged()};
    return {perDraw([&](const float* noise) { return maxima->overall(job_, noise); }),
            sampler_.converged()};
  }

 private:
  // body(first draw, draws in the block, noise)
  template <class Body>
  void forEachBlock(const Body& body) {
    const bool parallel = blocks_ * sampler_.blockCost() >= kParallelWork;
    pool::runLoop(
        blocks_, parallel ? scratch_.size() : 1, [&](std::size_t block, std::size_t worker) {
          job_.checkCancelled();
          sampler_.draw(job_, request_.seed, request_.statistic.firstBlock + block,
                        scratch_[worker]);
          const std::size_t first = block * kLanes;
          body(first, std::min(kLanes, request_.draws - first), scratch_[worker].noise.data());
          job_.finishStep();
        });
  }

  template <class Reduce>
  Buffer<double> perDraw(const Reduce& reduce) {
    Buffer<double> values(request_.draws);
    forEachBlock([&](std::size_t first, std::size_t count, const float* noise) {
      std::copy_n(reduce(noise).begin(), count, &values[first]);
    });
    return values;
  }

  Row largestMagnitude(const float* noise) const {
    Row largest{};
    for (std::size_t item = 0; item < graph_.itemCount; ++item, noise += kLanes) {
      for (std::size_t lane = 0; lane < kLanes; ++lane) {
        largest[lane] = std::max(largest[lane], std::fabs(noise[lane]));
      }
    }
    return largest;
  }

  Buffer<double> rawDraws() {
    const std::size_t n = graph_.itemCount;
    require(request_.draws * n <= kMaxRecords, "too many raw draws");
    Buffer<double> values(request_.draws * n);
    forEachBlock([&](std::size_t first, std::size_t count, const float* noise) {
      for (std::size_t item = 0; item < n; ++item) {
        for (std::size_t lane = 0; lane < count; ++lane) {
          values[(first + lane) * n + item] = noise[item * kLanes + lane];
        }
      }
    });
    return values;
  }

  // Where the values to keep would outgrow the data, the items take turns and the draws are made
  // again for each turn.
  Buffer<double> marginal(const Maxima& maxima) {
    const std::size_t keep = request_.statistic.keep,
                      count = request_.statistic.contrasts.asked.size();
    require(keep >= 1 && keep <= request_.draws, "keep is out of range");
    const std::size_t room = std::max(kMaxDraws / 4, 64 * graph_.itemCount + 2 * graph_.size());
    const std::size_t turn = std::max<std::size_t>(1, room / keep);
    job_.expectSteps(blocks_ * ((count + turn - 1) / turn));
    Buffer<double> values(count);
    for (std::size_t begin = 0; begin < count; begin += turn) {
      const std::size_t end = std::min(count, begin + turn);
      TopValues top(end - begin, keep);
      forEachBlock([&](std::size_t /*first*/, std::size_t draws, const float* noise) {
        maxima.perItem(job_, noise, begin, end, [&](std::size_t position, const Row& row) {
          top.offer(position - begin, row, draws);
        });
      });
      for (std::size_t position = begin; position < end; ++position) {
        values[position] = top.least(position - begin);
      }
    }
    return values;
  }

  Job& job_;
  const Graph& graph_;
  const BootstrapRequest& request_;
  Sampler sampler_;
  std::size_t blocks_;
  std::vector<Sampler::Scratch> scratch_;
};

}  // namespace

Bootstrap bootstrap(Job& job, const BootstrapRequest& request) {
  const Graph graph = checkedGraph(job, request.graph);
  require(request.draws <= kMaxDraws && request.statistic.firstBlock <= kMaxDraws,
          "too many draws");
  return Bootstrapper(job, graph, request).run();
}

}  // namespace care
