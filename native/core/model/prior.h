// A hierarchy's prior precision P = Σ precision·R'R over its blocks, on x and β.
#pragma once

#include "core/linalg/item_blocks.h"
#include "core/model/likelihood.h"

namespace care {

// With its graphs checked too.
Hierarchy checkedHierarchy(const Job& job, Hierarchy hierarchy, std::size_t nodeCount);

class PriorMatrix {
 public:
  PriorMatrix(const Job& job, const Hierarchy& given);

  const Hierarchy& hierarchy;

  // R·(x, β) for one block, and its transpose, which adds to x and β.
  Buffer<double> valuesOf(const Job& job, std::size_t block, const double* unknowns) const;
  void addTransposed(const Job& job, std::size_t block, Buffer<double> values,
                     double* unknowns) const;

  // (y, ofBeta) += P·(x, beta)
  template <class Value>
  void addProduct(const Job& job, const Value* x, const double* beta, Value* y,
                  double* ofBeta) const;

  // Adds kLanes draws from N(0, φ·P).
  void addDraw(const Job& job, NormalStream& stream, float* rows, double* beta) const;

  // Adds scale·P to a dense matrix over the unknowns.
  void addTo(const Job& job, double scale, Matrix& matrix) const;

  // φ·Y·P·Y', where each row of Y is over the unknowns.
  Matrix covarianceOf(const Job& job, MatrixView vectors) const;

  // P's block in β, which like the preconditioner takes opponents as known.
  Matrix corner(const Job& job) const;

 private:
  // The rows [begin, end) of a block.
  struct Run {
    std::size_t block, begin, end;
    std::size_t size() const { return end - begin; }
  };
  // The likelihood's Hessian at equal scores, D − A. Then I − D⁻¹·A takes away opponents' means.
  struct Opponents {
    std::unique_ptr<InformationMatrix> laplacian;
    Buffer<double> inverseDegrees;
  };

  template <class Body>
  void forEachRun(const Job& job, const Body& body) const;
  template <class Value>
  void multiplyRun(const Job& job, const Run& run, const Value* x, const double* beta,
                   Buffer<Value>& values) const;
  template <class Value>
  void addTransposedRun(const Job& job, const Run& run, Buffer<Value>& values, Value* y,
                        double* ofBeta) const;
  template <class Value>
  void takeOpponents(const Job& job, std::size_t block, bool isTransposed,
                     Buffer<Value>& values) const;

  std::vector<Opponents> opponents_;
};

}  // namespace care
