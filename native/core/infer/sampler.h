// Draws the noise in the scores, kLanes draws at a time, and hands each block on at once, so that
// memory does not grow as items × draws.
#pragma once

#include "core/infer/own_part.h"

namespace care {

// Keyed by seed and block, never by thread.
NormalStream streamFor(std::uint64_t seed, std::size_t block);

struct DrawBlock {
  // The first draw's number, and how many lanes count.
  std::size_t first = 0, count = 0;
  // ξ, a row for each item.
  Buffer<float> noise;
  // For whoever takes the block: more randomness, and memory that lasts from block to block.
  NormalStream stream{};
  std::uint32_t key = 0;
  std::array<Buffer<float>, 2> scratch;
};

class Sampler {
 public:
  using Visitor = std::function<void(DrawBlock&)>;

  Sampler(Job& job, const BootstrapRequest& request);

  std::size_t blockCount() const { return (request_.draws + kLanes - 1) / kLanes; }
  // Other than kConverged once any solve has failed. No block is visited after that.
  Stop stop() const { return stop_; }

  // Per item, once all blocks are drawn, if the request is without own parts.
  Buffer<double> ownVariances() const;

  // In any order, and several at once.
  void forEachBlock(const Visitor& visit);
  // `prepare` likewise, and then `visit` in order, one at a time.
  void forEachBlockInOrder(const Visitor& prepare, const Visitor& visit);

 private:
  struct Worker {
    DrawBlock block;
    PreparedSystem::DrawSolver solver;
    Buffer<float> own;
  };

  void drawGradient(const InformationMatrix& noise, DrawBlock& block, double* coefficients) const;
  Stop drawSolved(Worker& worker);
  void removeOwn(Worker& worker);
  void addIndependent(DrawBlock& block) const;
  bool draw(std::size_t index, Worker& worker);

  Job& job_;
  const BootstrapRequest& request_;
  const PreparedSystem& prepared_;
  // The gradient's variance.
  std::optional<InformationMatrix> noise_;
  std::optional<OwnPart> own_;
  std::atomic<Stop> stop_{Stop::kConverged};
  std::vector<Worker> workers_;
  // Per block: the sum of the own parts' squares, each over its variance.
  Buffer<double> ownSquares_;
};

}  // namespace care
