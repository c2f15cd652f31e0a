/** CREATE and ALTER POLICY. RENAME and DROP are those of any object. */
import type { Expression } from './expression.ts';
import type { QualifiedName, RoleName, Span } from './name.ts';

export interface PolicyClauses extends Span {
  readonly name: string;
  readonly table: QualifiedName;
  readonly roles?: readonly RoleName[];
  readonly using?: Expression;
  readonly check?: Expression;
}

export interface CreatePolicy extends PolicyClauses {
  readonly kind: 'createPolicy';
  readonly permissive: boolean;
  readonly command: 'all' | 'select' | 'insert' | 'update' | 'delete';
}

export interface AlterPolicy extends PolicyClauses {
  readonly kind: 'alterPolicy';
}

export type PolicyStatement = CreatePolicy | AlterPolicy;
