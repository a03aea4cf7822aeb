// The binding hands folded records to JavaScript, so only tests and benchmarks read them in place.
#pragma once

#include "core/api/graph_data.h"

namespace care {

inline Graph viewOf(const GraphData& data) {
  const auto column = [](const CountBuffer& counts) {
    return CountColumn{counts.single, counts.wide};
  };
  return {data.shape,        data.first,           data.second, column(data.total),
          column(data.wins), column(data.squares), data.weight, data.cluster,
          data.context,      data.tiles,           data.time};
}

}  // namespace care
