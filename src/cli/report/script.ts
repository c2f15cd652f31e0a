/** Runs in the page: filters the `ListedCommit`s, and draws a screenful at a time. Stored text only ever becomes text nodes. */
export const script = `
const pageSize = 50;
const byId = (id) => document.getElementById(id);
const commits = JSON.parse(byId('data').textContent);
const fields = byId('filters').elements;
const grouped = (count) => count.toLocaleString('en');
let bar;
let matches = [];

function make(tag, className, ...children) {
  const node = document.createElement(tag);
  node.className = className;
  node.append(...children.filter((child) => child !== null));
  return node;
}

function cellNode([column, before, after]) {
  const side = (tag, text) => (text === null ? null : make(tag, '', text));
  const arrow = before !== null && after !== null ? ' → ' : null;
  return make('span', 'cell', make('span', 'column', column), ' ', side('del', before), arrow, side('ins', after));
}

function recordNode({ position, type, table, text, origin, cells }) {
  const body = cells ? [make('span', 'key', text), ...cells.map(cellNode)] : [text];
  if (origin) body.push(make('em', 'column', 'by a ' + origin));
  const columns = [[String(position)], [make('span', 'chip ' + type, type)], [table], body];
  return make('tr', '', ...columns.map((children) => make('td', '', ...children)));
}

function recordsNode({ counts, records }) {
  const omitted = counts.reduce((sum, count) => sum + count[2], 0) - records.length;
  const note = omitted > 0 ? 'Left out: ' + grouped(omitted) + ' more records.' : records.length ? '' : 'No records.';
  const table = make('table', 'records', ...records.map(recordNode));
  return make('div', 'changes', table, note ? make('p', 'note', note) : null);
}

function commitNode(commit) {
  const chips = commit.counts
    .slice(0, 6)
    .map(([table, type, count]) => make('span', 'chip ' + type, type + ' ' + table + (count > 1 ? ' × ' + grouped(count) : '')));
  const summary = make(
    'summary',
    '',
    make('span', 'position', String(commit.position)),
    make('time', '', commit.time.slice(0, 23).replace('T', ' ')),
    make('span', 'user', commit.user),
    make('span', 'chips', ...chips, commit.counts.length > chips.length ? '…' : null),
    make('span', 'bytes', grouped(commit.bytes) + ' B'),
  );
  const details = make('details', '', summary);
  details.addEventListener('toggle', () => details.append(recordsNode(commit)), { once: true });
  return details;
}

function textOf(commit) {
  const words = ({ position, table, text, cells = [] }) => [position, table, text, ...cells.flat().filter((part) => part !== null)];
  commit.text ??= [commit.position, commit.time, commit.user, ...commit.records.flatMap(words)].join(' ').toLowerCase();
  return commit.text;
}

function showMore() {
  const list = byId('commits');
  list.append(...matches.slice(list.children.length, list.children.length + pageSize).map(commitNode));
  byId('more').hidden = list.children.length === matches.length;
}

function update() {
  const text = fields.text.value.trim().toLowerCase();
  const allows = (select, value) => select.selectedIndex === 0 || select.value === value;
  const anyRecord = fields.table.selectedIndex === 0 && fields.type.selectedIndex === 0;
  matches = commits.filter(
    (commit) =>
      (!bar || commit.period === Number(bar.dataset.period)) &&
      allows(fields.user, commit.user) &&
      (anyRecord || commit.counts.some(([table, type]) => allows(fields.table, table) && allows(fields.type, type))) &&
      (text === '' || textOf(commit).includes(text)),
  );
  byId('count').value = grouped(matches.length) + ' of ' + grouped(commits.length) + ' listed';
  byId('none').hidden = matches.length > 0;
  byId('commits').replaceChildren();
  showMore();
}

function choose(chosen) {
  bar?.classList.remove('chosen');
  bar = chosen === bar ? undefined : chosen;
  bar?.classList.add('chosen');
  byId('period').hidden = !bar;
  byId('period').textContent = bar ? bar.dataset.label + ' ×' : '';
  update();
}

function offer(select, values) {
  for (const value of [...new Set(values)].sort()) if (value !== '') select.add(new Option(value, value));
}

const counts = commits.flatMap((commit) => commit.counts);
offer(fields.table, counts.map(([table]) => table));
offer(fields.type, counts.map(([, type]) => type));
offer(fields.user, commits.map(({ user }) => user));
for (const each of document.querySelectorAll('.bar')) each.addEventListener('click', () => choose(each));
byId('period').addEventListener('click', () => choose(undefined));
byId('more').addEventListener('click', showMore);
byId('filters').addEventListener('input', update);
byId('filters').addEventListener('submit', (event) => event.preventDefault());
update();
`;
