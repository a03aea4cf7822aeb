import { range } from './sort.js';

/** Disjoint sets, each named by its lowest member. */
export class UnionFind {
  readonly #parent: Uint32Array;

  constructor(size: number) {
    this.#parent = range(size);
  }

  find(member: number): number {
    const parent = this.#parent;
    while (parent[member] !== member) {
      parent[member] = parent[parent[member]];
      member = parent[member];
    }
    return member;
  }

  join(a: number, b: number): void {
    const x = this.find(a);
    const y = this.find(b);
    this.#parent[Math.max(x, y)] = Math.min(x, y);
  }

  /** Numbers the sets in the order of their lowest members. A member that is not included gets −1. */
  components(isIncluded: (member: number) => boolean): {
    component: Int32Array;
    componentCount: number;
  } {
    const component = new Int32Array(this.#parent.length).fill(-1);
    let componentCount = 0;
    for (let member = 0; member < component.length; member++) {
      if (!isIncluded(member)) continue;
      const root = this.find(member);
      component[member] = root === member ? componentCount++ : component[root];
    }
    return { component, componentCount };
  }
}
