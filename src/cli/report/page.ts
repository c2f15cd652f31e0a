/** The report as one page. It loads nothing, and its policy lets no script run but its own. */
import { createHash } from 'node:crypto';
import { listLimits } from '../../admin/report/list.ts';
import type { Survey } from '../../admin/report/survey.ts';
import type { Statistics } from '../../admin/stats/statistics.ts';
import { counted, grouped, sized } from '../../admin/text/amounts.ts';
import { commitChart, growthChart, type Layer, sparkline } from './charts.ts';
import { embeddedJson, Html, html } from './html.ts';
import { script } from './script.ts';
import { style } from './style.ts';

const [colouredTables, listedTables, listedFaults] = [6, 200, 20];

function colourOf(rank: number): string {
  return `c${Math.min(rank, colouredTables)}`;
}

function figures({ commits, bytes, liveBytes, tables, users }: Statistics): Html {
  const live = tables.filter(({ dropped }) => !dropped);
  const all = [
    ['Commits', grouped(commits)],
    ['Log', sized(bytes)],
    ['Present rows', grouped(live.reduce((sum, { rows }) => sum + rows, 0))],
    ['Size of those rows', sized(liveBytes)],
    ['Tables and views', grouped(live.length)],
    ['Users', grouped(users.length)],
  ];
  return html`<dl class="figures">${all.map(([name, value]) => html`<div><dt>${name}</dt><dd>${value}</dd></div>`)}</dl>`;
}

function charts({ statistics: { tables }, periods, commits, growth }: Survey): Html {
  const bytesOf = (id: number): readonly number[] => growth.get(id)?.bytes ?? [];
  const layers: Layer[] = tables
    .slice(0, colouredTables)
    .map(({ id, name }, rank) => ({ name, colour: colourOf(rank), values: bytesOf(id) }));
  const others = tables.slice(colouredTables);
  if (others.length > 0) {
    const values = commits.map((_, i) => others.reduce((sum, { id }) => sum + bytesOf(id)[i], 0));
    layers.push({ name: counted(others.length, 'other'), colour: colourOf(colouredTables), values });
  }
  const legend = layers.map(({ name, colour }) => html`<li><i class="${colour}"></i>${name}</li>`);
  return html`<div class="charts">
<section><h2>Commits over time</h2>${commitChart(periods, commits)}
<p class="note">A bar for every ${periods.words}, in UTC. Click one to list its commits.</p></section>
<section><h2>Growth of the log, by table</h2>${growthChart(periods, layers)}<ul class="legend">${legend}</ul></section></div>`;
}

function tableSection({ statistics: { tables }, growth }: Survey): Html {
  const lines = tables.slice(0, listedTables).map((table, rank) => {
    const counts = [table.rows, table.inserts, table.updates, table.deletes].map(grouped);
    const cells = [...counts, sized(table.bytes), sized(table.liveBytes)].map((cell) => html`<td>${cell}</td>`);
    return html`<tr><th scope="row"><i class="${colourOf(rank)}"></i>${table.name}${table.dropped && html` <small>dropped</small>`}</th>
<td>${sparkline(growth.get(table.id)?.rows ?? [], colourOf(rank))}</td>${cells}</tr>`;
  });
  const headings = ['Table', 'Rows over time', 'Rows', 'Inserts', 'Updates', 'Deletes', 'In the log', 'Size now'];
  const omitted = tables.length - lines.length;
  return html`<section><h2>Tables</h2><div class="scroll"><table id="tables">
<thead><tr>${headings.map((heading) => html`<th>${heading}</th>`)}</tr></thead><tbody>${lines}</tbody></table></div>
${omitted > 0 && html`<p class="note">Left out: ${counted(omitted, 'smaller table')}. <code>varve stats</code> has them all.</p>`}</section>`;
}

/** What the list leaves out, in sentences. The charts and figures leave out nothing. */
export function omissionsOf({ statistics, list }: Survey): string[] {
  const { commits, matching, omittedRecords, cutValues } = list;
  const { recordsInCommit, valueLength } = listLimits;
  return [
    matching < statistics.commits && `${counted(statistics.commits - matching, 'commit')} that the options ruled out`,
    commits.length < matching && counted(matching - commits.length, 'older commit'),
    omittedRecords > 0 && `${counted(omittedRecords, 'record')} after the first ${recordsInCommit} of a commit`,
    cutValues > 0 && `the ends of ${counted(cutValues, 'value')} longer than ${valueLength} characters`,
  ].filter((part) => part !== false);
}

function commitSection(survey: Survey, options: string): Html {
  const omissions = omissionsOf(survey);
  const scope = options !== '' && html`Made with <code>${options}</code>. `;
  const omitted =
    omissions.length > 0
      ? html`The list leaves out ${omissions.join('; ')}. The charts and tables count everything. For the rest, use
<code>varve log</code>, or <code>--from</code> and <code>--to</code>.`
      : options === '' && 'Nothing is left out.';
  return html`<section><h2>Commits</h2><p class="note" id="omitted">${scope}${omitted}</p>
<form id="filters"><input type="search" name="text" placeholder="Search values, names, positions" aria-label="Search">
<select name="table" aria-label="Table"><option value="">All tables</option></select>
<select name="user" aria-label="User"><option value="">All users</option></select>
<select name="type" aria-label="Type of record"><option value="">All records</option></select>
<button type="button" id="period" title="List all periods again" hidden></button><output id="count"></output></form>
<div id="commits"></div><p class="note" id="none" hidden>No commit in the list matches.</p>
<button type="button" id="more" hidden>Show more</button>
<noscript>The list of commits needs JavaScript.</noscript></section>`;
}

function damage({ faults }: Survey): Html | false {
  const shown = faults.slice(0, listedFaults).map((fault) => html`<li>${fault}</li>`);
  const more = faults.length > listedFaults && html`<li>and ${faults.length - listedFaults} more</li>`;
  return (
    faults.length > 0 &&
    html`<section id="damage"><h2>Not all of the log could be read</h2><ul>${shown}${more}</ul></section>`
  );
}

/** `options` are those that narrowed the list, as they were typed. */
export function pageOf(name: string, survey: Survey, options: string): string {
  const { position, generation, firstTime, lastTime } = survey.statistics;
  const [from, to] = [firstTime, lastTime].map((time) => time?.slice(0, 19).replace('T', ' '));
  const hash = createHash('sha256').update(script).digest('base64');
  return html`<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'sha256-${hash}'">
<title>${name} · Varve</title><style>${new Html(style)}</style></head><body>
<header><h1>${name}</h1><p>${from ? `${from} to ${to} UTC` : 'No commit yet'} · up to position ${position}${
    generation > 0 && ` · compacted ${counted(generation, 'time')}`
  }</p></header>
<main>${damage(survey)}${figures(survey.statistics)}
${from !== undefined && [charts(survey), tableSection(survey)]}${commitSection(survey, options)}</main>
<script type="application/json" id="data">${embeddedJson(survey.list.commits)}</script>
<script>${new Html(script)}</script></body></html>
`.markup;
}
