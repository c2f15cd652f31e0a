/**
 * What a session keeps of its temporary objects between transactions.
 *
 * Inside a transaction they are ordinary objects of its state, told apart only by their ids (`isTemporary`). `lifetime.ts`
 * lays them over each snapshot, and takes them out again at the commit.
 */
import type { Map as ImmutableMap } from 'immutable';
import { VarveError } from '../../common/errors.ts';
import { sqlState } from '../../common/sql-state.ts';
import { type Id, temporarySchemaId } from '../../level2/definitions.ts';
import { firstUnloggedPosition } from '../../level2/row.ts';
import type { Catalog } from '../../level3/catalog.ts';
import { Counters } from '../../level3/counters.ts';
import type { Table } from '../../level3/table.ts';

/** The oids from here up are those that the system tables make up for the parts of objects. */
const endOfIds = 2 ** 30;

/** Temporary objects, as an immutable value. */
export interface Layer {
  /** It also has the permanent objects, as they were when these last met them. */
  readonly catalog: Catalog;
  /** The temporary ones only, so that an idle session keeps no old rows alive. */
  readonly tables: ImmutableMap<Id, Table>;
}

/** A layer that has been moved to another permanent catalog. */
export interface Fitted extends Layer {
  /** In words, what could not come along. */
  readonly lost: readonly string[];
}

export class TemporarySpace {
  /** As of the last commit. Absent while there are no objects, and the session then shares the plans of all others. */
  layer: Layer | undefined;
  /** The layer on each permanent catalog. Plans are kept by catalog, so it must be the same one each time. */
  fitted = new WeakMap<Catalog, Fitted>();
  /** The position of the next record. */
  position: number = firstUnloggedPosition;
  /** The live values of its sequences. */
  counters = new Counters();
  /** By table. No id is used twice, so an entry need not be rolled back. */
  readonly onCommit = new Map<Id, 'delete rows' | 'drop'>();
  #lastId: Id = temporarySchemaId;

  newId(): Id {
    if (this.#lastId + 2 >= endOfIds) {
      throw new VarveError(sqlState.program_limit_exceeded, 'this session has used up the oids for temporary objects', {
        hint: 'Connect again.',
      });
    }
    this.#lastId += 2;
    return this.#lastId;
  }
}
