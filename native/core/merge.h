#pragma once

#include "core/graph_data.h"

namespace care {

struct MergeRequest {
  Graph left, right;
};

// Where one graph is much the smaller, this costs little more than copying the other.
GraphData merge(const Job& job, const MergeRequest& request);

}  // namespace care
