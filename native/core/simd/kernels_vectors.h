// Vector types and elementary functions for kernels_body.h, at the width CARE_VECTOR_BYTES.

#define CARE_INLINE [[gnu::always_inline]] inline

constexpr std::size_t kVectorBytes = CARE_VECTOR_BYTES;
using Floats [[gnu::vector_size(kVectorBytes)]] = float;
using Ints [[gnu::vector_size(kVectorBytes)]] = std::int32_t;
using Words [[gnu::vector_size(kVectorBytes)]] = std::uint32_t;
using Doubles [[gnu::vector_size(kVectorBytes)]] = double;
using Longs [[gnu::vector_size(kVectorBytes)]] = std::uint64_t;
// At most four doubles, the step between panel widths.
using FewDoubles[[gnu::vector_size(kVectorBytes < 32 ? kVectorBytes : 32)]] = double;

constexpr std::size_t kFloats = kVectorBytes / sizeof(float);
constexpr std::size_t kDoubles = kVectorBytes / sizeof(double);
constexpr std::size_t kRowVectors = kLanes / kFloats;

// Adding this rounds to a whole number and leaves it in the low bits.
constexpr double kRounder = 6755399441055744.0;

template <class Vector>
CARE_INLINE Vector load(const void* source) {
  Vector vector;
  std::memcpy(&vector, source, sizeof vector);
  return vector;
}

template <class Vector>
CARE_INLINE void store(void* target, Vector vector) {
  std::memcpy(target, &vector, sizeof vector);
}

template <class Vector>
CARE_INLINE void addTo(void* target, Vector vector) {
  store(target, load<Vector>(target) + vector);
}

template <class To, class From>
CARE_INLINE To sameBits(From from) {
  return load<To>(&from);
}

template <class Vector>
CARE_INLINE Vector larger(Vector a, Vector b) {
  return a > b ? a : b;
}

CARE_INLINE Floats smaller(Floats a, Floats b) { return a < b ? a : b; }

CARE_INLINE Floats squareRoot(Floats x) {
#if CARE_VECTOR_BYTES == 64
  return _mm512_maskz_sqrt_ps(0xffff, x);
#elif CARE_VECTOR_BYTES == 32
  return _mm256_sqrt_ps(x);
#else
  for (std::size_t k = 0; k < kFloats; ++k) x[k] = __builtin_sqrtf(x[k]);
  return x;
#endif
}

// Σ c[k]·xᵏ by Estrin's scheme, whose chain of dependent steps is short.
template <std::size_t kCount, class Vector, class Scalar>
CARE_INLINE Vector polynomial(const Scalar* c, Vector x) {
  constexpr std::size_t kLow = kCount > 8 ? 8 : kCount > 4 ? 4 : 2;
  if constexpr (kCount == 2) {
    return c[0] + c[1] * x;
  } else {
    Vector power = x * x;
    if constexpr (kLow >= 4) power *= power;
    if constexpr (kLow >= 8) power *= power;
    if constexpr (kCount == kLow + 1) {
      return polynomial<kLow>(c, x) + power * c[kLow];
    } else {
      return polynomial<kLow>(c, x) + power * polynomial<kCount - kLow>(c + kLow, x);
    }
  }
}

// eˣ for x ≤ 0, to double precision; never below e⁻⁶⁰⁰.
CARE_INLINE Doubles expNegative(Doubles x) {
  static constexpr double kTaylor[] = {1.0,
                                       1.0,
                                       1.0 / 2,
                                       1.0 / 6,
                                       1.0 / 24,
                                       1.0 / 120,
                                       1.0 / 720,
                                       1.0 / 5040,
                                       1.0 / 40320,
                                       1.0 / 362880,
                                       1.0 / 3628800,
                                       1.0 / 39916800,
                                       1.0 / 479001600};
  x = x < -600 ? Doubles{} - 600 : x;
  const Doubles shifted = x * 1.4426950408889634 + kRounder;
  const Doubles twos = shifted - kRounder;
  const Doubles rest = x - twos * 0.693145751953125 - twos * 1.4286068203094173e-6;
  return sameBits<Doubles>(sameBits<Longs>(polynomial<13>(kTaylor, rest)) +
                           (sameBits<Longs>(shifted) << 52));
}

// ln((1 + s)/(1 − s)) for s in [0, ⅓].
CARE_INLINE Doubles logRatio(Doubles s) {
  static constexpr double kTaylor[] = {2.0,      2.0 / 3,  2.0 / 5,  2.0 / 7,  2.0 / 9,
                                       2.0 / 11, 2.0 / 13, 2.0 / 15, 2.0 / 17, 2.0 / 19,
                                       2.0 / 21, 2.0 / 23, 2.0 / 25, 2.0 / 27, 2.0 / 29};
  return s * polynomial<15>(kTaylor, s * s);
}

// A NormalStream held in registers.
struct Generator {
  static constexpr std::size_t kParts = kRowVectors / 2;
  Words words[4][kParts];

  CARE_INLINE Words nextBits(std::size_t part) {
    Words &s0 = words[0][part], &s1 = words[1][part], &s2 = words[2][part], &s3 = words[3][part];
    const Words result = s0 + s3, carried = s1 << 9;
    s2 ^= s0;
    s3 ^= s1;
    s1 ^= s2;
    s0 ^= s3;
    s2 ^= carried;
    s3 = s3 << 11 | s3 >> 21;
    return result;
  }

  // Box and Muller's transform. The polynomials are Chebyshev interpolants, good to 3e-6; the
  // radius has 31 bits, which reach 6.55 standard deviations.
  CARE_INLINE void nextRow(float scale, Floats* row) {
    static constexpr float kLog[] = {-2.00000205F,  1.00001755F,  -0.666271266F, 0.498406725F,
                                     -0.410508872F, 0.371476803F, -0.233156123F};
    static constexpr float kSine[] = {1.57079513F, -0.645925721F, 0.0795000068F, -0.00437058594F};
    static constexpr float kCosine[] = {0.999999953F, -1.2336982F, 0.253650674F, -0.0208105152F,
                                        0.000858134467F};
    constexpr std::int32_t kRootHalf = 0x3f3504f3;
    for (std::size_t part = 0; part < kParts; ++part) {
      // 2³¹·uniform = 2^exponent·(1 + x), with 1 + x between √½ and √2.
      const Floats whole = __builtin_convertvector(sameBits<Ints>(nextBits(part) >> 1 | 1), Floats);
      const Ints offset = sameBits<Ints>(whole) - kRootHalf;
      const Floats x = sameBits<Floats>((offset & 0x7fffff) + kRootHalf) - 1.0F;
      const Floats halvings = __builtin_convertvector(31 - (offset >> 23), Floats);
      const Floats radius = squareRoot(x * polynomial<7>(kLog, x) + halvings * 1.38629436F) * scale;

      // The top bit picks a half of the circle and the rest an angle within it, in quarter turns.
      const Words bits = nextBits(part);
      const Floats angle = __builtin_convertvector(sameBits<Ints>(bits << 1), Floats) * 0x1p-31F;
      const Floats square = angle * angle;
      const Floats cosine = radius * polynomial<5>(kCosine, square);
      row[part] = radius * (angle * polynomial<4>(kSine, square));
      row[kParts + part] = sameBits<Floats>(sameBits<Words>(cosine) ^ (bits & 0x80000000U));
    }
  }
};
