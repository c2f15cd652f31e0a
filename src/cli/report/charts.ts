/** The report's charts, as SVG that needs no script. Colours come from the page's style, by class. */

import type { Periods } from '../../admin/report/periods.ts';
import { counted, grouped, sized } from '../../admin/text/amounts.ts';
import { type Html, html } from './html.ts';

const [width, height, left, right, top, bottom] = [540, 190, 66, 4, 10, 24];
const [plotWidth, plotHeight] = [width - left - right, height - top - bottom];

export interface Layer {
  readonly name: string;
  readonly colour: string;
  readonly values: readonly number[];
}

/** Round values from zero to at least `most`. */
function ticksUpTo(most: number): number[] {
  const power = 10 ** Math.floor(Math.log10(Math.max(1, most / 4)));
  const step = power * ([1, 2, 5].find((factor) => 4 * factor * power >= most) ?? 10);
  return Array.from({ length: Math.max(1, Math.ceil(most / step)) + 1 }, (_, i) => i * step);
}

function round(value: number): number {
  return Math.round(value * 10) / 10;
}

/** Axes, and the places within them. */
class Plot {
  readonly #periods: Periods;
  readonly #ticks: readonly number[];

  constructor(periods: Periods, most: number) {
    this.#periods = periods;
    this.#ticks = ticksUpTo(most);
  }

  /** Where a period begins. */
  x(period: number): number {
    return round(left + (plotWidth * period) / this.#periods.count);
  }

  y(value: number): number {
    return round(top + plotHeight * (1 - value / this.#ticks[this.#ticks.length - 1]));
  }

  around(title: string, marks: readonly Html[], format: (value: number) => string): Html {
    const grid = this.#ticks.map((tick) => {
      const y = this.y(tick);
      return html`<path class="grid" d="M${left} ${y}h${plotWidth}"/>
<text x="${left - 8}" y="${y + 4}" text-anchor="end">${format(tick)}</text>`;
    });
    return html`<svg viewBox="0 0 ${width} ${height}" role="img" aria-label="${title}">${grid}${marks}
<text x="${left}" y="${height - 5}">${this.#periods.label(0)}</text>
<text x="${width - right}" y="${height - 5}" text-anchor="end">${this.#periods.label(this.#periods.count)}</text></svg>`;
  }
}

export function commitChart(periods: Periods, counts: readonly number[]): Html {
  const plot = new Plot(periods, Math.max(...counts));
  const step = plotWidth / periods.count;
  const bars = counts.flatMap((count, i) => {
    if (count === 0) return [];
    // One commit beside a million must still be seen.
    const tall = round(Math.max(1.5, plot.y(0) - plot.y(count)));
    return html`<g class="bar" data-period="${i}" data-label="${periods.label(i)}">
<title>${periods.label(i)}: ${counted(count, 'commit')}</title>
<rect class="reach" x="${plot.x(i)}" y="${top}" width="${round(step)}" height="${plotHeight}"/>
<rect x="${round(plot.x(i) + step * 0.1)}" y="${round(plot.y(0) - tall)}" width="${round(step * 0.8)}" height="${tall}"/></g>`;
  });
  return plot.around('Commits over time', bars, grouped);
}

/** The first layer lies at the bottom. */
export function growthChart(periods: Periods, layers: readonly Layer[]): Html {
  let sums = new Array<number>(periods.count).fill(0);
  const edges = layers.map(({ values }) => {
    sums = sums.map((sum, i) => sum + values[i]);
    return sums;
  });
  const plot = new Plot(periods, Math.max(...sums));
  const areas = layers.map(({ name, colour }, n) => {
    const edge = edges[n].map((sum, i) => `L${plot.x(i + 1)} ${plot.y(sum)}`).join('');
    return html`<path class="${colour}" d="M${left} ${plot.y(0)}${edge}V${plot.y(0)}Z"><title>${name}</title></path>`;
  });
  return plot.around('Growth by table', areas.reverse(), sized);
}

export function sparkline(values: readonly number[], colour: string): Html {
  const most = Math.max(1, ...values);
  const points = [0, ...values].map(
    (value, i) => `${round((120 * i) / values.length)},${round(19 - (18 * value) / most)}`,
  );
  return html`<svg class="spark ${colour}" viewBox="0 0 120 20" role="img" aria-label="Rows over time">
<polyline points="${points.join(' ')}"/></svg>`;
}
