#include "core/runtime/pool.h"

#include <algorithm>
#include <atomic>
#include <chrono>
#include <condition_variable>
#include <deque>
#include <exception>
#include <mutex>
#include <new>
#include <thread>
#include <utility>
#include <vector>

#ifdef _WIN32
#include <system_error>
#else
#include <pthread.h>
#endif

namespace care::pool {
namespace {

// A fit is many loops of about a millisecond, and waking a sleeping thread costs a tenth of that.
constexpr std::chrono::microseconds kSpinTime{300};

// Calls run(argument) on a detached thread. False where the system is short of memory or threads.
#ifdef _WIN32
// A thread here gets the stack size of the executable, which is at least 1 MB.
bool startThread(void* (*run)(void*), void* argument) {
  try {
    std::thread(run, argument).detach();
    return true;
  } catch (const std::system_error&) {
    return false;
  }
}
#else
bool startThread(void* (*run)(void*), void* argument) {
  // What glibc usually gives. The default of musl is 128 KB, which one matrix product can fill.
  // Only the pages that are touched cost memory.
  constexpr std::size_t kStackBytes = std::size_t{8} << 20;
  pthread_attr_t attributes;
  if (pthread_attr_init(&attributes) != 0) return false;
  pthread_attr_setstacksize(&attributes, kStackBytes);
  pthread_attr_setdetachstate(&attributes, PTHREAD_CREATE_DETACHED);
  pthread_t thread;
  const int failure = pthread_create(&thread, &attributes, run, argument);
  pthread_attr_destroy(&attributes);
  return failure == 0;
}
#endif

struct Loop {
  const LoopBody* body = nullptr;
  std::size_t tasks = 0;
  std::atomic<std::size_t> next{0};
  // Written under the pool's mutex.
  std::atomic<std::size_t> helpers{0};
  std::vector<std::size_t> freeWorkers;
  std::exception_ptr failure;
};

struct QueuedJob {
  const void* key;
  std::function<void()> run;
};

template <class Condition>
void spinUntil(Condition holds) {
  const auto deadline = std::chrono::steady_clock::now() + kSpinTime;
  while (!holds() && std::chrono::steady_clock::now() < deadline) std::this_thread::yield();
}

class Pool {
 public:
  std::size_t size(std::size_t wanted) {
    const std::lock_guard lock(mutex_);
    if (size_ == 0) size_ = std::max<std::size_t>(1, wanted);
    return size_;
  }

  void submit(QueuedJob job) {
    {
      const std::lock_guard lock(mutex_);
      startThreads();
      if (started_ == 0) throw std::bad_alloc();
      jobs_.push_back(std::move(job));
      queued_ = jobs_.size();
      ++posted_;
      if (running_ + jobs_.size() > started_ + spares_) startSpare();
      // A thread that is spinning will take it.
      if (spinning_ >= jobs_.size()) return;
    }
    workPosted_.notify_one();
  }

  bool withdraw(const void* key) {
    const std::lock_guard lock(mutex_);
    const auto job = std::find_if(jobs_.begin(), jobs_.end(),
                                  [&](const QueuedJob& queued) { return queued.key == key; });
    if (job == jobs_.end()) return false;
    jobs_.erase(job);
    queued_ = jobs_.size();
    return true;
  }

  void run(Loop& loop) {
    {
      const std::lock_guard lock(mutex_);
      startThreads();
      loops_.push_back(&loop);
      ++posted_;
    }
    workPosted_.notify_all();
    while (runTask(loop, 0)) {
    }
    spinUntil([&] { return loop.helpers == 0; });
    std::unique_lock lock(mutex_);
    loops_.erase(std::find(loops_.begin(), loops_.end(), &loop));
    helperLeft_.wait(lock, [&] { return loop.helpers == 0; });
    if (loop.failure) std::rethrow_exception(loop.failure);
  }

 private:
  // Short of memory or threads, goes on with those that started, and tries again next time.
  void startThreads() {
    const auto run = [](void* pool) -> void* { static_cast<Pool*>(pool)->work(); };
    while (started_ < size_ && startThread(run, this)) ++started_;
  }

  // A spare helps with no loop, and ends as soon as the other threads can take every job.
  void startSpare() {
    const auto run = [](void* self) -> void* {
      Pool& pool = *static_cast<Pool*>(self);
      std::unique_lock lock(pool.mutex_);
      while (pool.running_ + pool.jobs_.size() >= pool.started_ + pool.spares_) {
        if (!pool.runJob(lock)) break;
      }
      --pool.spares_;
      return nullptr;
    };
    if (spares_ < kSpareThreads && startThread(run, this)) ++spares_;
  }

  bool runTask(Loop& loop, std::size_t worker) {
    const std::size_t task = loop.next++;
    if (task >= loop.tasks) return false;
    try {
      (*loop.body)(task, worker);
    } catch (...) {
      loop.next = loop.tasks;
      const std::lock_guard lock(mutex_);
      if (!loop.failure) loop.failure = std::current_exception();
    }
    return true;
  }

  bool runJob(std::unique_lock<std::mutex>& lock) {
    if (jobs_.empty()) return false;
    const std::function<void()> run = std::move(jobs_.front().run);
    jobs_.pop_front();
    queued_ = jobs_.size();
    ++running_;
    lock.unlock();
    run();
    lock.lock();
    --running_;
    return true;
  }

  bool helpLoop(std::unique_lock<std::mutex>& lock) {
    const auto open = std::find_if(loops_.begin(), loops_.end(), [](const Loop* loop) {
      return !loop->freeWorkers.empty() && loop->next < loop->tasks;
    });
    if (open == loops_.end()) return false;
    Loop& loop = **open;
    const std::size_t worker = loop.freeWorkers.back();
    loop.freeWorkers.pop_back();
    ++loop.helpers;
    lock.unlock();
    // A waiting job comes before speeding up one that already runs.
    while (queued_ == 0 && runTask(loop, worker)) {
    }
    lock.lock();
    loop.freeWorkers.push_back(worker);
    --loop.helpers;
    helperLeft_.notify_all();
    return true;
  }

  [[noreturn]] void work() {
    std::unique_lock lock(mutex_);
    for (;;) {
      if (runJob(lock) || helpLoop(lock)) continue;
      const std::size_t seen = posted_;
      const auto morePosted = [&] { return posted_ != seen; };
      ++spinning_;
      lock.unlock();
      spinUntil(morePosted);
      lock.lock();
      --spinning_;
      workPosted_.wait(lock, morePosted);
    }
  }

  std::mutex mutex_;
  std::condition_variable workPosted_;
  std::condition_variable helperLeft_;
  std::deque<QueuedJob> jobs_;
  std::vector<Loop*> loops_;
  std::size_t size_ = 0;
  std::size_t started_ = 0;
  std::size_t spares_ = 0;
  std::size_t running_ = 0;
  std::size_t spinning_ = 0;
  std::atomic<std::size_t> queued_{0};
  std::atomic<std::size_t> posted_{0};
};

// Never destroyed: its threads are still waiting when the process exits.
Pool& instance() {
  static Pool* const pool = new Pool();
  return *pool;
}

Pool& sizedInstance() {
  size();
  return instance();
}

}  // namespace

void configure(std::size_t threads) { instance().size(threads); }

std::size_t size() {
  static const std::size_t threads = instance().size(std::thread::hardware_concurrency());
  return threads;
}

void submit(const void* key, std::function<void()> run) {
  sizedInstance().submit({key, std::move(run)});
}

bool withdraw(const void* key) { return instance().withdraw(key); }

void runLoop(std::size_t tasks, std::size_t workers, const LoopBody& body) {
  if (workers <= 1 || tasks <= 1) {
    for (std::size_t task = 0; task < tasks; ++task) body(task, 0);
    return;
  }
  Loop loop;
  loop.body = &body;
  loop.tasks = tasks;
  for (std::size_t worker = workers - 1; worker > 0; --worker) loop.freeWorkers.push_back(worker);
  sizedInstance().run(loop);
}

}  // namespace care::pool
