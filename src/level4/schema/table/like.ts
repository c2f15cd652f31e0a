/** `CREATE TABLE … (LIKE other)`. */
import type { Column, TableDefinition } from '../../../level2/definitions.ts';
import type { LikeClause, LikeOption } from '../../syntax/tree/table.ts';
import type { Editor } from '../editor.ts';
import { type ColumnOwner, expectKind, findRelation } from '../lookup.ts';
import { claimConstraintName } from '../naming.ts';
import { identitySequence } from '../sequence.ts';
import { type FullColumn, withSequence } from './column-value.ts';
import { checksOf } from './constraints.ts';
import { addIndex, indexesOf } from './indexes.ts';
import { movedIndex, movedSource, type SlotMap } from './slots.ts';

/** The copy of one table's definition into a new table, from `firstSlot` on. */
export class Likeness {
  readonly #editor: Editor;
  readonly #model: ColumnOwner;
  readonly #including: ReadonlySet<LikeOption>;
  readonly #firstSlot: number;

  constructor(editor: Editor, node: LikeClause, firstSlot: number) {
    this.#editor = editor;
    this.#model = expectKind(findRelation(editor, node.table), 'table', 'view', 'composite');
    editor.rights.require(this.#model, this.#model.kind === 'composite' ? 'usage' : 'select');
    this.#including = new Set(node.including);
    this.#firstSlot = firstSlot;
  }

  readonly #slotFor: SlotMap = (slot) => this.#firstSlot + this.#model.columns.findIndex((each) => each.slot === slot);

  #comment({ comment }: { readonly comment?: string }): string | undefined {
    return this.#including.has('comments') ? comment : undefined;
  }

  columns(): Column[] {
    return this.#model.columns.map((column) => ({
      slot: this.#slotFor(column.slot),
      name: column.name,
      type: column.type,
      notNull: column.notNull,
      default: this.#including.has('defaults') && !column.identity ? column.default : undefined,
      generated:
        this.#including.has('generated') && column.generated ? movedSource(column.generated, this.#slotFor) : undefined,
      comment: this.#comment(column),
    }));
  }

  /** A copy of an identity column counts on its own. */
  complete(table: TableDefinition, column: Column): FullColumn {
    const original = this.#model.columns[column.slot - this.#firstSlot];
    const sequence = this.#including.has('identity') && identitySequence(this.#editor, original);
    if (!sequence) return { column };
    const [startWith, increment, minValue, maxValue] = [
      sequence.start,
      sequence.increment,
      sequence.min,
      sequence.max,
    ].map(BigInt);
    const options = {
      startWith,
      increment,
      minValue,
      maxValue,
      cycle: sequence.cycle,
      cache: BigInt(sequence.cache ?? 1),
    };
    return withSequence(this.#editor, table, column, { always: original.identity === 'always', options });
  }

  copyConstraints(table: TableDefinition): void {
    const editor = this.#editor;
    for (const check of this.#including.has('constraints') ? checksOf(editor, this.#model.id) : []) {
      editor.define({
        ...check,
        id: editor.newId(table.id),
        name: claimConstraintName(editor, table, check.name),
        parent: table.id,
        condition: movedSource(check.condition, this.#slotFor),
        validated: true,
        inherits: undefined,
        comment: this.#comment(check),
      });
    }
    for (const index of this.#including.has('indexes') ? indexesOf(editor, this.#model.id) : []) {
      addIndex(editor, {
        ...movedIndex(index, this.#slotFor),
        name: undefined,
        inherits: undefined,
        table: table.id,
        comment: this.#comment(index),
      });
    }
  }
}
