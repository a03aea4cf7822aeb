// Hashes from which every seeded stream is made.
#pragma once

#include <cstdint>

namespace care {

// A 32-bit mixer (the finaliser of MurmurHash3). Everything seeded is built from it, because
// JavaScript can follow it exactly.
constexpr std::uint32_t mix(std::uint32_t x) {
  x = (x ^ (x >> 16)) * 0x85ebca6bU;
  x = (x ^ (x >> 13)) * 0xc2b2ae35U;
  return x ^ (x >> 16);
}

constexpr std::uint32_t hash(std::uint32_t key, std::uint32_t value) {
  return mix(key + mix(value + 0x9e3779b9U));
}

constexpr std::uint32_t hashSeed(std::uint64_t seed, std::uint32_t purpose) {
  return hash(hash(mix(purpose), static_cast<std::uint32_t>(seed)),
              static_cast<std::uint32_t>(seed >> 32));
}

// In (0, 1).
constexpr double toUnit(std::uint32_t bits) { return (bits + 0.5) / 4294967296.0; }

}  // namespace care
