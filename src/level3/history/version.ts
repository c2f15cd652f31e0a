import type { Stamp } from '../../level1/frame.ts';
import type { State } from '../state.ts';

/** The database as one commit left it. Before the first commit, its position is the header's end and its time 0. */
export interface Version extends Stamp {
  readonly state: State;
}
