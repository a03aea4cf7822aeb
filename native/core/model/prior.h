// A prior's part in an objective.
#pragma once

#include "core/linalg/schur.h"
#include "core/model/likelihood.h"

namespace care {

void checkPrior(const Prior& prior, MatrixView covariates, std::size_t nodeCount);

// The objective's Hessian. It views `hessian` and `projection`, which are the likelihood's.
BorderedMatrix objectiveHessian(const Job& job, const InformationMatrix& hessian,
                                const Projection& projection, const Prior& prior);

// Adds the prior's precision to a dense matrix over α on `nodes`, then β and γ.
void addPrecision(const Prior& prior, Span<Index> nodes, Matrix& matrix);

}  // namespace care
