#include "core/infer/sampler.h"

#include <cmath>

#include "core/linalg/product.h"
#include "core/runtime/random.h"

namespace care {
namespace {

void checkEstimator(const Graph& graph, const Estimator& estimator) {
  checkSystem(graph, estimator.system);
  const std::size_t n = graph.itemCount, d = estimator.system.covariates.columns;
  const std::size_t unknowns = estimator.system.free.size() + d + graph.contextCount;
  require(estimator.rows.rows == n && estimator.rows.columns == d, "rows has the wrong size");
  require(estimator.direct.empty() || estimator.direct.size() == n, "direct has the wrong length");
  require(!estimator.independent || estimator.independent->rows == n,
          "independent needs a row for each item");
  require(!estimator.inverse ||
              (estimator.inverse->rows == unknowns && estimator.inverse->columns == unknowns),
          "the inverse has the wrong size");
}

// body(top, height) on stretches of a matrix that are quick to multiply by rows of noise.
template <class Body>
void inStretches(const Job& job, MatrixView matrix, const Body& body) {
  if (matrix.columns == 0) return;
  const std::size_t stretch = (kSliceLength / matrix.columns + 1) * 64;
  for (std::size_t top = 0; top < matrix.rows; top += stretch) {
    job.checkCancelled();
    body(top, std::min(stretch, matrix.rows - top));
  }
}

void expand(const Job& job, MatrixView matrix, const float* small, float* noise) {
  inStretches(job, matrix, [&](std::size_t top, std::size_t height) {
    kernels().expand(matrix.row(top), height, matrix.columns, small, noise + top * kLanes);
  });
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

Sampler::Sampler(const Job& job, const Graph& graph, const Form& noise, const Estimator& estimator)
    : graph_(graph), estimator_(estimator) {
  checkEstimator(graph, estimator);
  terms_ = termsOf(job, graph, noise);
  double* weights = terms_.weights.data();
  job.forSlices(terms_.weights.size(), kSliceLength, [&](auto begin, auto end, auto /*worker*/) {
    for (std::size_t record = begin; record < end; ++record)
      weights[record] = std::sqrt(weights[record]);
  });
  if (estimator.inverse) return;
  steps_ = calibrateSteps(job, system_.emplace(job, graph, estimator.system).reduced);
}

std::size_t Sampler::scratchBytes() const {
  return (graph_.itemCount + (system_ ? 4 * system_->reduced.size() : 0)) * kLanes * sizeof(float);
}

std::size_t Sampler::blockCost() const { return graph_.size() + graph_.itemCount; }

void Sampler::drawRecords(const Job& job, NormalStream& stream, float* noise,
                          double* contextSums) const {
  constexpr std::size_t kKeptFlows = 256;
  const std::size_t q = graph_.contextCount, length = q > 0 ? kKeptFlows : kSliceLength;
  const Edges edges = edgesOf(graph_, terms_.weights);
  Buffer<float> flows(q > 0 ? kKeptFlows * kLanes : 0);
  for (std::size_t begin = 0; begin < edges.size(); begin += length) {
    job.checkCancelled();
    const EdgeRun run = edges.run(begin, std::min(edges.size(), begin + length));
    kernels().drawEdges(stream, run, noise, q > 0 ? flows.data() : nullptr);
    if (q > 0) kernels().project(graph_.contextOf(begin), run.count, q, flows.data(), contextSums);
  }
}

void Sampler::drawColumns(const Job& job, NormalStream& stream, float* noise,
                          double* contextSums) const {
  const SparseColumns& columns = terms_.columns;
  for (std::size_t column = 0; column < columns.size(); ++column) {
    job.checkCancelled();
    float multipliers[kLanes];
    kernels().normals(stream, 1, multipliers);
    const std::size_t begin = columns.offsets[column];
    kernels().spread(multipliers, columns.index.data() + begin, columns.value.data() + begin,
                     columns.offsets[column + 1] - begin, noise);
  }
  std::copy_n(noise + graph_.itemCount * kLanes, graph_.contextCount * kLanes, contextSums);
}

void Sampler::keepDirectPart(float* noise) const {
  for (std::size_t item = 0; item < graph_.itemCount; ++item, noise += kLanes) {
    const auto scale = static_cast<float>(estimator_.direct.empty() ? 0 : estimator_.direct[item]);
    for (std::size_t lane = 0; lane < kLanes; ++lane) noise[lane] *= scale;
  }
}

Buffer<double> Sampler::applyInverse(const Job& job, MatrixView inverse, Span<double> blockSide,
                                     float* noise) const {
  const Span<Index> free = estimator_.system.free;
  Matrix side(inverse.rows, kLanes);
  for (std::size_t k = 0; k < free.size(); ++k)
    std::copy_n(noise + free[k] * kLanes, kLanes, side.row(k));
  std::copy(blockSide.begin(), blockSide.end(), side.row(free.size()));
  const Matrix solution = multiply(job, inverse, side.view());
  keepDirectPart(noise);
  for (std::size_t k = 0; k < free.size(); ++k) {
    float* row = noise + free[k] * kLanes;
    for (std::size_t lane = 0; lane < kLanes; ++lane)
      row[lane] += static_cast<float>(solution.row(k)[lane]);
  }
  return {solution.row(free.size()), solution.row(solution.rows)};
}

Buffer<double> Sampler::applySolver(const Job& job, const ReducedSystem& system,
                                    Span<double> blockSide, Scratch& scratch) const {
  ConjugateGradients<float>& solver =
      scratch.solver ? *scratch.solver : scratch.solver.emplace(system);
  system.gather(scratch.noise.data(), solver.residual());
  system.eliminateBlock(job, blockSide.data(), solver.residual());
  solver.start(job);
  for (std::size_t step = 0; step < steps_.steps; ++step) solver.step(job);
  keepDirectPart(scratch.noise.data());
  system.addToItems(solver.solution().data(), scratch.noise.data());
  return system.recoverBlock(job, blockSide.data(), solver.solution().data());
}

void Sampler::draw(const Job& job, std::uint64_t seed, std::size_t block, Scratch& scratch) const {
  const MatrixView covariates = estimator_.system.covariates;
  const std::size_t d = covariates.columns, q = graph_.contextCount;
  NormalStream stream = streamFor(seed, block);
  scratch.noise.assign((graph_.itemCount + q) * kLanes, 0);
  float* noise = scratch.noise.data();

  // g*, and its part in (β, γ).
  Buffer<double> blockSide((d + q) * kLanes, 0.0);
  if (terms_.weights.empty()) {
    drawColumns(job, stream, noise, blockSide.data() + d * kLanes);
  } else {
    drawRecords(job, stream, noise, blockSide.data() + d * kLanes);
  }
  inStretches(job, covariates, [&](std::size_t top, std::size_t height) {
    kernels().project(covariates.row(top), height, d, noise + top * kLanes, blockSide.data());
  });

  Buffer<double> coefficients;
  if (estimator_.inverse) coefficients = applyInverse(job, *estimator_.inverse, blockSide, noise);
  if (system_) coefficients = applySolver(job, system_->reduced, blockSide, scratch);
  Buffer<float> small(coefficients.begin(), coefficients.end());
  expand(job, estimator_.rows, small.data(), noise);

  if (!estimator_.independent) return;
  small.resize(estimator_.independent->columns * kLanes);
  kernels().normals(stream, estimator_.independent->columns, small.data());
  expand(job, *estimator_.independent, small.data(), noise);
}

}  // namespace care
