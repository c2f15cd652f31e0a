import java.sql.*;
import java.util.*;

/** Connecting, and printing what must be the same on both servers. */
class Findings {
  interface Action {
    void run() throws Exception;
  }

  static Connection connect(String options) throws SQLException {
    var env = System.getenv();
    var url = "jdbc:postgresql://%s:%s/%s?%s".formatted(env.get("PGHOST"), env.get("PGPORT"), env.get("PGDATABASE"),
        options);
    return DriverManager.getConnection(url, env.get("PGUSER"), null);
  }

  static void show(String title, Object... values) {
    System.out.println("## " + title + "\n" + Arrays.deepToString(values));
  }

  /** Each row, but for the columns named, which hold an oid or a statistic. */
  static List<String> linesOf(ResultSet rows, String... hidden) throws SQLException {
    try (rows) {
      var lines = new ArrayList<String>();
      var columns = rows.getMetaData();
      while (rows.next()) {
        var line = new StringJoiner(" ");
        for (int i = 1; i <= columns.getColumnCount(); i++) {
          var label = columns.getColumnLabel(i);
          var value = rows.getObject(i);
          if (value == null || List.of(hidden).contains(label.toUpperCase())) continue;
          if (value instanceof java.sql.Array array) value = array.getArray();
          line.add(label + "=" + Arrays.deepToString(new Object[] {value}));
        }
        lines.add(line.toString());
      }
      return lines;
    }
  }

  static void showRows(String title, ResultSet rows, String... hidden) throws SQLException {
    showLines(title, linesOf(rows, hidden));
  }

  static void showLines(String title, List<String> lines) {
    System.out.println("## " + title + "\n" + String.join("\n", lines));
  }

  static void showQuery(Connection connection, String query) throws SQLException {
    try (var statement = connection.createStatement()) {
      showRows(query, statement.executeQuery(query));
    }
  }

  /** Gives the error of something that must fail. */
  static SQLException failureOf(Action action) throws Exception {
    try {
      action.run();
    } catch (SQLException error) {
      return error;
    }
    throw new AssertionError("It did not fail");
  }
}
