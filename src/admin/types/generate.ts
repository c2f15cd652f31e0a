/** Makes TypeScript interfaces for the tables and views of a database. */
import { historyAt } from '../log/load.ts';
import { LogView } from '../log/log-view.ts';
import type { Monitor } from '../monitor.ts';
import { kyselyName, moduleOf } from './module.ts';
import { relationsIn } from './relations.ts';
import type { Driver } from './value-types.ts';

export interface TypesOptions {
  readonly driver: Driver;
  /** Only these schemas. */
  readonly schema?: readonly string[];
  readonly at?: string;
}

/** Gives the text of the module. */
export function generateTypes(file: string, { driver, schema, at }: TypesOptions, monitor: Monitor): Promise<string> {
  return LogView.with(file, monitor, async (view) => {
    const { catalog } = (await historyAt(view, at)).last.state;
    const relations = relationsIn(catalog, schema);
    for (const relation of relations.filter((each) => kyselyName(each) === undefined)) {
      const name = `"${relation.schema}"."${relation.definition.name}"`;
      const message = `DB leaves out ${name}, because Kysely would read its name as that of another table`;
      await monitor.notify({ severity: 'NOTICE', message });
    }
    return moduleOf(catalog, relations, driver);
  });
}
