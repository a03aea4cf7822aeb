// A value that is made when first needed, and then shared between jobs.
#pragma once

#include <memory>
#include <mutex>

namespace care {

template <class T>
class Lazy {
 public:
  // `make` runs without the lock, so that no job waits for another or shares its cancellation.
  template <class Make>
  const T& get(const Make& make) const {
    std::unique_lock lock(mutex_);
    if (value_) return *value_;
    lock.unlock();
    std::unique_ptr<const T> made(new T(make()));
    lock.lock();
    if (!value_) value_ = std::move(made);
    return *value_;
  }

 private:
  mutable std::mutex mutex_;
  mutable std::unique_ptr<const T> value_;
};

}  // namespace care
