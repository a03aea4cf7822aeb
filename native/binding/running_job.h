#pragma once

#include <exception>
#include <memory>
#include <unordered_map>

#include "binding/operations.h"

namespace care::binding {

class RunningJob;
// One JavaScript thread's jobs, by id.
using JobTable = std::unordered_map<std::int64_t, RunningJob*>;

// The JavaScript error, with its code, for an exception of the core.
Napi::Error errorOf(Napi::Env env, const std::exception_ptr& failure);

// A job from its start until its promise settles. It reads JavaScript's memory in place, so neither
// its worker nor the process may end before it has stopped.
class RunningJob {
 public:
  RunningJob(Napi::Env env, std::size_t threads) : job(threads), env_(env) {}
  RunningJob(const RunningJob&) = delete;
  RunningJob& operator=(const RunningJob&) = delete;

  // The job then owns itself, and stays in `table` until it has settled.
  static Napi::Promise start(std::unique_ptr<RunningJob> owned, Work work,
                             std::shared_ptr<JobTable> table, std::int64_t id);

  void cancel();

  Job job;
  Pins pins;

 private:
  static void settle(napi_env env, napi_value callback, void* self, void* data);
  static void destroy(napi_env env, void* self, void* hint);
  static void stopForTeardown(void* self);
  static void stopAllForExit();
  void run() noexcept;
  void finish() noexcept;

  Napi::Env env_;
  std::shared_ptr<JobTable> table_;
  std::int64_t id_ = 0;
  napi_deferred deferred_ = nullptr;
  napi_threadsafe_function messenger_ = nullptr;
  bool hooked_ = false;
  Work work_;
  Delivery delivery_;
  std::exception_ptr failure_;
};

}  // namespace care::binding
