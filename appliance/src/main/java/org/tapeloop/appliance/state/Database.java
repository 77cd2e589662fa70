package org.tapeloop.appliance.state;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.sqlite.SQLiteErrorCode;
import org.sqlite.SQLiteException;
import org.tapeloop.appliance.sqlite.SqliteFile;
import org.tapeloop.appliance.sqlite.SqliteFile.Row;
import org.tapeloop.tape.disk.FolderSync;
import org.tapeloop.text.Causes;

/** One SQLite connection for any thread. Each transaction is on disk when it returns. */
final class Database implements AutoCloseable {
    /** Work inside a transaction. */
    interface Work {
        void run() throws SQLException;
    }

    /** Masks an extended SQLite result code down to its primary code. */
    private static final int PRIMARY_CODE = 0xFF;

    private final Path file;
    private final SqliteFile sqlite;
    private final Reserve reserve;
    private final DatabaseFile guard;
    private boolean lastWriteFailed;

    Database(Path file, Reserve reserve) throws IOException {
        this.file = file;
        this.reserve = reserve;
        // A rollback journal keeps the whole state, and its format version, in the one file. Deleting the journal
        // commits a transaction, and needs a folder sync. Where there is none, the journal is emptied instead.
        boolean syncsFolders = FolderSync.sync(file.resolveSibling("."));
        try {
            sqlite = new SqliteFile(file);
        } catch (SQLException e) {
            throw failure(e);
        }
        try {
            // The first read rolls back what a crash has left, so that the guard records a settled file.
            read("PRAGMA journal_mode = " + (syncsFolders ? "DELETE" : "TRUNCATE"), row -> true);
            read("SELECT count(*) FROM sqlite_schema", row -> true);
            update("PRAGMA synchronous = " + (syncsFolders ? "EXTRA" : "FULL"));
            guard = new DatabaseFile(file);
        } catch (SQLException | IOException e) {
            close();
            throw e instanceof IOException known ? known : failure(e);
        }
    }

    /** Throws, and writes nothing, if the file is no longer the one that was opened. */
    synchronized void transaction(Work work) throws IOException {
        guard.requireUnchanged();
        lastWriteFailed = true;
        try {
            reserve.lendTo(() -> commit(work));
        } catch (IOException e) {
            guard.failed();
            throw e;
        }
        guard.committed();
        lastWriteFailed = false;
    }

    /**
     * Throws what a transaction would fail with now. It tries a harmless transaction only if the last write failed or
     * the folder looks read-only.
     */
    synchronized void requireWritable() throws IOException {
        guard.requireUnchanged();
        reserve.refill();
        if (reserve.isUsedUp()) {
            throw full(null);
        }
        if (lastWriteFailed || !Files.isWritable(file.resolveSibling("."))) {
            int version = query("PRAGMA user_version", row -> row.getInt(1)).get(0);
            transaction(() -> update("PRAGMA user_version = " + version));
        }
    }

    private void commit(Work work) throws IOException {
        try {
            update("BEGIN IMMEDIATE");
            work.run();
            update("COMMIT");
        } catch (SQLException e) {
            try {
                update("ROLLBACK");
            } catch (SQLException alreadyRolledBack) {
                e.addSuppressed(alreadyRolledBack);
            }
            throw failure(e);
        }
    }

    /** Returns the rows changed. */
    synchronized int update(String sql, @Nullable Object... values) throws SQLException {
        return sqlite.update(sql, values);
    }

    synchronized <T> List<T> query(String sql, Row<T> reader, Object... values) throws IOException {
        guard.requireUnchanged();
        return read(sql, reader, values);
    }

    /** A value from each row, under its first column. */
    <T> Map<String, T> byName(String sql, Row<T> value, Object... values) throws IOException {
        return query(sql, row -> Map.entry(row.getString(1), value.read(row)), values).stream()
                .collect(Collectors.toMap(Map.Entry::getKey, Map.Entry::getValue));
    }

    private <T> List<T> read(String sql, Row<T> reader, Object... values) throws IOException {
        try {
            return sqlite.query(sql, reader, values);
        } catch (SQLException | IllegalArgumentException | IndexOutOfBoundsException e) {
            throw failure(e);
        }
    }

    private IOException failure(Exception cause) {
        // Anything but SQLite's own failure is a stored value that makes no sense.
        SQLiteErrorCode code = cause instanceof SQLiteException known
                ? SQLiteErrorCode.getErrorCode(known.getErrorCode() & PRIMARY_CODE)
                : SQLiteErrorCode.SQLITE_CORRUPT;
        return switch (code) {
            case SQLITE_CORRUPT, SQLITE_NOTADB, SQLITE_ERROR ->
                new LostDatabaseException(file.getFileName() + " is damaged (" + Causes.of(cause) + ")", cause);
            case SQLITE_FULL -> full(cause);
            case SQLITE_READONLY, SQLITE_CANTOPEN, SQLITE_PERM ->
                new IOException(
                        "%s cannot be written; the user %s needs to write to it and to make files beside it"
                                .formatted(file, System.getProperty("user.name")),
                        cause);
            default -> new IOException(file + ": " + Causes.of(cause), cause);
        };
    }

    private IOException full(@Nullable Exception cause) {
        return new IOException(
                "the disk of " + file + " is full, and the reserve is used up; free some space on it", cause);
    }

    @Override
    public synchronized void close() throws IOException {
        try {
            sqlite.close();
        } catch (SQLException e) {
            throw failure(e);
        }
    }
}
