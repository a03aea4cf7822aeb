// Checks a caller's rows and takes a private copy of them.
#pragma once

#include <optional>

#include "core/records/fold.h"

namespace care {

enum class NumberType { kInt8, kUint8, kInt16, kUint16, kInt32, kUint32, kFloat32, kFloat64 };

// An array of any numeric type; absent where `size` is 0.
struct Numbers {
  NumberType type = NumberType::kFloat64;
  const void* data = nullptr;
  std::size_t size = 0;
};

struct Rows {
  std::size_t itemCount = 0;
  std::size_t clusterCount = 0;
  std::size_t contextCount = 0;
  Numbers a, b, outcome, count, weight, cluster, context;
  Numbers time{};
};

struct Snapshot {
  Unfolded rows;
  std::size_t selfRows = 0;
  std::optional<std::size_t> invalidRow;
};

// Runs while the caller's thread waits, so it does the least that frees the caller's arrays.
Snapshot takeSnapshot(const Job& job, const Rows& rows);

// For a caller's column that has to wait for others, and may change in the meantime.
void copyBytes(const Job& job, Span<std::uint8_t> source, std::uint8_t* target);

}  // namespace care
