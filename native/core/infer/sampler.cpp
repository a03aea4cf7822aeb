#include "core/infer/sampler.h"

#include <numeric>

#include "core/linalg/product.h"
#include "core/runtime/random.h"

namespace care {
namespace {

// What all threads' rows may take together before threads are left idle.
constexpr std::size_t kScratchBudget = std::size_t{4} << 30;
// The noise, and the four vectors of conjugate gradients.
constexpr std::size_t kScratchPerNode = 5 * kLanes * sizeof(float);

// Keeps this use of the seed apart from the others.
constexpr std::uint32_t kComponents = 6;

void mapToItems(const Sparse& map, DrawBlock& block) {
  Buffer<float>& items = block.scratch[0];
  items.resize(map.rows * kLanes);
  multiplyRows(map, 0, map.rows, block.noise.data(), items.data());
  block.noise.assign(items.begin(), items.end());
}

void addOwnNoise(Span<double> deviations, DrawBlock& block) {
  Buffer<float>& own = block.scratch[0];
  own.resize(deviations.size() * kLanes);
  kernels().normals(block.stream, deviations.size(), own.data());
  scaleRows(deviations, own.data(), own.data());
  for (std::size_t at = 0; at < own.size(); ++at) block.noise[at] += own[at];
}

void centre(const Centring& given, DrawBlock& block) {
  Buffer<float> shifts(given.deviation.size() * kLanes);
  kernels().normals(block.stream, given.deviation.size(), shifts.data());
  scaleRows(given.deviation, shifts.data(), shifts.data());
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

}  // namespace

NormalStream streamFor(std::uint64_t seed, std::size_t block) {
  const std::uint32_t keys[] = {hashSeed(seed, 1), hashSeed(seed, 2)};
  NormalStream stream{};
  auto counter = static_cast<std::uint32_t>(block * 2 * kLanes);
  for (std::size_t word = 0; word < 4; ++word) {
    for (std::uint32_t& state : stream.words[word]) state = hash(keys[word % 2], counter++);
  }
  return stream;
}

Sampler::Sampler(Job& job, const BootstrapRequest& request)
    : job_(job), request_(request), prepared_(*request.estimator.system) {
  checkEstimator(request.estimator);
  require(request.noise || !request.withoutOwn, "own parts need a gradient");
  const std::size_t nodes = request.noise ? prepared_.scoreCount() : request.estimator.rows.rows;
  if (request.noise) {
    noise_.emplace(job, prepared_.system.graph, prepared_.system.point, *request.noise);
    if (request.withoutOwn) own_.emplace(job, request.estimator, noise_->diagonal());
    stop_ = prepared_.prepareDraws(job, request.estimator.dense);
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

// W'g*, with the prior's noise where it has any.
void Sampler::drawGradient(const InformationMatrix& noise, DrawBlock& block,
                           double* coefficients) const {
  const System& system = prepared_.system;
  const std::size_t n = prepared_.scoreCount();
  // A term may use a row for each context column, after those of the nodes.
  const std::size_t spare = system.graph.contextCount;
  block.noise.assign((n + spare) * kLanes, 0);
  float* rows = block.noise.data();
  if (const PriorMatrix* prior = prepared_.prior(job_)) {
    prior->addDraw(job_, block.stream, rows, coefficients);
  }
  const Sparse map = system.hierarchy ? system.hierarchy->map : Sparse{n};
  Buffer<float> ofNodes(map.isIdentity() ? 0 : (map.rows + spare) * kLanes, 0.0F);
  for (const Term* term : noise.terms()) {
    term->addDraw(job_, block.stream, map.isIdentity() ? rows : ofNodes.data(),
                  coefficients + prepared_.betaCount() * kLanes);
  }
  if (!map.isIdentity()) addTransposedRows(map, 0, map.rows, ofNodes.data(), rows);
  addProjected(job_, system.covariates, rows, coefficients);
}

// Leaves the terms of ξ in y in the block.
Stop Sampler::drawSolved(Worker& worker) {
  const Estimator& estimator = request_.estimator;
  DrawBlock& block = worker.block;
  if (!noise_) {
    block.noise.assign(estimator.rows.rows * kLanes, 0);
    return Stop::kConverged;
  }
  Buffer<double> coefficients(prepared_.coefficientCount() * kLanes, 0.0);
  drawGradient(*noise_, block, coefficients.data());
  if (own_) own_->solve(block.noise.data(), worker.own);
  const Stop stop =
      prepared_.solve(job_, estimator.dense, worker.solver, block.noise.data(), coefficients);
  if (!estimator.map.isIdentity()) mapToItems(estimator.map, block);
  if (own_) removeOwn(worker);
  addExpanded(job_, estimator.rows, coefficients.data(), block.noise.data());
  return stop;
}

void Sampler::removeOwn(Worker& worker) {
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

// The draws show what the variances leave out, as one factor for all.
Buffer<double> Sampler::ownVariances() const {
  if (!own_) return {};
  Buffer<double> variances = own_->variances;
  const auto isPositive = [](double variance) { return variance > 0; };
  const std::size_t items = std::count_if(variances.begin(), variances.end(), isPositive);
  const double factor = std::accumulate(ownSquares_.begin(), ownSquares_.end(), 0.0) /
                        static_cast<double>(items * blockCount() * kLanes);
  for (double& variance : variances) variance = variance > 0 ? factor * variance : 0;
  return variances;
}

// Adds the terms of ξ that need no solve.
void Sampler::addIndependent(DrawBlock& block) const {
  const Estimator& estimator = request_.estimator;
  addOwnNoise(estimator.deviations, block);
  Buffer<float> normals(estimator.independent.columns * kLanes);
  kernels().normals(block.stream, estimator.independent.columns, normals.data());
  const Buffer<double> widened(normals.begin(), normals.end());
  addExpanded(job_, estimator.independent, widened.data(), block.noise.data());
  if (estimator.centring) centre(*estimator.centring, block);
}

bool Sampler::draw(std::size_t index, Worker& worker) {
  job_.checkCancelled();
  if (stop_ != Stop::kConverged) return false;
  DrawBlock& block = worker.block;
  block.first = index * kLanes;
  block.count = std::min(kLanes, request_.draws - block.first);
  block.stream = streamFor(request_.seed, index);
  block.key = hash(hashSeed(request_.seed, kComponents), static_cast<std::uint32_t>(index));
  const Stop stop = drawSolved(worker);
  if (stop != Stop::kConverged) stop_ = stop;
  addIndependent(block);
  job_.finishStep();
  return stop == Stop::kConverged;
}

void Sampler::forEachBlock(const Visitor& visit) {
  pool::runLoop(blockCount(), workers_.size(), [&](std::size_t index, std::size_t worker) {
    if (draw(index, workers_[worker])) visit(workers_[worker].block);
  });
}

void Sampler::forEachBlockInOrder(const Visitor& prepare, const Visitor& visit) {
  for (std::size_t first = 0; first < blockCount(); first += workers_.size()) {
    const std::size_t count = std::min(workers_.size(), blockCount() - first);
    pool::runLoop(count, count, [&](std::size_t k, std::size_t) {
      if (draw(first + k, workers_[k]) && prepare) prepare(workers_[k].block);
    });
    for (std::size_t k = 0; k < count && stop_ == Stop::kConverged; ++k) visit(workers_[k].block);
  }
}

}  // namespace care
