// While one lives, the large blocks that its thread frees serve that thread's next requests of the
// same size. An iterative fit otherwise spends a sixth of its time having fresh pages cleared.
#pragma once

#include <cstddef>
#include <map>

namespace care {

class Recycler {
 public:
  Recycler();
  ~Recycler();
  Recycler(const Recycler&) = delete;
  Recycler& operator=(const Recycler&) = delete;

  // By mapped length.
  std::multimap<std::size_t, void*> blocks;
};

}  // namespace care
