#include "core/runtime/thread.h"

#ifdef _WIN32
#include <system_error>
#include <thread>
#else
#include <pthread.h>

#include <cstddef>
#endif

namespace care {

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

}  // namespace care
