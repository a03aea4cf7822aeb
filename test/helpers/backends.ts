import test from 'ava';

export const BACKENDS = ['native', 'js'] as const;

/** Declares one test for each back end; `body` gets `{ backend }` to spread into its options. */
export function testBoth(title, body, declare = test) {
  for (const backend of BACKENDS) declare(`${title} [${backend}]`, (t) => body(t, { backend }));
}
