// The one thread pool of the process. Jobs start in the order submitted, and threads without a job
// help with the parallel loops of those that run.
#pragma once

#include <cstddef>
#include <functional>

namespace care::pool {

// When every thread has a job, up to this many more jobs start at once on threads of their own, so
// that a short job need not wait for a long one. The bound limits the memory of running jobs.
constexpr std::size_t kSpareThreads = 8;

// `worker` is below the loop's `workers`, and no two threads have the same one at once.
using LoopBody = std::function<void(std::size_t task, std::size_t worker)>;

// The first call decides; the default is the number of hardware threads.
void configure(std::size_t threads);
std::size_t size();

// `run` must not throw. `key` names it for withdraw().
void submit(const void* key, std::function<void()> run);

// Takes back a job that has not started, and says whether it did.
bool withdraw(const void* key);

// Starts tasks in increasing order on this thread and up to workers − 1 idle ones. After a task
// throws no more start, and the exception is rethrown once the others have ended.
void runLoop(std::size_t tasks, std::size_t workers, const LoopBody& body);

}  // namespace care::pool
