/** The common abbreviations of PostgreSQL's default set. Each means one offset all year round. */

const byHoursEast: readonly (readonly [number, string])[] = [
  [-10, 'hst'],
  [-9, 'akst'],
  [-8, 'pst akdt'],
  [-7, 'mst pdt'],
  [-6, 'cst mdt'],
  [-5, 'est cdt act cot pet'],
  [-4, 'ast edt amt bot'],
  [-3.5, 'nst'],
  [-3, 'adt art brt uyt'],
  [-2.5, 'ndt'],
  [-2, 'brst'],
  [0, 'gmt uct ut utc wet z zulu'],
  [1, 'bst cet met mez wat'],
  [2, 'cest eet ist mest mesz metdst sast'],
  [3, 'eat eest idt msk'],
  [3.5, 'irt'],
  [4, 'msd'],
  [4.5, 'aft'],
  [5, 'pkt'],
  [5.75, 'npt'],
  [6, 'bdt'],
  [6.5, 'mmt'],
  [7, 'ict'],
  [8, 'awst hkt myt pht sgt'],
  [9, 'jst kst'],
  [9.5, 'acst'],
  [10, 'aest'],
  [10.5, 'acdt'],
  [11, 'aedt'],
  [12, 'fjt nzst nzt'],
  [13, 'nzdt'],
];

/** Seconds east of UTC, by abbreviation in lower case. */
export const abbreviations: ReadonlyMap<string, number> = new Map(
  byHoursEast.flatMap(([hours, names]) => names.split(' ').map((name) => [name, hours * 3600] as const)),
);
