// Passes over the records of a graph, tile by tile.
#pragma once

#include <functional>

#include "core/api/graph.h"
#include "core/runtime/job.h"

namespace care {

TileOffsets offsetsOf(const PerTile<std::size_t>& sizes);

// Checks every length and index of a graph from outside, and finds its tiles.
Graph checkedGraph(const Job& job, Graph graph);

using TileBody = std::function<void(std::size_t begin, std::size_t end, std::size_t tile)>;

// Calls `body` on each whole tile, in any order. For work that writes nothing per item.
void forEachTile(const Job& job, const TileOffsets& tiles, const TileBody& body);

// Calls `body` on slices of each tile so that it may add to the entries of its records' items.
// Every item sees its records in one order, whatever the number of threads. With several `slabs`,
// it goes through the first share of every tile, then through the second, and so on.
void sweep(const Job& job, const TileOffsets& tiles, const TileBody& body, std::size_t slabs = 1);

}  // namespace care
