import { VarveError } from '../../../common/errors.ts';
import { sqlState } from '../../../common/sql-state.ts';
import { float8Type } from '../../../common/types/float.ts';
import type { Builtin } from '../builtin.ts';
import { scalar } from '../define.ts';

type Unary = (x: number) => number;

const radiansPerDegree = Math.PI / 180;

/** JavaScript answers NaN outside a function's domain, where SQL has an error. */
function withinDomain(operation: Unary): Unary {
  return (x) => {
    const result = operation(x);
    if (Number.isNaN(result) && !Number.isNaN(x))
      throw new VarveError(sqlState.numeric_value_out_of_range, 'input is out of range');
    return result;
  };
}

/** The functions in degrees are scaled so that they are exact at 30, 45, 60 and 90. This one takes 0 to 90. */
function quadrantSine(degrees: number): number {
  if (degrees <= 30) return Math.sin(degrees * radiansPerDegree) / Math.sin(30 * radiansPerDegree) / 2;
  return 1 - (1 - Math.cos((90 - degrees) * radiansPerDegree)) / (1 - Math.cos(60 * radiansPerDegree)) / 2;
}

function sind(degrees: number): number {
  if (degrees === 0) return degrees;
  const turn = Math.abs(degrees) % 360;
  const half = turn > 180 ? 360 - turn : turn;
  return (degrees < 0 !== turn > 180 ? -1 : 1) * quadrantSine(half > 90 ? 180 - half : half);
}

function cosd(degrees: number): number {
  const turn = Math.abs(degrees) % 360;
  const half = turn > 180 ? 360 - turn : turn;
  return half > 90 ? -quadrantSine(half - 90) : quadrantSine(90 - half);
}

function asind(x: number): number {
  if (x < 0) return -asind(-x);
  return x <= 0.5 ? (Math.asin(x) / Math.asin(0.5)) * 30 : 90 - (Math.acos(x) / Math.acos(0.5)) * 60;
}

function acosd(x: number): number {
  return x > 0.5 ? (Math.acos(x) / Math.acos(0.5)) * 60 : 90 - asind(x);
}

const inDegrees: Unary = (radians) => (radians / Math.atan(1)) * 45;

const unary: Readonly<Record<string, Unary>> = {
  sin: Math.sin,
  cos: Math.cos,
  tan: Math.tan,
  cot: (x) => 1 / Math.tan(x),
  asin: Math.asin,
  acos: Math.acos,
  atan: Math.atan,
  sinh: Math.sinh,
  cosh: Math.cosh,
  tanh: Math.tanh,
  asinh: Math.asinh,
  acosh: Math.acosh,
  atanh: Math.atanh,
  sind,
  cosd,
  tand: (x) => sind(x) / cosd(x) + 0,
  cotd: (x) => cosd(x) / sind(x) + 0,
  asind,
  acosd,
  atand: (x) => inDegrees(Math.atan(x)),
};

export const trigonometricFunctions: readonly Builtin[] = [
  ...Object.entries(unary).map(([name, operation]) => scalar(name, [float8Type], float8Type, withinDomain(operation))),
  scalar('atan2', [float8Type, float8Type], float8Type, Math.atan2),
  scalar('atan2d', [float8Type, float8Type], float8Type, (y: number, x: number) => inDegrees(Math.atan2(y, x))),
];
