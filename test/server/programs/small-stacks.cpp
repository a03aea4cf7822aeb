// Preloaded, gives threads the default stack of musl.
#include <pthread.h>

[[gnu::constructor]] static void shrinkStacks() {
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  pthread_attr_setstacksize(&attributes, 128 * 1024);
  pthread_setattr_default_np(&attributes);
}
