package org.tapeloop.appliance.sqlite;

import java.nio.file.Path;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.sqlite.SQLiteConfig;

/** An open SQLite file. A statement's values take the places of its question marks. One thread at a time may use it. */
public final class SqliteFile implements AutoCloseable {
    /** Makes a value of one row. */
    public interface Row<T> {
        T read(ResultSet row) throws SQLException;
    }

    private final Connection connection;

    public SqliteFile(Path file) throws SQLException {
        // As a URI, so that a '?' in a folder's name stays part of the name.
        connection = new SQLiteConfig().createConnection("jdbc:sqlite:" + file.toUri());
    }

    /** Returns the rows changed. */
    public int update(String sql, @Nullable Object... values) throws SQLException {
        try (PreparedStatement statement = prepare(sql, values)) {
            return statement.executeUpdate();
        }
    }

    public <T> List<T> query(String sql, Row<T> reader, Object... values) throws SQLException {
        try (PreparedStatement statement = prepare(sql, values);
                ResultSet rows = statement.executeQuery()) {
            List<T> found = new ArrayList<>();
            while (rows.next()) {
                found.add(reader.read(rows));
            }
            return found;
        }
    }

    private PreparedStatement prepare(String sql, @Nullable Object... values) throws SQLException {
        PreparedStatement statement = connection.prepareStatement(sql);
        for (int i = 0; i < values.length; i++) {
            statement.setObject(i + 1, values[i]);
        }
        return statement;
    }

    /** Undoes a transaction that has not been committed. */
    @Override
    public void close() throws SQLException {
        connection.close();
    }
}
