// Linked into the Linux prebuilds, so that a binary made on Debian 12 loads wherever Node 20 does:
// glibc 2.28 and libstdc++ 8. Each definition stands in for a symbol that is newer than those.
// It includes no header, as their declarations would clash. test/install checks the result.

#ifdef __aarch64__
#define FIRST_GLIBC "GLIBC_2.17"
#else
#define FIRST_GLIBC "GLIBC_2.2.5"
#endif

// Declares old_NAME as an old version of NAME, and a private NAME that calls it.
#define FORWARD(version, Result, name, parameters, arguments) \
  __asm__(".symver old_" #name ", " #name "@" version);       \
  Result old_##name parameters;                               \
  PRIVATE Result name parameters { return old_##name arguments; }
#define PRIVATE __attribute__((visibility("hidden")))

extern "C" {

FORWARD(FIRST_GLIBC, void*, dlopen, (const char* file, int mode), (file, mode))
FORWARD(FIRST_GLIBC, void*, dlsym, (void* library, const char* name), (library, name))
FORWARD(FIRST_GLIBC, int, dladdr, (const void* address, void* info), (address, info))
FORWARD(FIRST_GLIBC, int, pthread_once, (void* flag, void (*run)()), (flag, run))
FORWARD(FIRST_GLIBC, int, pthread_attr_setstacksize, (void* attributes, unsigned long bytes),
        (attributes, bytes))
FORWARD(FIRST_GLIBC, int, pthread_create,
        (void* thread, const void* attributes, void* (*run)(void*), void* argument),
        (thread, attributes, run, argument))
FORWARD(FIRST_GLIBC, double, exp, (double x), (x))
FORWARD(FIRST_GLIBC, double, log, (double x), (x))
FORWARD(FIRST_GLIBC, double, log2, (double x), (x))
FORWARD(FIRST_GLIBC, double, pow, (double x, double y), (x, y))

// std::condition_variable::wait
FORWARD("GLIBCXX_3.4.11", void, _ZNSt18condition_variable4waitERSt11unique_lockISt5mutexE,
        (void* self, void* lock), (self, lock))

// Node always has several threads.
PRIVATE char __libc_single_threaded = 0;

// std::__throw_bad_array_new_length
void __cxa_throw_bad_array_new_length();
PRIVATE void _ZSt28__throw_bad_array_new_lengthv() { __cxa_throw_bad_array_new_length(); }

// std::exception_ptr's _M_addref and _M_release, through its copy constructor and destructor.
__asm__(".symver copyException, _ZNSt15__exception_ptr13exception_ptrC1ERKS0_@CXXABI_1.3.3");
__asm__(".symver destroyException, _ZNSt15__exception_ptr13exception_ptrD1Ev@CXXABI_1.3.3");
void copyException(void* self, const void* other);
void destroyException(void* self);

PRIVATE void _ZNSt15__exception_ptr13exception_ptr9_M_addrefEv(void* self) {
  void* neverDestroyed = nullptr;
  copyException(&neverDestroyed, self);
}

PRIVATE void _ZNSt15__exception_ptr13exception_ptr10_M_releaseEv(void* self) {
  destroyException(self);
}
}
