// The ridge of the sparse fit, in its Hessian.
#pragma once

#include "core/linalg/schur.h"
#include "core/model/likelihood.h"

namespace care {

void checkPenalty(const Penalty& penalty, MatrixView covariates, std::size_t nodeCount);

// It views `hessian` and `projection`, which are the likelihood's.
BorderedMatrix penalisedHessian(const Job& job, const InformationMatrix& hessian,
                                const Projection& projection, const Penalty& penalty);

// To a dense matrix over `nodeCount` free nodes, then β and γ.
void addPenalty(const Penalty& penalty, std::size_t nodeCount, Matrix& matrix);

}  // namespace care
