import java.io.*;
import java.math.BigDecimal;
import java.sql.*;
import java.time.*;
import java.util.*;
import org.postgresql.PGConnection;
import org.postgresql.PGStatement;
import org.postgresql.util.*;

/** The ways in which JDBC sends statements and reads their results. */
class Statements extends Findings {
  static void batches(Connection connection) throws Exception {
    var insert = "INSERT INTO customer (name, email, tier, address, profile) VALUES (?, ?, ?, ?::inet, ?::jsonb)";
    try (var statement = connection.prepareStatement(insert, Statement.RETURN_GENERATED_KEYS)) {
      for (var name : List.of("Ann", "Bob", "Zoé")) {
        statement.setString(1, name);
        statement.setString(2, name + "@example.com");
        statement.setObject(3, name.equals("Ann") ? "paid" : "free", Types.OTHER);
        statement.setString(4, name.equals("Bob") ? null : "192.0.2.1");
        statement.setString(5, "{\"likes\": [\"tea\"]}");
        statement.addBatch();
      }
      show("batch", statement.executeBatch());
      showRows("generated keys", statement.getGeneratedKeys());
    }
    try (var rewriting = connect("reWriteBatchedInserts=true");
        var statement = rewriting.prepareStatement("INSERT INTO stock.product (title, price) VALUES (?, ?)")) {
      for (int i = 1; i <= 300; i++) {
        statement.setString(1, "p" + i);
        statement.setDouble(2, i / 4.0);
        statement.addBatch();
      }
      show("rewritten batch", statement.executeBatch().length);
    }
    try (var statement = connection.createStatement()) {
      statement.executeUpdate("INSERT INTO stock.product (title) VALUES ('Pen')", new String[] {"id", "gross"});
      showRows("named keys", statement.getGeneratedKeys());
      statement.addBatch("INSERT INTO purchase VALUES (1, 1)");
      statement.addBatch("INSERT INTO purchase VALUES (1, 2)");
      var failure = (BatchUpdateException) failureOf(statement::executeBatch);
      var cause = ((PSQLException) failure.getNextException()).getServerErrorMessage();
      show("failed batch", failure.getUpdateCounts(), cause.getSQLState(), cause.getConstraint(), cause.getDetail());
      show("none of it stays", statement.executeUpdate("INSERT INTO purchase VALUES (1, 1, 3), (2, 1, 1), (3, 8, 2)"));
    }
  }

  /** From its fifth run on, a statement is prepared on the server, and its results come in binary. */
  static void everyType(Connection connection) throws Exception {
    Object[] values = {
      true, (short) -2, 3, Long.MIN_VALUE, 0.1f, 1e-300, new BigDecimal("-12345.678"), "it's \\ é😀", new byte[] {0, -1},
      LocalDate.of(1999, 12, 31), LocalTime.of(23, 59, 1, 120_000_000), LocalDateTime.of(2024, 2, 29, 1, 2, 3),
      OffsetDateTime.parse("2024-06-01T12:00:00.000001+02:00"), new UUID(1, 2), new int[] {1, 2},
      new double[][] {{1.5}, {-2}}, new String[] {"a \"b\"", null}, new PGInterval(1, 2, 3, 4, 5, 6.5),
      object("json", "{\"a\":  1}"), object("bit", "101"),
    };
    var marks = String.join(", ", Collections.nCopies(values.length, "?"));
    try (var statement = connection.prepareStatement("INSERT INTO sample VALUES (" + marks + ") RETURNING *")) {
      for (int run = 1; run <= 7; run++) {
        for (int i = 0; i < values.length; i++) statement.setObject(i + 1, values[i]);
        showRows("run " + run + ", prepared: " + statement.unwrap(PGStatement.class).isUseServerPrepare(),
            statement.executeQuery());
      }
      statement.setDate(10, java.sql.Date.valueOf("2001-02-03"));
      statement.setTime(11, Time.valueOf("04:05:06"));
      statement.setTimestamp(12, Timestamp.valueOf("2001-02-03 04:05:06.789"));
      statement.setTimestamp(13, new Timestamp(0), Calendar.getInstance(TimeZone.getTimeZone("Asia/Kolkata")));
      statement.setArray(15, connection.createArrayOf("integer", new Integer[] {null, 7}));
      showRows("the older classes", statement.executeQuery());
      for (int i = 1; i <= values.length; i++) statement.setObject(i, null);
      showRows("nulls", statement.executeQuery());
    }
  }

  static PGobject object(String type, String value) throws SQLException {
    var object = new PGobject();
    object.setType(type);
    object.setValue(value);
    return object;
  }

  static void fetchSize(Connection connection) throws Exception {
    connection.setAutoCommit(false);
    try (var reader = connection.prepareStatement("SELECT id FROM stock.product ORDER BY id");
        var writer = connection.prepareStatement("DELETE FROM stock.product WHERE id = ? + 100")) {
      reader.setFetchSize(32);
      int read = 0, deleted = 0;
      for (var rows = reader.executeQuery(); rows.next(); read++) {
        writer.setLong(1, rows.getLong(1));
        deleted += writer.executeUpdate();
      }
      show("fetched while deleting", read, deleted);
      reader.setMaxRows(2);
      showRows("max rows", reader.executeQuery());
    }
    try (var call = connection.prepareCall("{? = call everyone()}")) {
      call.registerOutParameter(1, Types.REF_CURSOR);
      call.execute();
      showRows("refcursor", (ResultSet) call.getObject(1));
    }
    connection.setAutoCommit(true);
  }

  static void updatableRows(Connection connection) throws Exception {
    try (var statement = connection.createStatement(ResultSet.TYPE_SCROLL_INSENSITIVE, ResultSet.CONCUR_UPDATABLE)) {
      var rows = statement.executeQuery("SELECT id, name, email, referrer FROM customer ORDER BY id");
      rows.absolute(2);
      rows.updateString("name", "Robert");
      rows.updateInt("referrer", 1);
      rows.updateRow();
      rows.refreshRow();
      rows.last();
      rows.deleteRow();
      rows.moveToInsertRow();
      rows.updateString("name", "Cy");
      rows.updateString("email", "cy@example.com");
      rows.insertRow();
      rows.beforeFirst();
      showRows("updatable result set", rows);
    }
  }

  static void calls(Connection connection) throws Exception {
    try (var call = connection.prepareCall("{? = call twice(?)}")) {
      call.registerOutParameter(1, Types.INTEGER);
      call.setInt(2, 21);
      call.execute();
      show("function", call.getInt(1));
    }
    try (var call = connection.prepareCall("{call halves(?, ?, ?)}")) {
      call.setInt(1, 7);
      call.registerOutParameter(2, Types.INTEGER);
      call.registerOutParameter(3, Types.INTEGER);
      call.execute();
      show("OUT parameters", call.getInt(2), call.getInt(3));
    }
    try (var call = connection.prepareCall("CALL bump(?, ?)")) {
      call.setInt(1, 40);
      call.setInt(2, 2);
      call.registerOutParameter(1, Types.INTEGER);
      call.execute();
      show("procedure", call.getInt(1), call.getWarnings().getMessage());
    }
    showQuery(connection,
        "SELECT {fn ucase(name)}, {fn dayofweek({d '2024-03-01'})}, {fn locate('n', name)} FROM named('A')");
  }

  static void session(Connection connection) throws Exception {
    var postgres = connection.unwrap(PGConnection.class);
    show("copy in", postgres.getCopyAPI().copyIn("COPY counter FROM STDIN (FORMAT csv)",
        new StringReader("\"a,b\",1\n")));
    var copied = new StringWriter();
    postgres.getCopyAPI().copyOut("COPY (SELECT * FROM counter ORDER BY 1) TO STDOUT", copied);
    show("copy out", copied);
    try (var statement = connection.createStatement()) {
      statement.execute("LISTEN news; NOTIFY news, 'hello'");
      show("notification", postgres.getNotifications(10_000)[0].getParameter());

      connection.setClientInfo("ApplicationName", "shop");
      connection.setTransactionIsolation(Connection.TRANSACTION_SERIALIZABLE);
      connection.setSchema("stock");
      show("settings", connection.getClientInfo("ApplicationName"), connection.getTransactionIsolation(),
          connection.getSchema());
      connection.setAutoCommit(false);
      var savepoint = connection.setSavepoint();
      show("domain", failureOf(() -> statement.execute("UPDATE product SET price = -1")).getSQLState());
      connection.rollback(savepoint);
      statement.execute("DELETE FROM product");
      show("deferred key", failureOf(connection::commit).getSQLState());
      connection.setReadOnly(true);
      show("read only", failureOf(() -> statement.execute("DELETE FROM product")).getSQLState());
      connection.rollback();
      statement.setQueryTimeout(1);
      show("timeout", failureOf(() -> statement.execute("SELECT pg_sleep(60)")).getSQLState());
    }
  }
}
