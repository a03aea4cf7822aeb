// The learnt prior of likely ranks: α follows a mixture of centred normals with fixed variances,
// as in Stephens's (2017) adaptive shrinkage.
#pragma once

#include "core/api/inference.h"

namespace care {

void checkMixture(const Mixture& mixture);

// The chance of each component, for an item with this residual and variance of noise.
void findResponsibilities(const Mixture& mixture, double residual, double noise, double* chances);

}  // namespace care
