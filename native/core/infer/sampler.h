// Draws the noise in the scores, kLanes draws at a time.
#pragma once

#include <optional>

#include "core/infer/solve.h"
#include "core/model/form.h"

namespace care {

// lib/engine/engine.ts gives the formula.
struct Estimator {
  System system;
  std::optional<MatrixView> inverse;
  MatrixView rows;
  Span<double> direct;
  std::optional<MatrixView> independent;
};

// Keyed by seed and block, never by thread.
NormalStream streamFor(std::uint64_t seed, std::size_t block);

class Sampler {
 public:
  // One thread's memory.
  struct Scratch {
    // ξ, a row for each item, once draw() has returned.
    Buffer<float> noise;
    std::optional<ConjugateGradients<float>> solver;
  };

  Sampler(const Job& job, const Graph& graph, const Form& noise, const Estimator& estimator);

  void draw(const Job& job, std::uint64_t seed, std::size_t block, Scratch& scratch) const;

  std::size_t scratchBytes() const;
  // The rough cost of a block, in steps on a row.
  std::size_t blockCost() const;
  bool converged() const { return !system_ || steps_.converged; }

 private:
  void drawRecords(const Job& job, NormalStream& stream, float* noise, double* contextSums) const;
  void drawColumns(const Job& job, NormalStream& stream, float* noise, double* contextSums) const;
  void keepDirectPart(float* noise) const;
  Buffer<double> applyInverse(const Job& job, MatrixView inverse, Span<double> blockSide,
                              float* noise) const;
  Buffer<double> applySolver(const Job& job, const ReducedSystem& system, Span<double> blockSide,
                             Scratch& scratch) const;

  const Graph& graph_;
  const Estimator& estimator_;
  // The weights here are standard deviations.
  FormTerms terms_;
  std::optional<PreparedSystem> system_;
  StepCount steps_;
};

}  // namespace care
