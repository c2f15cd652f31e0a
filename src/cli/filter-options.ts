/** The options by which `log` and `report` pick commits. */
import { type Command, InvalidArgumentError } from 'commander';
import { filterTypes } from '../admin/log/filter.ts';
import { collect } from './options.ts';

function collectTypes(text: string, earlier: string[] = []): string[] {
  const types = text.toLowerCase().split(',');
  if (types.every((type) => filterTypes.includes(type))) return [...earlier, ...types];
  throw new InvalidArgumentError(`The types are ${filterTypes.join(', ')}.`);
}

export function withFilterOptions(command: Command): Command {
  return command
    .option('--table <name>', 'only the records of this table (repeatable)', collect)
    .option('--user <name>', 'only the commits of this user (repeatable)', collect)
    .option('--type <type>', `only these records (repeatable): ${filterTypes.join(', ')}`, collectTypes)
    .option('--from <point>', 'only commits at or after a position or time')
    .option('--to <point>', 'only commits at or before a position or time');
}
