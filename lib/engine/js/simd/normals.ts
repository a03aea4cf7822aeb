import { hash, hashSeed, PURPOSE } from '../../../support/hash.js';
import { LANES } from '../../engine.js';

const GENERATORS = LANES / 2;

const LOG_TABLE = new Float64Array(256).map((_, k) => -2 * Math.log(1 + (k + 1) / 256));
const RECIPROCALS = new Float64Array(256).map((_, k) => 1 / (2 ** 30 * (1 + (k + 1) / 256)));

/** √(−2·ln(whole/2³¹)). A table and three terms are several times quicker than Math.log. */
function radiusOf(whole: number): number {
  const zeros = Math.clz32(whole);
  const scaled = whole << (zeros - 1);
  const cell = (scaled >> 22) & 255;
  const x = 1 - scaled * RECIPROCALS[cell];
  return Math.sqrt(zeros * 2 * Math.LN2 + LOG_TABLE[cell] + x * (2 + x * (1 + x * (2 / 3))));
}

/** The stream of native/core/simd/kernels_vectors.h: 16 xoshiro128+ generators and Box–Muller. */
export class NormalStream {
  readonly #state = new Int32Array(4 * GENERATORS);

  constructor(seed: number, block: number) {
    const keys = [hashSeed(seed, PURPOSE.evenWords), hashSeed(seed, PURPOSE.oddWords)];
    for (let k = 0; k < this.#state.length; k++) {
      this.#state[k] = hash(keys[Math.floor(k / GENERATORS) % 2], block * 2 * LANES + k);
    }
  }

  /** Fills `rows` with `count` rows of standard normals. */
  fill(rows: Float64Array, count: number): void {
    const state = this.#state;
    // One generator at a time, so that its state stays in registers.
    for (let lane = 0; lane < GENERATORS; lane++) {
      let s0 = state[lane];
      let s1 = state[GENERATORS + lane];
      let s2 = state[2 * GENERATORS + lane];
      let s3 = state[3 * GENERATORS + lane];
      for (let row = 0, radius = 0; row < 2 * count; row++) {
        const bits = (s0 + s3) | 0;
        const carried = s1 << 9;
        s2 ^= s0;
        s3 ^= s1;
        s1 ^= s2;
        s0 ^= s3;
        s2 ^= carried;
        s3 = (s3 << 11) | (s3 >>> 21);
        if ((row & 1) === 0) {
          radius = radiusOf((bits >>> 1) | 1);
          continue;
        }
        // Polynomials are several times quicker than Math.sin and Math.cos.
        const angle = (bits << 1) / 2147483648;
        const z = angle * angle;
        const sine =
          angle * (1.57079513 + z * (-0.645925721 + z * (0.0795000068 - z * 0.00437058594)));
        const cosine =
          0.999999953 +
          z * (-1.2336982 + z * (0.253650674 + z * (-0.0208105152 + z * 0.000858134467)));
        const at = (row >> 1) * LANES + lane;
        rows[at] = radius * sine;
        rows[at + GENERATORS] = radius * cosine * ((bits >> 31) | 1);
      }
      state[lane] = s0;
      state[GENERATORS + lane] = s1;
      state[2 * GENERATORS + lane] = s2;
      state[3 * GENERATORS + lane] = s3;
    }
  }
}
