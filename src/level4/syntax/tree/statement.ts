/** Every statement. Its span leaves out the semicolon and the comments around it. */
import type { CursorStatement } from './cursor.ts';
import type { PolicyStatement } from './policy.ts';
import type { Query } from './query.ts';
import type { RoleStatement } from './role.ts';
import type { RoutineStatement } from './routine.ts';
import type { SchemaStatement } from './schema.ts';
import type { SessionStatement } from './session.ts';
import type { Write } from './write.ts';

export type Statement =
  | Query
  | Write
  | SchemaStatement
  | RoutineStatement
  | RoleStatement
  | PolicyStatement
  | SessionStatement
  | CursorStatement;
