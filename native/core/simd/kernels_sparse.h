// The sparse kernels of kernels_body.h, for one vector of doubles or kLanes of floats. Each works
// on a copy of one row of values, which the compiler keeps in registers.

template <class Value, class Vector, std::size_t kParts>
struct SparseBody {
  // NOLINTNEXTLINE(bugprone-sizeof-expression): a lone value serves as a vector of one.
  static constexpr std::size_t kStep = sizeof(Vector) / sizeof(Value);

  struct Row {
    Vector parts[kParts] = {};

    CARE_INLINE void add(double scale, const Value* rows, std::size_t index) {
      for (std::size_t k = 0; k < kParts; ++k) {
        parts[k] += static_cast<Value>(scale) * load<Vector>(rows + (index * kParts + k) * kStep);
      }
    }
    CARE_INLINE void addTo(double scale, Value* rows, std::size_t index) const {
      for (std::size_t k = 0; k < kParts; ++k) {
        Value* target = rows + (index * kParts + k) * kStep;
        store(target, load<Vector>(target) + static_cast<Value>(scale) * parts[k]);
      }
    }
    CARE_INLINE void writeTo(Value* rows, std::size_t index) const {
      for (std::size_t k = 0; k < kParts; ++k) store(rows + (index * kParts + k) * kStep, parts[k]);
    }
    CARE_INLINE void gather(const SparseRun& run, std::size_t row, double scale, const Value* x) {
      for (Index at = run.offsets[row], end = run.offsets[row + 1]; at < end; ++at) {
        add(scale * run.values[at], x, run.columns[at]);
      }
    }
    CARE_INLINE void scatter(const SparseRun& run, std::size_t row, double scale, Value* y) const {
      for (Index at = run.offsets[row], end = run.offsets[row + 1]; at < end; ++at) {
        addTo(scale * run.values[at], y, run.columns[at]);
      }
    }
  };

  static void multiply(SparseRun run, const Value* x, Value* y) {
    for (std::size_t row = 0; row < run.count; ++row) {
      Row sum;
      sum.gather(run, row, 1, x);
      sum.writeTo(y, row);
    }
  }

  static void addTransposed(SparseRun run, const Value* x, Value* y) {
    for (std::size_t row = 0; row < run.count; ++row) {
      Row own;
      own.add(1, x, row);
      own.scatter(run, row, 1, y);
    }
  }

  static void addGram(SparseRun run, double scale, const Value* x, Value* y) {
    for (std::size_t row = 0; row < run.count; ++row) {
      Row sum;
      sum.gather(run, row, 1, x);
      sum.scatter(run, row, scale, y);
    }
  }

  static void substitute(SparseRun factor, const Index* order, const double* inversePivots,
                         Value* y) {
    for (std::size_t turn = 0; turn < factor.count; ++turn) {
      Row own;
      own.add(1, y, order[turn]);
      own.scatter(factor, turn, -1, y);
    }
    for (std::size_t turn = factor.count; turn-- > 0;) {
      Row own;
      own.add(inversePivots[order[turn]], y, order[turn]);
      own.gather(factor, turn, -1, y);
      own.writeTo(y, order[turn]);
    }
  }

  static constexpr SparseKernels<Value> kTable{multiply, addTransposed, addGram, substitute};
};
