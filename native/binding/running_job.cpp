#include "binding/running_job.h"

#include <condition_variable>
#include <cstdlib>
#include <mutex>
#include <unordered_set>

namespace care::binding {
namespace {

// The jobs, of every JavaScript thread, that may still touch their arrays or their messenger.
struct Unfinished {
  std::mutex mutex;
  std::condition_variable changed;
  std::unordered_set<RunningJob*> jobs;
};

// Never destroyed, since pool threads outlive static objects.
Unfinished& unfinished() {
  static auto* const instance = new Unfinished();
  return *instance;
}

void waitUntilFinished(RunningJob* job) {
  std::unique_lock lock(unfinished().mutex);
  unfinished().changed.wait(lock, [&] { return unfinished().jobs.count(job) == 0; });
}

}  // namespace

Napi::Error errorOf(Napi::Env env, const std::exception_ptr& failure) {
  const auto coded = [&](const char* code, const char* message) {
    Napi::Error error = Napi::Error::New(env, message);
    error.Set("code", code);
    return error;
  };
  constexpr const char* kNoMemory = "There is not enough memory for this call.";
  try {
    std::rethrow_exception(failure);
  } catch (const Napi::Error& error) {
    return error;
  } catch (const Error& error) {
    return coded(error.code(), error.what());
  } catch (const std::bad_alloc&) {
    return coded("OUT_OF_MEMORY", kNoMemory);
  } catch (const std::length_error&) {
    return coded("OUT_OF_MEMORY", kNoMemory);
  } catch (const std::exception& error) {
    return coded("INTERNAL_ERROR", error.what());
  }
}

Napi::Promise RunningJob::start(std::unique_ptr<RunningJob> owned, Work work,
                                std::shared_ptr<JobTable> table, std::int64_t id) {
  static std::once_flag exitHook;
  std::call_once(exitHook, [] { std::atexit(stopAllForExit); });

  const Napi::Env env = owned->env_;
  napi_value promise = nullptr;
  if (napi_create_promise(env, &owned->deferred_, &promise) != napi_ok ||
      napi_create_threadsafe_function(env, nullptr, nullptr, Napi::String::New(env, "care-rank"), 0,
                                      1, owned.get(), destroy, owned.get(), settle,
                                      &owned->messenger_) != napi_ok) {
    throw Napi::Error::New(env);
  }
  RunningJob* self = owned.release();
  self->work_ = std::move(work);
  self->table_ = std::move(table);
  self->id_ = id;
  // Hooks run last in, first out, so this one runs while the messenger still exists.
  self->hooked_ = napi_add_env_cleanup_hook(env, stopForTeardown, self) == napi_ok;
  try {
    self->table_->emplace(id, self);
    {
      const std::lock_guard lock(unfinished().mutex);
      unfinished().jobs.insert(self);
    }
    pool::submit(self, [self] { self->run(); });
  } catch (...) {
    self->failure_ = std::current_exception();
    self->finish();
  }
  return {env, promise};
}

void RunningJob::cancel() {
  job.cancel();
  if (pool::withdraw(this)) run();
}

void RunningJob::run() noexcept {
  try {
    job.checkCancelled();
    delivery_ = work_(job);
  } catch (...) {
    failure_ = std::current_exception();
  }
  work_ = nullptr;
  job.releaseScratch();
  finish();
}

void RunningJob::finish() noexcept {
  const std::lock_guard lock(unfinished().mutex);
  if (napi_call_threadsafe_function(messenger_, nullptr, napi_tsfn_nonblocking) != napi_closing) {
    napi_release_threadsafe_function(messenger_, napi_tsfn_release);
  }
  unfinished().jobs.erase(this);
  unfinished().changed.notify_all();
}

void RunningJob::settle(napi_env env, napi_value /*callback*/, void* self, void* /*data*/) {
  // A null environment is being torn down, and has destroyed the job already.
  if (env == nullptr) return;
  RunningJob& running = *static_cast<RunningJob*>(self);
  waitUntilFinished(&running);
  running.pins.clear();
  try {
    if (running.failure_) std::rethrow_exception(running.failure_);
    napi_resolve_deferred(env, running.deferred_, running.delivery_(env));
  } catch (...) {
    napi_value error = nullptr;
    try {
      error = errorOf(env, std::current_exception()).Value();
    } catch (...) {
      return;  // The worker is being terminated, and nobody is left to tell.
    }
    napi_reject_deferred(env, running.deferred_, error);
  }
}

void RunningJob::destroy(napi_env env, void* self, void* /*hint*/) {
  const std::unique_ptr<RunningJob> running(static_cast<RunningJob*>(self));
  waitUntilFinished(running.get());
  if (running->hooked_) napi_remove_env_cleanup_hook(env, stopForTeardown, self);
  running->table_->erase(running->id_);
}

void RunningJob::stopForTeardown(void* self) {
  auto* running = static_cast<RunningJob*>(self);
  running->hooked_ = false;
  // All at once, so that none starts only to be waited for.
  for (const auto& entry : *running->table_) entry.second->job.cancel();
  running->cancel();
  waitUntilFinished(running);
}

// OpenBLAS frees its buffers on exit, which no running job would survive.
void RunningJob::stopAllForExit() {
  std::unique_lock lock(unfinished().mutex);
  for (RunningJob* running : unfinished().jobs) running->job.cancel();
  unfinished().changed.wait(lock, [] { return unfinished().jobs.empty(); });
}

}  // namespace care::binding
