#include "core/runtime/memory.h"

// Sanitizers watch only the ordinary heap.
#if defined(__linux__) && !defined(__SANITIZE_ADDRESS__) && !defined(__SANITIZE_THREAD__)
#define CARE_MAP_PAGES 1
#include <sys/mman.h>
#endif

namespace care {
namespace {

constexpr std::size_t kLine = 64;

thread_local Recycler* recycler = nullptr;

#ifdef CARE_MAP_PAGES
constexpr std::size_t kLargestPage = std::size_t{64} << 10;
constexpr std::size_t kMapFrom = std::size_t{1} << 19;

std::size_t roundUp(std::size_t value, std::size_t unit) {
  return (value + unit - 1) / unit * unit;
}

// A long tail is rounded up to a huge page: far fewer faults for little memory.
std::size_t mappedLength(std::size_t bytes) {
  return roundUp(bytes, bytes % kHugePage >= kMapFrom ? kHugePage : kLargestPage);
}

void* mapPages(std::size_t bytes) {
  const std::size_t length = mappedLength(bytes);
  if (recycler != nullptr) {
    if (const auto kept = recycler->blocks.extract(length)) return kept.mapped();
  }
  void* mapped =
      mmap(nullptr, length + kHugePage, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (mapped == MAP_FAILED) throw std::bad_alloc();
  const auto address = reinterpret_cast<std::uintptr_t>(mapped);
  const std::size_t lead = roundUp(address, kHugePage) - address;
  char* block = static_cast<char*>(mapped) + lead;
  if (lead > 0) munmap(mapped, lead);
  munmap(block + length, kHugePage - lead);
  madvise(block, length, MADV_HUGEPAGE);
  return block;
}

void unmapPages(void* block, std::size_t length) noexcept {
  try {
    if (recycler != nullptr) return void(recycler->blocks.emplace(length, block));
  } catch (const std::bad_alloc&) {
    // Too short of memory to note the block down, so it goes back.
  }
  munmap(block, length);
}
#endif

}  // namespace

Recycler::Recycler() { recycler = this; }

Recycler::~Recycler() {
  recycler = nullptr;
#ifdef CARE_MAP_PAGES
  for (const auto& [length, block] : blocks) unmapPages(block, length);
#endif
}

void* allocateBytes(std::size_t bytes) {
#ifdef CARE_MAP_PAGES
  if (bytes >= kMapFrom) return mapPages(bytes);
  // glibc's aligned allocation has no cache, and took a fifth of a small fit. So the block is
  // aligned here, and the byte before it says by how much.
  auto* start = static_cast<std::uint8_t*>(::operator new(bytes + kLine));
  const std::size_t lead = kLine - reinterpret_cast<std::uintptr_t>(start) % kLine;
  start[lead - 1] = static_cast<std::uint8_t>(lead);
  return start + lead;
#else
  return ::operator new (bytes, std::align_val_t{kLine});
#endif
}

void freeBytes(void* block, [[maybe_unused]] std::size_t bytes) noexcept {
#ifdef CARE_MAP_PAGES
  if (bytes >= kMapFrom) return unmapPages(block, mappedLength(bytes));
  auto* aligned = static_cast<std::uint8_t*>(block);
  ::operator delete(aligned - aligned[-1]);
#else
  ::operator delete (block, std::align_val_t{kLine});
#endif
}

}  // namespace care
