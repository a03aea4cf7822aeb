// Starts threads with stacks of a known size.
#pragma once

namespace care {

// Calls run(argument) on a detached thread. False where the system is short of memory or threads.
bool startThread(void* (*run)(void*), void* argument);

}  // namespace care
