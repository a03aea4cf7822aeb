import test from 'ava';

export const BACKENDS = ['native', 'js'] as const;

/** Declares one test for each back end; `body` gets `{ backend }` to spread into its options. */
export function testBoth(title, body, declare = test) {
  for (const backend of BACKENDS) declare(`${title} [${backend}]`, (t) => body(t, { backend }));
}

/** The same for policy, which is written once, where other tests hold the engines to the same numerics. */
export function testNative(title, body, declare = test) {
  declare(`${title} [native]`, (t) => body(t, { backend: 'native' }));
}
