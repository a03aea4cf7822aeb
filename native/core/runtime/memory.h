// Arrays that own their memory (Buffer) and that borrow it (Span), and checks of indexes.
#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <new>
#include <type_traits>
#include <utility>
#include <vector>

namespace care {

using Index = std::uint32_t;
constexpr Index kNone = 0xffffffff;

constexpr std::size_t kHugePage = std::size_t{2} << 20;

// Aligned to a cache line. Large blocks come straight from the system, on huge pages where it has
// them, and go straight back, so that a long-lived process does not keep its peak.
void* allocateBytes(std::size_t bytes);
void freeBytes(void* block, std::size_t bytes) noexcept;

// While one lives, the large blocks that its thread frees serve that thread's next requests of the
// same size. An iterative fit otherwise spends a sixth of its time having fresh pages cleared.
class Recycler {
 public:
  Recycler();
  ~Recycler();
  Recycler(const Recycler&) = delete;
  Recycler& operator=(const Recycler&) = delete;

  // By mapped length.
  std::multimap<std::size_t, void*> blocks;
};

template <class T>
struct BufferAllocator {
  using value_type = T;

  BufferAllocator() = default;
  template <class Other>
  BufferAllocator(const BufferAllocator<Other>& /*other*/) {}

  T* allocate(std::size_t count) { return static_cast<T*>(allocateBytes(count * sizeof(T))); }
  void deallocate(T* block, std::size_t count) noexcept { freeBytes(block, count * sizeof(T)); }

  // Leaves elements uninitialised, so that the threads that fill a buffer also fault it in.
  template <class Element>
  void construct(Element* place) {
    ::new (static_cast<void*>(place)) Element;
  }

  bool operator==(const BufferAllocator& /*other*/) const { return true; }
  bool operator!=(const BufferAllocator& /*other*/) const { return false; }
};

// Buffer<T>(count) is uninitialised; Buffer<T>(count, 0) is zero.
template <class T>
using Buffer = std::vector<T, BufferAllocator<T>>;

template <class T>
void discard(Buffer<T>& buffer) {
  Buffer<T>().swap(buffer);
}

// A read-only array that someone else keeps alive.
template <class T>
class Span {
 public:
  Span() = default;
  Span(const T* data, std::size_t size) : data_(data), size_(size) {}
  template <class Allocator>
  Span(const std::vector<T, Allocator>& owner) : Span(owner.data(), owner.size()) {}

  const T* data() const { return data_; }
  std::size_t size() const { return size_; }
  bool empty() const { return size_ == 0; }
  const T* begin() const { return data_; }
  const T* end() const { return data_ + size_; }
  const T& operator[](std::size_t i) const { return data_[i]; }
  Buffer<T> copy() const { return Buffer<T>(begin(), end()); }

 private:
  const T* data_ = nullptr;
  std::size_t size_ = 0;
};

// 0, 1, …, count − 1.
inline Buffer<Index> sequence(std::size_t count) {
  Buffer<Index> indexes(count);
  for (std::size_t k = 0; k < count; ++k) indexes[k] = static_cast<Index>(k);
  return indexes;
}

inline bool allBelow(Span<Index> indexes, std::size_t limit) {
  if (limit > kNone) return true;
  const auto bound = static_cast<Index>(limit);
  Index outside = 0;
  for (const Index index : indexes) outside |= static_cast<Index>(index >= bound);
  return outside == 0;
}

inline bool isIncreasingBelow(Span<Index> indexes, std::size_t limit) {
  for (std::size_t k = 1; k < indexes.size(); ++k) {
    if (indexes[k] <= indexes[k - 1]) return false;
  }
  return allBelow(indexes, limit);
}

}  // namespace care
