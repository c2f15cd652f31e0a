/** Compiled patterns. Small ones are kept for the process, and large ones for the run of one statement. */
import { VarveError } from '../../../common/errors.ts';
import { limits } from '../../../common/limits.ts';
import { sqlState } from '../../../common/sql-state.ts';
import { replaceText } from '../../../common/values/text-builder.ts';
import { compileRegex, type Program } from './compiler.ts';
import { readFlags } from './flags.ts';
import { parseRegex } from './parser.ts';

type Programs = Map<string, { readonly flags: string; readonly program: Program }>;

const cachedPrograms = 64;
const small: Programs = new Map();
const largeByRun = new WeakMap<object, Programs>();

function badFlag(letter: string): VarveError {
  return new VarveError(sqlState.invalid_parameter_value, `invalid regular expression option: "${letter}"`);
}

/** `run` is the context of the call. */
export function programOf(pattern: string, flags: string, run: object): Program {
  const known = small.get(pattern);
  if (known?.flags === flags) return known.program;
  const large: Programs = largeByRun.get(run) ?? new Map();
  const ofRun = large.get(pattern);
  if (ofRun?.flags === flags) return ofRun.program;
  const program = compileRegex(parseRegex(pattern, readFlags(replaceText(flags, 'g', ''), badFlag)));
  const isSmall = Math.max(program.stepCount, pattern.length, flags.length) <= limits.rememberedLength;
  if (!isSmall) largeByRun.set(run, large);
  const programs = isSmall ? small : large;
  if (programs.size >= cachedPrograms) programs.clear();
  programs.set(pattern, { flags, program });
  return program;
}
