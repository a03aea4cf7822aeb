// Draws the noise in the scores, kLanes draws at a time, and hands each block on at once, so that
// memory does not grow as items × draws.
#pragma once

#include "core/infer/prepared_system.h"

namespace care {

// Keyed by seed and block, never by thread.
NormalStream streamFor(std::uint64_t seed, std::size_t block);

struct DrawBlock {
  // The first draw's number, and how many lanes count.
  std::size_t first = 0, count = 0;
  // ξ, a row for each item.
  Buffer<float> noise;
};

class Sampler {
 public:
  Sampler(Job& job, const BootstrapRequest& request);

  std::size_t blockCount() const { return (request_.draws + kLanes - 1) / kLanes; }
  // Other than kConverged once any solve has failed. No block is visited after that.
  Stop stop() const { return stop_; }

  // In any order, and several at once.
  void forEachBlock(const std::function<void(DrawBlock&)>& visit);
  // In order, and one at a time.
  void forEachBlockInOrder(const std::function<void(DrawBlock&)>& visit);

 private:
  struct Worker {
    DrawBlock block;
    PreparedSystem::DrawSolver solver;
  };

  bool draw(std::size_t block, Worker& worker);

  Job& job_;
  const BootstrapRequest& request_;
  const PreparedSystem& prepared_;
  InformationMatrix noise_;
  std::atomic<Stop> stop_;
  std::vector<Worker> workers_;
};

}  // namespace care
