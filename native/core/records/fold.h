// How rows on their way to records keep flags in their item indexes.
#pragma once

#include "core/api/records.h"

namespace care {

// Item indexes leave their top two bits free for flags.
constexpr Index kFlagShift = 30;
constexpr Index kItemMask = (Index{1} << kFlagShift) - 1;
static_assert(kMaxItems <= kItemMask);

}  // namespace care
