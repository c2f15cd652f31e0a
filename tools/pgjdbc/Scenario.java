import java.nio.file.*;
import java.sql.*;
import java.util.*;
import java.util.concurrent.*;
import java.util.stream.IntStream;

/** pgJDBC has no migrator, so the schema is made and changed by scripts. */
class Scenario extends Findings {
  public static void main(String[] args) throws Exception {
    try (var connection = connect("")) {
      runScript(connection, "schema.sql");
      Metadata.ofSchema(connection);
      Statements.batches(connection);
      changeUnderAPreparedStatement(connection);
      Metadata.ofSchema(connection);
      Metadata.ofTheRest(connection);
      Statements.everyType(connection);
      Statements.fetchSize(connection);
      Statements.updatableRows(connection);
      Statements.calls(connection);
      showQuery(connection, "SELECT name, title, units * price AS total FROM purchase"
          + " JOIN customer c ON c.id = customer JOIN stock.product p ON p.id = product ORDER BY 1, 2");
      takeTurns();
      Statements.session(connection);
    }
  }

  static void runScript(Connection connection, String file) throws Exception {
    try (var statement = connection.createStatement()) {
      statement.execute(Files.readString(Path.of(file)));
    }
  }

  /** The driver prepares it again if the server says, in PostgreSQL's way, that its columns have changed. */
  static void changeUnderAPreparedStatement(Connection connection) throws Exception {
    try (var statement = connection.prepareStatement("SELECT * FROM customer WHERE id = ?")) {
      statement.setInt(1, 1);
      for (int run = 0; run < 6; run++) statement.executeQuery().close();
      showRows("before the change", statement.executeQuery());
      try (var other = connect("")) {
        runScript(other, "change.sql");
      }
      showRows("after it", statement.executeQuery());
    }
  }

  /** Runs ten transactions at once, with no retry. */
  static void takeTurns() throws Exception {
    var pool = Executors.newFixedThreadPool(10);
    var turns = pool.invokeAll(Collections.<Callable<Integer>>nCopies(10, Scenario::increment));
    pool.shutdown();
    var seen = new TreeSet<Integer>();
    for (var turn : turns) seen.add(turn.get());
    if (!List.copyOf(seen).equals(IntStream.range(0, 10).boxed().toList())) throw new AssertionError(seen);
  }

  static int increment() throws SQLException {
    try (var connection = connect("");
        var read = connection.prepareStatement("SELECT value FROM counter WHERE name = 'visits' FOR UPDATE");
        var write = connection.prepareStatement("UPDATE counter SET value = ? WHERE name = 'visits'")) {
      connection.setAutoCommit(false);
      var rows = read.executeQuery();
      rows.next();
      int value = rows.getInt(1);
      write.setInt(1, value + 1);
      write.executeUpdate();
      connection.commit();
      return value;
    }
  }
}
