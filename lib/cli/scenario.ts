import type { ChangedItem, CovariateValues } from '../index.js';
import type { SavedModel } from './saved.js';

type Player = string | CovariateValues | ChangedItem;

/** A saved model, supposing that some items had other covariates and that some new ones existed. */
export class Scenario {
  /** New covariates of items that the model has. */
  readonly changes = new Map<string, CovariateValues>();
  /** The score of every changed or new item, in the order given. */
  readonly scores = new Map<string, number>();
  readonly #newItems = new Map<string, CovariateValues>();

  constructor(readonly saved: SavedModel) {}

  score(id: string): number {
    return this.scores.get(id) ?? this.saved.model.score(id);
  }

  isNew(id: string): boolean {
    return this.#newItems.has(id);
  }

  /** As the model takes it: one player, or a team. */
  contender(ids: string[]): Player | Player[] {
    const players = ids.map((id): Player => {
      const covariates = this.changes.get(id);
      return covariates ? { id, covariates } : (this.#newItems.get(id) ?? id);
    });
    return players.length === 1 ? players[0] : players;
  }

  change(id: string, covariates: CovariateValues): void {
    this.scores.set(id, this.saved.model.score(id, covariates));
    this.changes.set(id, covariates);
  }

  add(id: string, label: string | undefined, covariates: CovariateValues): void {
    this.scores.set(id, this.saved.model.score(covariates));
    this.#newItems.set(id, covariates);
    this.saved.directory.add(id, label);
  }
}
