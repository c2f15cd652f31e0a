/** The engine's main limits on size, depth and time. Each is set well above real use. */
export const limits = {
  /** UTF-16 units in one SQL statement. */
  statementLength: 256 * 2 ** 20,
  /** Levels of nested expressions, subqueries or JSON. */
  nestingDepth: 300,
  /** Operators, casts, joins or set operations stacked on one another, as in `a + b + c`. AND and OR do not count. */
  chainDepth: 1000,
  /** Tokens in one SQL statement, which keeps its tree within memory. */
  statementTokens: 2 ** 24,
  /** Levels of routines, triggers and views that call one another. */
  callDepth: 100,
  /** Items in one FROM, or members in one WITH. */
  queryItems: 1000,
  /** Queries that views may add to a statement, beyond one for each character of its text. */
  expandedQueries: 5000,
  /** Steps and expressions of one plan that stand on one another, through all its views and subqueries. */
  planDepth: 1100,
  /** Parts of an expression once `(row).*` has been written out. */
  expandedExpression: 200_000,
  /** Columns that one table has ever had. */
  tableColumns: 1600,
  /** Columns in one index. */
  indexColumns: 32,
  /** Columns in one select list. */
  resultColumns: 1664,
  /** Sets in one GROUP BY. */
  groupingSets: 4096,
  /** Values of `$n` in one statement. */
  parameters: 2 ** 20,
  /** UTF-16 units in a text value, and bytes in a bytea. */
  valueLength: 256 * 2 ** 20,
  /** UTF-16 units of an error's message or detail, which may quote a value. The rest is cut off. */
  errorLength: 2 ** 20,
  /** Bytes in the frame of one commit. */
  frameBytes: 2 ** 31 - 8,
  /** Past databases that a store keeps in memory, to go back in time from. */
  waypoints: 256,
  /** The memory that they may keep alive, by estimate. */
  waypointBytes: 64 * 2 ** 20,
  /** Checkpoints that the side files keep, to go back in time from. */
  checkpoints: 1024,
  /** A log that is shorter than this gets no side files, unless CHECKPOINT or a small cache asks for them. */
  smallLogBytes: 4 * 2 ** 20,
  /** Log between two checkpoints while a table that is not in memory changes. Each record counts as 64 bytes more. */
  checkpointBytes: 3 * 2 ** 20,
  /** The same while all that changes is in memory. */
  residentCheckpointBytes: 48 * 2 ** 20,
  /** The same for the checkpoint that closing writes. */
  closingCheckpointBytes: 2 ** 17,
  /** Dimensions of an array. */
  arrayDimensions: 6,
  /** Elements of an array. */
  arrayElements: 2 ** 25 - 1,
  /** Digits of a `numeric` before the point. */
  numericWholeDigits: 131_072,
  /** Digits of a `numeric` after the point. */
  numericScale: 16_383,
  /** No `numeric` has so many digits in any radix, and converting more would take long. */
  integerDigits: 450_000,
  /** Steps that one regular expression compiles to, with its bounds written out. */
  regexSteps: 200_000,
  /** Bytes that matching one regular expression may use to remember where it has been. */
  regexMemoryBytes: 256 * 2 ** 20,
  /** UTF-16 units in the template of `to_char` or `to_number` for a number. */
  formatLength: 10_000,
  /** Statements of a transaction that is re-executed after a conflict. */
  journalStatements: 1000,
  /** Rows that it showed, and values that it drew. */
  journalValues: 10_000,
  /** The work of its re-execution, in polls. One is about 4,000 rows read or 64 written. */
  reexecutionPolls: 100,
  /** Writes of one transaction that take locks. */
  writeLocks: 10_000,
  /** Reads and writes of a transaction whose snapshot is moved forward though nothing that it has met requires that. */
  cheapRefresh: 1000,
  /** How often a longer one gets that all the same, on taking a lock. */
  costlyRefreshes: 16,
  /** Rows that a cursor keeps in case it is moved back, and that one WITH HOLD makes ahead at its commit. */
  cursorRows: 4096,
  /** Bytes in the payload of a notification. */
  notificationBytes: 7999,
  /** UTF-16 units of the notifications that wait for one listener. */
  unreadNotifications: 32 * 2 ** 20,
  /** Shapes of transactions that `_conflicts` tells apart. */
  conflictShapes: 1000,
  /** Work or memory, in bytes, that may be declared to the meter between two of its looks at the heap and the clock. */
  bytesPerLook: 2 ** 19,
  /** What a plan may hold of one value that was computed from constants, beyond what those constants take. */
  foldedBytes: 2 ** 16,
  /** UTF-16 units in a pattern or template whose compiled form a plan or a cache may keep. */
  rememberedLength: 2 ** 10,
  /** Bytes of the log that are written or loaded between two looks at the heap. */
  bytesPerHeapCheck: 2 ** 16,
  /** Bytes in a message to the server that carries SQL, parameters or COPY's data. */
  messageBytes: 256 * 2 ** 20,
  /** Bytes in any other message, and in all before the login. */
  shortMessageBytes: 10_000,
  /** Prepared statements of one connection, and its portals. */
  preparedStatements: 50_000,
  /** Clients of one server at once, by default. */
  connections: 500,
  /** The time that a client has to log in, by default. */
  loginMs: 30_000,
  /** The time that a client may leave a transaction or a statement waiting, by default. */
  idleTransactionMs: 3_600_000,
  /** How long DROP DATABASE waits for the database's clients to leave. */
  dropWaitMs: 5000,
  /** How long a commit waits for its turn at a shared file. */
  lockWaitMs: 10_000,
  /** How long a request goes on trying to reach the cluster. It outlasts the election of a leader. */
  clusterWaitMs: 15_000,
  /** Values of a counter that a process leases ahead of need, where others write the log too. */
  leaseValues: 1024,
} as const;
