// A prior's part in an objective, and in the noise of its minimum.
#pragma once

#include "core/linalg/schur.h"
#include "core/model/likelihood.h"

namespace care {

void checkPrior(const Prior& prior, MatrixView covariates, std::size_t nodeCount);

inline Links linksOf(const Prior& prior) { return {prior.previous, prior.stiffness}; }

// α = θ − means·β on the items' first nodes, for a random prior.
Buffer<double> intrinsicPart(const Job& job, const Prior& prior, const double* scores,
                             const double* beta);

// The objective's Hessian. It views `hessian` and `projection`, which are the likelihood's. `gram`
// is means'·means.
BorderedMatrix objectiveHessian(const Job& job, const InformationMatrix& hessian,
                                const Projection& projection, const Prior& prior,
                                MatrixView gram = {});

// Adds a multiple of the prior's precision to a dense matrix over `nodeCount` free nodes, then β
// and γ. Under a random prior, every node is free.
void addPrecision(const Job& job, const Prior& prior, double scale, std::size_t nodeCount,
                  Matrix& matrix);

// dispersion·Y·P·Y' for a random prior's precision P, where each row of Y is over the nodes and β.
Matrix priorCovariance(const Job& job, const Prior& prior, MatrixView vectors);

// Writes kLanes draws from N(0, dispersion·P) to rows that were zero.
void drawPrior(const Job& job, const Prior& prior, NormalStream& stream, float* nodes,
               double* beta);

}  // namespace care
