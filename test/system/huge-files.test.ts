/** The command, in a process with a small heap, on files whose one row or statement is about as large as that heap. */
import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { scratchPath } from '../support/command.ts';

const copy = (options) => `CREATE TABLE t (a text, b text);\nCOPY t FROM stdin ${options};\n`;

/** The extension, the start, what is repeated, and the end. */
const files = [
  ['csv', 'a,b\n1,€', 'x', '\n'],
  ['csv', 'a,b\n', '1,', '\n'],
  ['csv', 'a,b\n"""",', '"1",', '\n'],
  ['csv', 'a,b\n1,"', '""', '"\n'],
  ['csv', 'a,b\n1,"', '1,2\n', ''],
  ['csv', 'a;b\n1;1', ',000', '\n'],
  ['csv', '', '\x01', ',b\n1,2\n'],
  ['json', '[{"a":"€', 'x', '"}]'],
  ['json', '{"a":[', '{"b":1},', '{}]}'],
  ['jsonl', '{', '"a":1,', '"b":1}'],
  ['sql', "SELECT length('€", 'x', "');"],
  ['sql', "SELECT '", '\x01', "'::int;"],
  ['sql', copy(''), '1\t', '\n\\.\n'],
  ['sql', `${copy('')}1\t`, '\\n', '\n\\.\n'],
  ['sql', `${copy('CSV')}1,"`, '""', '"\n\\.\n'],
  ['sql', `${copy('CSV')}1,"`, `${'x'.repeat(99)}\n`, '\\.\n'],
];

/** A reader refuses these before it looks inside, so one for each way of gathering a text is enough. */
const largest = files.filter(([, , unit]) => unit === '1,' || unit.startsWith('x'));

// The smaller size passes the readers, and meets what comes after them.
test.each([...files.map((file) => [12, ...file]), ...largest.map((file) => [150, ...file])])(
  '%i MB of %s that begins %j and repeats %j is loaded or refused',
  (megabytes, extension, start, unit, end) => {
    const path = scratchPath(`data.${extension}`);
    writeFileSync(path, start + unit.repeat((megabytes * 1e6) / unit.length) + end);
    const command = extension === 'sql' ? ['sql', scratchPath(), '-f', path] : ['import', scratchPath(), 't', path];
    const node = ['--max-old-space-size=160', '--import', 'tsx', 'src/cli/bin.ts'];
    const options = { encoding: 'utf8', maxBuffer: 2 ** 26, timeout: 100_000 } as const;
    const { signal, status, stderr } = spawnSync(process.execPath, [...node, ...command], options);
    expect(signal).toBeNull();
    if (megabytes === 150 || status !== 0) expect(stderr.slice(0, 1000)).toMatch(/ERROR (53200|54|22|42)/);
  },
);
