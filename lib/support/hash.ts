/* Everything seeded is built on these, which native/core/runtime/random.h follows bit for bit. */

/** The finaliser of MurmurHash3. */
export function mix(x: number): number {
  x = Math.imul(x ^ (x >>> 16), 0x85ebca6b);
  x = Math.imul(x ^ (x >>> 13), 0xc2b2ae35);
  return x ^ (x >>> 16);
}

/** 32 bits, as a signed integer. */
export function hash(key: number, value: number): number {
  return mix((key + mix((value + 0x9e3779b9) | 0)) | 0);
}

/** Keeps the uses of one seed apart. */
export const PURPOSE = {
  evenWords: 1,
  oddWords: 2,
  dealing: 3,
  clusters: 4,
  simulation: 5,
  components: 6,
  pairing: 7,
};

export function hashSeed(seed: number, purpose: number): number {
  return hash(hash(mix(purpose), seed >>> 0), Math.floor(seed / 2 ** 32));
}

/** In (0, 1). */
export function toUnit(bits: number): number {
  return ((bits >>> 0) + 0.5) / 2 ** 32;
}
