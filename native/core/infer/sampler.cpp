#include "core/infer/sampler.h"

#include "core/linalg/product.h"
#include "core/runtime/random.h"

namespace care {
namespace {

// What all threads' rows may take together before threads are left idle.
constexpr std::size_t kScratchBudget = std::size_t{4} << 30;
// The noise, and the four vectors of conjugate gradients.
constexpr std::size_t kScratchPerNode = 5 * kLanes * sizeof(float);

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
    : job_(job),
      request_(request),
      prepared_(*request.estimator.system),
      noise_(job, prepared_.system.graph, prepared_.system.point, request.noise),
      stop_(prepared_.prepareDraws(job, request.estimator.dense)) {
  checkEstimator(request.estimator);
  for (Term* term : noise_.terms()) term->prepareDraws(job, request.noise.factor);
  const std::size_t nodes = prepared_.nodeCount();
  const std::size_t affordable =
      std::max<std::size_t>(2, kScratchBudget / (nodes * kScratchPerNode + 1));
  const bool isSmall = blockCount() * (prepared_.system.graph.size() + nodes) < kParallelWork;
  workers_.resize(isSmall ? 1 : std::min(job.threads(), affordable));
  job.expectSteps(blockCount());
}

bool Sampler::draw(std::size_t block, Worker& worker) {
  job_.checkCancelled();
  if (stop_ != Stop::kConverged) return false;
  const Estimator& estimator = request_.estimator;
  const MatrixView covariates = prepared_.system.covariates;
  NormalStream stream = streamFor(request_.seed, block);
  worker.block.first = block * kLanes;
  worker.block.count = std::min(kLanes, request_.draws - block * kLanes);
  worker.block.noise.assign((covariates.rows + prepared_.system.graph.contextCount) * kLanes, 0);
  float* noise = worker.block.noise.data();

  // W'g*
  Buffer<double> coefficients(prepared_.coefficientCount() * kLanes, 0.0);
  for (const Term* term : noise_.terms()) {
    term->addDraw(job_, stream, noise, coefficients.data() + covariates.columns * kLanes);
  }
  addProjected(job_, covariates, noise, coefficients.data());

  const Stop stop = prepared_.solve(job_, estimator.dense, worker.solver, noise, coefficients);
  if (stop != Stop::kConverged) stop_ = stop;
  addExpanded(job_, estimator.rows, coefficients.data(), noise);

  Buffer<float> normals(estimator.independent.columns * kLanes);
  kernels().normals(stream, estimator.independent.columns, normals.data());
  addExpanded(job_, estimator.independent, Buffer<double>(normals.begin(), normals.end()).data(),
              noise);
  job_.finishStep();
  return stop == Stop::kConverged;
}

void Sampler::forEachBlock(const std::function<void(DrawBlock&)>& visit) {
  pool::runLoop(blockCount(), workers_.size(), [&](std::size_t block, std::size_t worker) {
    if (draw(block, workers_[worker])) visit(workers_[worker].block);
  });
}

void Sampler::forEachBlockInOrder(const std::function<void(DrawBlock&)>& visit) {
  for (std::size_t first = 0; first < blockCount(); first += workers_.size()) {
    const std::size_t count = std::min(workers_.size(), blockCount() - first);
    pool::runLoop(count, count, [&](std::size_t k, std::size_t) { draw(first + k, workers_[k]); });
    for (std::size_t k = 0; k < count && stop_ == Stop::kConverged; ++k) visit(workers_[k].block);
  }
}

}  // namespace care
