import java.sql.*;
import java.util.*;

/** What pgJDBC reads from the catalogs. */
class Metadata extends Findings {
  static void ofSchema(Connection connection) throws SQLException {
    var meta = connection.getMetaData();
    for (var schema : List.of("public", "stock")) {
      showRows("getTables", meta.getTables(null, schema, "%", null));
      showRows("getColumns", meta.getColumns(null, schema, "%", "%"));
      for (var table : List.of("customer", "product", "purchase", "counter")) {
        showRows("getPrimaryKeys " + table, meta.getPrimaryKeys(null, schema, table));
        showRows("getImportedKeys " + table, meta.getImportedKeys(null, schema, table));
        showRows("getExportedKeys " + table, meta.getExportedKeys(null, schema, table));
        showRows("getIndexInfo " + table, meta.getIndexInfo(null, schema, table, false, true), "CARDINALITY", "PAGES");
        showRows("getBestRowIdentifier " + table, meta.getBestRowIdentifier(null, schema, table, 0, true));
      }
    }
  }

  static void ofTheRest(Connection connection) throws SQLException {
    var meta = connection.getMetaData();
    show("server", meta.getDatabaseProductName(), meta.getDatabaseMajorVersion(), meta.getUserName(),
        connection.getSchema());
    show("limits", meta.getMaxColumnNameLength(), meta.getMaxColumnsInIndex(), connection.isValid(10));
    // Varve lists only the words that may need quotes.
    show("getSQLKeywords", List.of(meta.getSQLKeywords().split(",")).containsAll(List.of("ilike", "limit",
        "returning")));
    show("getCatalogs", linesOf(meta.getCatalogs()).contains("TABLE_CAT=[" + connection.getCatalog() + "]"));
    showRows("getSchemas", meta.getSchemas());
    showRows("getCrossReference", meta.getCrossReference(null, "stock", "product", null, "public", "purchase"));
    showRows("getVersionColumns", meta.getVersionColumns(null, "public", "customer"));
    showRows("getUDTs", meta.getUDTs(null, "public", "%", null));
    showRows("getFunctions", meta.getFunctions(null, "public", "%"), "SPECIFIC_NAME");
    showRows("getFunctionColumns", meta.getFunctionColumns(null, "public", "%", "%"), "SPECIFIC_NAME");
    showRows("getProcedures", meta.getProcedures(null, "public", "%"), "SPECIFIC_NAME");
    showRows("getProcedureColumns", meta.getProcedureColumns(null, "public", "bump", "%"), "SPECIFIC_NAME");
    showRows("getTablePrivileges", meta.getTablePrivileges(null, "public", "customer"));
    showRows("getColumnPrivileges", meta.getColumnPrivileges(null, "public", "customer", "name"));
    showRows("getClientInfoProperties", meta.getClientInfoProperties());

    // PostgreSQL has more built-in types than Varve.
    var used =
        "TYPE_NAME=\\[_?(bool|int[248]|float[48]|numeric|text|varchar|bpchar|bytea|date|time|timestamp(tz)?|interval"
        + "|uuid|jsonb?|inet|bit|(big|small)?serial|tier|amount)\\].*";
    showLines("getTypeInfo", linesOf(meta.getTypeInfo()).stream().filter(line -> line.matches(used)).sorted().toList());
    ofStatement(connection,
        "SELECT *, id + 1 AS next FROM customer WHERE tier = ? AND name LIKE ? AND profile ?? ? LIMIT ?");
    ofStatement(connection,
        "SELECT * FROM stock.product, sample, paying WHERE price > ? AND ? = ANY (tags) AND instant < ?");
  }

  static void ofStatement(Connection connection, String query) throws SQLException {
    try (var statement = connection.prepareStatement(query)) {
      var columns = statement.getMetaData();
      for (int i = 1; i <= columns.getColumnCount(); i++) {
        show(columns.getColumnLabel(i), columns.getTableName(i), columns.getColumnTypeName(i),
            columns.getColumnClassName(i),
            columns.getPrecision(i), columns.getScale(i), columns.getColumnDisplaySize(i), columns.isNullable(i),
            columns.isAutoIncrement(i));
      }
      var parameters = statement.getParameterMetaData();
      for (int i = 1; i <= parameters.getParameterCount(); i++) {
        show("parameter " + i, parameters.getParameterTypeName(i));
      }
    }
  }
}
