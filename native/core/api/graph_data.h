// Graphs that own their memory, as the results of jobs do.
#pragma once

#include "core/api/graph.h"

namespace care {

struct CountBuffer {
  Buffer<float> single;
  Buffer<double> wide;

  CountBuffer() = default;
  CountBuffer(std::size_t size, bool isWide) : single(isWide ? 0 : size), wide(isWide ? size : 0) {}

  void set(std::size_t record, double value) {
    if (wide.empty()) {
      single[record] = static_cast<float>(value);
    } else {
      wide[record] = value;
    }
  }
};

// Which columns a graph has.
struct GraphShape : Extent {
  bool weighted = false;
  bool wide = false;
  bool timed = false;
};

// A graph that owns its columns. They start uninitialised.
struct GraphData {
  GraphShape shape;
  TileOffsets tiles;
  Buffer<Index> first, second;
  CountBuffer total, wins, squares;
  Buffer<double> weight;
  Buffer<Index> cluster;
  Buffer<double> context;
  Buffer<double> time;

  GraphData(const GraphShape& columns, const TileOffsets& offsets)
      : shape(columns),
        tiles(offsets),
        first(size()),
        second(size()),
        total(size(), shape.wide),
        wins(size(), shape.wide),
        squares(size(), shape.wide),
        weight(shape.weighted ? size() : 0),
        cluster(shape.clusterCount > 0 ? size() : 0),
        context(size() * shape.contextCount),
        time(shape.timed ? size() : 0) {}

  std::size_t size() const { return tiles[kTiles]; }

  void setCounts(std::size_t record, const Counts& counts) {
    total.set(record, counts.total);
    wins.set(record, counts.wins);
    squares.set(record, counts.squares);
  }
};

}  // namespace care
