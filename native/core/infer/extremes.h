// For each of many items, the few largest of a stream of values that come in any order.
#pragma once

#include <algorithm>

#include "core/runtime/memory.h"

namespace care {

class LargestValues {
 public:
  LargestValues(std::size_t count, std::size_t keep, float floor)
      : keep_(keep), heaps_(count * keep, floor) {}

  // Two threads may not offer to one item at once.
  void offer(std::size_t item, float value) {
    float* heap = &heaps_[item * keep_];
    if (!(value > heap[0])) return;
    std::size_t at = 0;
    for (std::size_t child = 1; child < keep_; child = 2 * at + 1) {
      child += std::size_t{heap[std::min(child + 1, keep_ - 1)] < heap[child]};
      if (value <= heap[child]) break;
      heap[at] = heap[child];
      at = child;
    }
    heap[at] = value;
  }

  float least(std::size_t item) const { return heaps_[item * keep_]; }

 private:
  std::size_t keep_;
  Buffer<float> heaps_;
};

}  // namespace care
