#include "binding/loans.h"

#include <cstring>
#include <mutex>
#include <optional>
#include <unordered_map>
#include <utility>

namespace care::binding {
namespace {

// Smaller arrays are copied, which is quicker than lending them.
constexpr std::size_t kSmallestLoan = std::size_t{1} << 16;
// Node 20 makes a Buffer of every loan, and has none longer than this.
constexpr std::size_t kLargestLoan = 0xffffffff;

// The open loans of every JavaScript thread. Addresses are used again, so each has a serial number.
class Ledger {
 public:
  std::uintptr_t open(const void* start, Share owner) {
    const std::lock_guard lock(mutex_);
    loans_.emplace(start, Loan{++lastSerial_, std::move(owner)});
    return lastSerial_;
  }

  // Does nothing the second time.
  void close(const void* start, std::uintptr_t serial) {
    Share freedAfterUnlocking;
    const std::lock_guard lock(mutex_);
    const auto found = loans_.find(start);
    if (found == loans_.end() || found->second.serial != serial) return;
    freedAfterUnlocking = std::move(found->second.owner);
    loans_.erase(found);
  }

  Share share(const void* start) {
    const std::lock_guard lock(mutex_);
    const auto found = loans_.find(start);
    return found == loans_.end() ? nullptr : found->second.owner;
  }

 private:
  struct Loan {
    std::uintptr_t serial;
    Share owner;
  };

  std::mutex mutex_;
  std::unordered_map<const void*, Loan> loans_;
  std::uintptr_t lastSerial_ = 0;
};

// Never destroyed, since a worker may still be ending when the process exits.
Ledger& ledger() {
  static auto* const instance = new Ledger();
  return *instance;
}

void finalise(napi_env /*env*/, void* start, void* serial) {
  ledger().close(start, reinterpret_cast<std::uintptr_t>(serial));
}

std::optional<Napi::ArrayBuffer> lend(Napi::Env env, void* start, std::size_t bytes, Share owner) {
  if (bytes < kSmallestLoan || bytes > kLargestLoan) return std::nullopt;
  const std::uintptr_t serial = ledger().open(start, std::move(owner));
  // NOLINTNEXTLINE(performance-no-int-to-ptr): Node hands the hint back without reading it.
  void* hint = reinterpret_cast<void*>(serial);
  napi_value buffer = nullptr;
  const napi_status status =
      napi_create_external_arraybuffer(env, start, bytes, finalise, hint, &buffer);
  if (status == napi_ok) return Napi::ArrayBuffer(env, buffer);
  // Depending on where Node failed, the finaliser has run, will run, or never will.
  ledger().close(start, serial);
  if (status == napi_no_external_buffers_allowed) return std::nullopt;
  throw Napi::Error::New(env);
}

// Through the constructor, which throws when memory is short. Node-API's own would end the process.
Napi::ArrayBuffer newLargeBuffer(Napi::Env env, std::size_t bytes) {
  const auto constructor = env.Global().Get("ArrayBuffer").As<Napi::Function>();
  return constructor.New({Napi::Number::New(env, static_cast<double>(bytes))})
      .As<Napi::ArrayBuffer>();
}

}  // namespace

Napi::ArrayBuffer handOver(Napi::Env env, void* start, std::size_t bytes, const Share& owner) {
  if (const auto lent = lend(env, start, bytes, owner)) return *lent;
  Napi::ArrayBuffer copy =
      bytes > kLargestLoan ? newLargeBuffer(env, bytes) : Napi::ArrayBuffer::New(env, bytes);
  if (bytes > 0) std::memcpy(copy.Data(), start, bytes);
  return copy;
}

Share shareOfLoan(const void* start) { return ledger().share(start); }

}  // namespace care::binding
