#pragma once

#include "core/api/graph_data.h"
#include "core/records/tiles.h"

namespace care {

struct MergeRequest {
  Graph left, right;
};

// Where one graph is much the smaller, this costs little more than copying the other.
GraphData merge(const Job& job, const MergeRequest& request);

}  // namespace care
