/**
 * A transaction is written once for all engines, as a generator that yields these statements and is handed their
 * results. An `async` function would make the synchronous engines pay for a promise at every statement.
 */
export const row = (sql, ...params) => ({ method: 'row', sql, params });
export const rows = (sql, ...params) => ({ method: 'rows', sql, params });
export const change = (sql, ...params) => ({ method: 'change', sql, params });

export function drive(transaction, target) {
  let step = transaction.next();
  while (!step.done) {
    const { method, sql, params } = step.value;
    step = transaction.next(target[method](sql, params));
  }
  return step.value;
}

export async function driveAsync(transaction, target) {
  let step = transaction.next();
  while (!step.done) {
    const { method, sql, params } = step.value;
    step = transaction.next(await target[method](sql, params));
  }
  return step.value;
}
