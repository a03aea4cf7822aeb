// Ranks one list of scores after another, by a radix sort.
#pragma once

#include <array>

#include "core/runtime/memory.h"

namespace care {

class Ranker {
 public:
  explicit Ranker(std::size_t count) : entries_(count), spare_(count) {}

  // Replaces each score with its rank. Rank 1 is the highest, and the later of two equal scores.
  void rank(float* values);

 private:
  // Three passes cover a float, with counts that fit in the first cache.
  static constexpr unsigned kDigitBits = 11;
  static constexpr unsigned kPasses = 3;
  using Places = std::array<Index, 1U << kDigitBits>;

  static std::size_t digitOf(std::uint64_t entry, unsigned pass) {
    return (entry >> (32 + pass * kDigitBits)) % (1U << kDigitBits);
  }
  void sortByDigits();

  // A score's key, above its position.
  Buffer<std::uint64_t> entries_, spare_;
  std::array<Places, kPasses> next_{};
};

}  // namespace care
