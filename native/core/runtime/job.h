// What every computation is given: threads, a way to be stopped, and a way to report progress.
#pragma once

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <stdexcept>
#include <string>

#include "core/runtime/memory.h"
#include "core/runtime/pool.h"

namespace care {

// A failure that the caller can act on. `code` is a string literal.
class Error : public std::runtime_error {
 public:
  Error(const char* code, const std::string& message) : std::runtime_error(message), code_(code) {}
  const char* code() const { return code_; }

 private:
  const char* code_;
};

// Every entry point checks its request with this before it indexes anything.
inline void require(bool holds, const char* what) {
  if (!holds) throw Error("INVALID_REQUEST", std::string("Invalid engine request: ") + what + ".");
}

// Below about this many simple steps, a loop is quicker on one thread.
constexpr std::size_t kParallelWork = 30'000;
// Steps between two looks at the cancel flag.
constexpr std::size_t kSliceLength = std::size_t{1} << 16;

// One computation's share of the pool, its cancel flag and its progress. No result may depend on
// the number of threads: split work by its size alone, and add partial sums in a fixed order.
class Job {
 public:
  explicit Job(std::size_t threads) : threads_(std::clamp<std::size_t>(threads, 1, pool::size())) {}

  std::size_t threads() const { return threads_; }

  void cancel() { cancelled_ = true; }
  void checkCancelled() const {
    if (cancelled_.load(std::memory_order_relaxed))
      throw Error("ABORT_ERR", "The job was stopped.");
  }
  // For the body of a long serial loop.
  void checkCancelledAt(std::size_t step) const {
    if (step % kSliceLength == 0) checkCancelled();
  }

  // Uninitialised memory that outlasts a loop, since fresh pages cost as much as a pass over them.
  // Only the job's own thread may ask, and the next call takes it back.
  double* scratch(std::size_t count) const {
    if (scratch_.size() < count) scratch_ = Buffer<double>(count);
    return scratch_.data();
  }
  void releaseScratch() { discard(scratch_); }

  void expectSteps(std::size_t total) { total_ = total; }
  void finishStep() { ++done_; }
  std::size_t stepsDone() const { return done_; }
  std::size_t stepsExpected() const { return total_; }

  // body(task, worker), with worker < threads(). `work` is the rough cost of the whole loop.
  template <class Body>
  void forEach(std::size_t tasks, std::size_t work, const Body& body) const {
    pool::runLoop(tasks, work < kParallelWork ? 1 : threads_,
                  [&](std::size_t task, std::size_t worker) {
                    checkCancelled();
                    body(task, worker);
                  });
  }

  // body(begin, end, worker) over [0, count), in slices of `length`.
  template <class Body>
  void forSlices(std::size_t count, std::size_t length, const Body& body) const {
    forEach((count + length - 1) / length, kParallelWork,
            [&](std::size_t slice, std::size_t worker) {
              body(slice * length, std::min(count, (slice + 1) * length), worker);
            });
  }

  // A sort that can be cancelled; the range is then left in no useful state.
  template <class Iterator, class Less>
  void sort(Iterator begin, Iterator end, const Less& less) const {
    std::size_t comparisons = 0;
    std::sort(begin, end, [&](const auto& a, const auto& b) {
      checkCancelledAt(++comparisons);
      return less(a, b);
    });
  }

 private:
  std::size_t threads_;
  mutable Buffer<double> scratch_;
  std::atomic<bool> cancelled_{false};
  std::atomic<std::size_t> done_{0};
  std::atomic<std::size_t> total_{0};
};

}  // namespace care
