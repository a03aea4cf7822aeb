// Draws the noise in the scores, kLanes draws at a time, and hands each block on at once, so that
// memory does not grow as items × draws.
#pragma once

#include <numeric>

#include "core/infer/own_part.h"
#include "core/runtime/random.h"

namespace care {

// Keyed by seed and block, never by thread.
inline NormalStream streamFor(std::uint64_t seed, std::size_t block) {
  const std::uint32_t keys[] = {hashSeed(seed, 1), hashSeed(seed, 2)};
  NormalStream stream{};
  auto counter = static_cast<std::uint32_t>(block * 2 * kLanes);
  for (std::size_t word = 0; word < 4; ++word) {
    for (std::uint32_t& state : stream.words[word]) state = hash(keys[word % 2], counter++);
  }
  return stream;
}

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

inline void mapToItems(const Sparse& map, DrawBlock& block) {
  Buffer<float>& items = block.scratch[0];
  items.resize(map.rows * kLanes);
  multiplyRows(map, 0, map.rows, block.noise.data(), items.data());
  block.noise.assign(items.begin(), items.end());
}

// Fills the block's scratch with a row of normal numbers for each standard deviation.
inline Buffer<float>& drawScaled(Span<double> deviations, DrawBlock& block) {
  Buffer<float>& rows = block.scratch[0];
  rows.resize(deviations.size() * kLanes);
  kernels().normals(block.stream, deviations.size(), rows.data());
  scaleRows(deviations, rows.data(), rows.data());
  return rows;
}

inline void centre(const Centring& given, DrawBlock& block) {
  Buffer<float>& shifts = drawScaled(given.deviation, block);
  const auto forEachGrouped = [&](const auto& body) {
    for (std::size_t item = 0; item < given.group.size(); ++item) {
      if (given.group[item] < 0) continue;
      const auto weight = static_cast<float>(given.weights[item]);
      float* shift = &shifts[given.group[item] * kLanes];
      for (std::size_t lane = 0; lane < kLanes; ++lane)
        body(block.noise[item * kLanes + lane], shift[lane], weight);
    }
  };
  forEachGrouped([](float value, float& shift, float weight) { shift -= weight * value; });
  forEachGrouped([](float& value, float shift, float /*weight*/) { value += shift; });
}

// Adds the terms of ξ that need no solve.
inline void addIndependent(const Job& job, const Estimator& estimator, DrawBlock& block) {
  const Buffer<float>& own = drawScaled(estimator.deviations, block);
  for (std::size_t at = 0; at < own.size(); ++at) block.noise[at] += own[at];
  const Buffer<float>& normals =
      drawScaled(Buffer<double>(estimator.independent.columns, 1), block);
  const Buffer<double> widened(normals.begin(), normals.end());
  addExpanded(job, estimator.independent, widened.data(), block.noise.data());
  if (estimator.centring) centre(*estimator.centring, block);
}

// Returns its map, with the identity's size filled in.
inline Sparse checkEstimator(const Estimator& estimator) {
  const std::size_t items = estimator.rows.rows;
  const std::size_t d = estimator.rows.columns;
  require((d == 0 || d == estimator.system->betaCount()) && estimator.independent.rows == items,
          "rows or independent has the wrong size");
  const Sparse map = estimator.map.isIdentity() ? Sparse{items} : estimator.map;
  checkSparse(map, estimator.system->scoreCount());
  require(
      map.rows == items && (estimator.deviations.empty() || estimator.deviations.size() == items),
      "the map or the deviations have the wrong length");
  if (const auto& given = estimator.centring) {
    require(
        given->weights.size() == items && areGroups(given->group, items, given->deviation.size()),
        "the centring has the wrong length or range");
  }
  return map;
}

class Sampler {
 public:
  using Visitor = std::function<void(DrawBlock&)>;

  Sampler(Job& job, const BootstrapRequest& request)
      : job_(job), request_(request), prepared_(*request.estimator.system) {
    const Sparse map = checkEstimator(request.estimator);
    require(request.noise || !request.withoutOwn, "own parts need a gradient");
    const std::size_t nodes = request.noise ? prepared_.scoreCount() : request.estimator.rows.rows;
    if (request.noise) {
      noise_.emplace(job, prepared_.system.graph, prepared_.system.point, *request.noise);
      if (request.withoutOwn)
        own_.emplace(job, prepared_, map, noise_->diagonal(), request.noise->factor);
      // What the blocks share is made before the threads would each make it.
      if (!prepared_.isDirect(request.estimator.dense)) {
        stop_ = prepared_.drawPlan(job).stop;
      } else if (!prepared_.system.blockInverse) {
        prepared_.denseInverse(job);
      }
      for (Term* term : noise_->terms()) term->prepareDraws(job, request.noise->factor);
    }
    ownSquares_.assign(blockCount(), 0);
    const std::size_t affordable =
        std::max<std::size_t>(2, kScratchBudget / (nodes * kScratchPerNode + 1));
    const Graph& graph = prepared_.system.graph;
    const bool isSmall =
        blockCount() * (graph.size() + graph.rankings.items.size() + nodes) < kParallelWork;
    workers_.resize(isSmall ? 1 : std::min(job.threads(), affordable));
    job.expectSteps(blockCount());
  }

  std::size_t blockCount() const { return (request_.draws + kLanes - 1) / kLanes; }
  // Other than kConverged once any solve has failed. No block is visited after that.
  Stop stop() const { return stop_; }

  // Per item, once all blocks are drawn, if the request is without own parts.
  // The draws show what the variances leave out, as one factor for all.
  Buffer<double> ownVariances() const {
    if (!own_) return {};
    Buffer<double> variances = own_->variances;
    const auto isPositive = [](double variance) { return variance > 0; };
    const std::size_t items = std::count_if(variances.begin(), variances.end(), isPositive);
    const double factor = std::accumulate(ownSquares_.begin(), ownSquares_.end(), 0.0) /
                          static_cast<double>(items * blockCount() * kLanes);
    for (double& variance : variances) variance = variance > 0 ? factor * variance : 0;
    return variances;
  }

  // In any order, and several at once.
  void forEachBlock(const Visitor& visit) {
    pool::runLoop(blockCount(), workers_.size(), [&](std::size_t index, std::size_t worker) {
      if (draw(index, workers_[worker])) visit(workers_[worker].block);
    });
  }

  // `prepare` likewise, and then `visit` in order, one at a time.
  void forEachBlockInOrder(const Visitor& prepare, const Visitor& visit) {
    for (std::size_t first = 0; first < blockCount(); first += workers_.size()) {
      const std::size_t count = std::min(workers_.size(), blockCount() - first);
      pool::runLoop(count, count, [&](std::size_t k, std::size_t) {
        if (draw(first + k, workers_[k]) && prepare) prepare(workers_[k].block);
      });
      for (std::size_t k = 0; k < count && stop_ == Stop::kConverged; ++k) visit(workers_[k].block);
    }
  }

 private:
  // What all threads' rows may take together before threads are left idle.
  static constexpr std::size_t kScratchBudget = std::size_t{4} << 30;
  // The noise, and the four vectors of conjugate gradients.
  static constexpr std::size_t kScratchPerNode = 5 * kLanes * sizeof(float);

  // Keeps this use of the seed apart from the others.
  static constexpr std::uint32_t kComponents = 6;

  struct Worker {
    DrawBlock block;
    std::optional<ConjugateGradients<float>> solver;
    Buffer<float> own;
  };

  bool draw(std::size_t index, Worker& worker) {
    job_.checkCancelled();
    if (stop_ != Stop::kConverged) return false;
    DrawBlock& block = worker.block;
    block.first = index * kLanes;
    block.count = std::min(kLanes, request_.draws - block.first);
    block.stream = streamFor(request_.seed, index);
    block.key = hash(hashSeed(request_.seed, kComponents), static_cast<std::uint32_t>(index));
    const Stop stop = drawSolved(worker);
    if (stop != Stop::kConverged) stop_ = stop;
    addIndependent(job_, request_.estimator, block);
    job_.finishStep();
    return stop == Stop::kConverged;
  }

  // W'g*, with the prior's noise where it has any.
  void drawGradient(const InformationMatrix& noise, DrawBlock& block) const {
    const System& system = prepared_.system;
    const std::size_t n = prepared_.scoreCount();
    Buffer<double> coefficients(prepared_.coefficientCount() * kLanes, 0.0);
    block.noise.assign(n * kLanes + coefficients.size(), 0);
    float* rows = block.noise.data();
    if (const PriorMatrix* prior = prepared_.prior(job_)) prior->addDraw(job_, block.stream, rows);
    // A term may use the rows after those of the nodes, one for each context column.
    float* tail = rows + n * kLanes;
    std::copy_n(tail, coefficients.size(), coefficients.begin());
    std::fill_n(tail, coefficients.size(), 0.0F);
    const Sparse map = system.hierarchy ? system.hierarchy->map : Sparse{n};
    Buffer<float> ofNodes(map.isIdentity() ? 0 : map.rows * kLanes + coefficients.size(), 0.0F);
    for (const Term* term : noise.terms()) {
      term->addDraw(job_, block.stream, map.isIdentity() ? rows : ofNodes.data(),
                    coefficients.data() + prepared_.betaCount() * kLanes);
    }
    if (!map.isIdentity()) addTransposedRows(map, 0, map.rows, ofNodes.data(), rows);
    addProjected(job_, system.covariates, rows, coefficients.data());
    std::copy(coefficients.begin(), coefficients.end(), tail);
  }

  // Leaves the terms of ξ in y in the block.
  Stop drawSolved(Worker& worker) {
    const Estimator& estimator = request_.estimator;
    DrawBlock& block = worker.block;
    if (!noise_) {
      block.noise.assign(estimator.rows.rows * kLanes, 0);
      return Stop::kConverged;
    }
    drawGradient(*noise_, block);
    float* rows = block.noise.data();
    if (own_) own_->solve(rows, worker.own);
    const bool isDirect = prepared_.isDirect(estimator.dense);
    if (!isDirect && !worker.solver) worker.solver.emplace(prepared_.solvable(job_));
    const Stop stop = worker.solver ? solveDraws(job_, prepared_.solvable(job_),
                                                 prepared_.drawPlan(job_), *worker.solver, rows)
                                    : prepared_.solveDirectly(job_, rows);
    const Buffer<double> coefficients(rows + prepared_.scoreCount() * kLanes,
                                      rows + block.noise.size());
    if (!estimator.map.isIdentity()) mapToItems(estimator.map, block);
    if (own_) removeOwn(worker);
    addExpanded(job_, estimator.rows, coefficients.data(), block.noise.data());
    return stop;
  }

  void removeOwn(Worker& worker) {
    DrawBlock& block = worker.block;
    double squares = 0;
    for (std::size_t item = 0; item < own_->variances.size(); ++item) {
      const float* row = &worker.own[item * kLanes];
      for (std::size_t lane = 0; lane < kLanes; ++lane)
        block.noise[item * kLanes + lane] -= row[lane];
      const double variance = own_->variances[item];
      if (variance > 0) squares += std::inner_product(row, row + kLanes, row, 0.0) / variance;
    }
    ownSquares_[block.first / kLanes] = squares;
  }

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

// StatisticKind::kRanks
Buffer<double> rankDraws(const Job& job, Sampler& sampler, const BootstrapRequest& request);

// Leaves θ* − Zb in a block, in place of ξ: see mixture.cpp.
Sampler::Visitor shrinkerOf(const Job& job, const Shrinkage& given, std::size_t itemCount);

}  // namespace care
