package org.tapeloop.appliance.journal;

import static java.util.Objects.requireNonNull;

import java.nio.file.Path;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.tapeloop.appliance.sqlite.SqliteFile;

/** The journal's tables in SQLite. One thread at a time may use it. */
final class JournalFile implements AutoCloseable {
    static final int FORMAT = 1;

    /** A write that goes on where the same host's last one ended joins that entry, unless it comes later than this. */
    static final Duration PAUSE = Duration.ofMinutes(10);

    private static final List<String> SCHEMA = List.of(
            """
            CREATE TABLE entry (id INTEGER PRIMARY KEY, time TEXT NOT NULL, actor TEXT NOT NULL, action TEXT NOT NULL,
                label TEXT NOT NULL, source TEXT, place TEXT, partition_number INTEGER, first_object INTEGER,
                blocks INTEGER, filemarks INTEGER, bytes INTEGER, until TEXT)""",
            "CREATE INDEX entry_by_label ON entry (label, id)",
            "CREATE TABLE last_write (label TEXT PRIMARY KEY, time TEXT NOT NULL, writer TEXT NOT NULL)",
            "PRAGMA user_version = " + FORMAT);

    private record Written(String label, LastWrite last) {}

    private final SqliteFile sqlite;
    private final int maxEntries;

    JournalFile(Path file, int maxEntries) throws SQLException {
        this.maxEntries = maxEntries;
        sqlite = new SqliteFile(file);
        try {
            checkFormat();
        } catch (SQLException e) {
            sqlite.close();
            throw e;
        }
    }

    private void checkFormat() throws SQLException {
        int format = sqlite.query("PRAGMA user_version", row -> row.getInt(1)).get(0);
        if (format == 0) {
            sqlite.update("BEGIN");
            for (String sql : SCHEMA) {
                sqlite.update(sql);
            }
            sqlite.update("COMMIT");
        } else if (format != FORMAT) {
            throw new SQLException("it has format " + format + ", which is from a later Tapeloop");
        }
    }

    /** Stores all or none, and drops the oldest entries that are over the limit. Closing the file undoes a failed call. */
    void append(List<Entry> entries) throws SQLException {
        sqlite.update("BEGIN");
        for (Entry entry : entries) {
            if (!joinLast(entry)) {
                insert(entry);
            }
            noteWriter(entry);
        }
        sqlite.update("DELETE FROM entry WHERE id <= (SELECT max(id) FROM entry) - ?", maxEntries);
        sqlite.update("COMMIT");
    }

    private boolean joinLast(Entry entry) throws SQLException {
        if (entry.action() != Action.WROTE) {
            return false;
        }
        Entry last = newest(entry.label(), Long.MAX_VALUE, 1).stream().findAny().orElse(null);
        if (last == null || !continues(last, entry)) {
            return false;
        }
        Entry.Extent more = requireNonNull(entry.extent());
        sqlite.update(
                "UPDATE entry SET blocks = blocks + ?, filemarks = filemarks + ?, bytes = bytes + ?, until = ? WHERE id = ?",
                more.blocks(),
                more.filemarks(),
                more.bytes(),
                more.until(),
                last.id());
        return true;
    }

    private static boolean continues(Entry last, Entry next) {
        Entry.Extent before = last.extent();
        Entry.Extent after = requireNonNull(next.extent());
        return last.action() == Action.WROTE
                && before != null
                && last.actor().equals(next.actor())
                && Objects.equals(last.place(), next.place())
                && before.partition() == after.partition()
                && before.endObject() == after.firstObject()
                && Instant.parse(before.until()).plus(PAUSE).isAfter(Instant.parse(next.time()));
    }

    private void insert(Entry entry) throws SQLException {
        sqlite.update(
                "INSERT INTO entry (time, actor, action, label, source, place) VALUES (?, ?, ?, ?, ?, ?)",
                entry.time(),
                entry.actor(),
                entry.action().name(),
                entry.label(),
                entry.from(),
                entry.place());
        Entry.Extent extent = entry.extent();
        if (extent != null) {
            sqlite.update(
                    """
                    UPDATE entry SET partition_number = ?, first_object = ?, blocks = ?, filemarks = ?, bytes = ?, until = ?
                    WHERE id = last_insert_rowid()""",
                    extent.partition(),
                    extent.firstObject(),
                    extent.blocks(),
                    extent.filemarks(),
                    extent.bytes(),
                    extent.until());
        }
    }

    private void noteWriter(Entry entry) throws SQLException {
        Entry.Extent extent = entry.extent();
        switch (entry.action()) {
            case WROTE, ERASED, FORMATTED, IMPORTED ->
                sqlite.update(
                        "INSERT OR REPLACE INTO last_write VALUES (?, ?, ?)",
                        entry.label(),
                        extent == null ? entry.time() : extent.until(),
                        entry.actor());
            case CREATED, DELETED -> sqlite.update("DELETE FROM last_write WHERE label = ?", entry.label());
            default -> {}
        }
    }

    /** The newest first, of one cartridge or (null) of all. */
    List<Entry> newest(@Nullable String label, long beforeId, int limit) throws SQLException {
        String order = " id < ? ORDER BY id DESC LIMIT ?";
        return label == null
                ? sqlite.query("SELECT * FROM entry WHERE" + order, JournalFile::entryIn, beforeId, limit)
                : sqlite.query(
                        "SELECT * FROM entry WHERE label = ? AND" + order,
                        JournalFile::entryIn,
                        label,
                        beforeId,
                        limit);
    }

    private static Entry entryIn(ResultSet row) throws SQLException {
        String until = row.getString("until");
        return new Entry(
                row.getLong("id"),
                row.getString("time"),
                row.getString("actor"),
                Action.valueOf(row.getString("action")),
                row.getString("label"),
                row.getString("source"),
                row.getString("place"),
                until == null
                        ? null
                        : new Entry.Extent(
                                row.getInt("partition_number"),
                                row.getLong("first_object"),
                                row.getLong("blocks"),
                                row.getLong("filemarks"),
                                row.getLong("bytes"),
                                until));
    }

    /** By label, of one cartridge or (null) of all. */
    Map<String, LastWrite> lastWrites(@Nullable String label) throws SQLException {
        List<Written> rows = label == null
                ? sqlite.query("SELECT * FROM last_write", JournalFile::lastWriteIn)
                : sqlite.query("SELECT * FROM last_write WHERE label = ?", JournalFile::lastWriteIn, label);
        Map<String, LastWrite> found = new HashMap<>();
        rows.forEach(row -> found.put(row.label(), row.last()));
        return found;
    }

    private static Written lastWriteIn(ResultSet row) throws SQLException {
        return new Written(row.getString("label"), new LastWrite(row.getString("time"), row.getString("writer")));
    }

    @Override
    public void close() throws SQLException {
        sqlite.close();
    }
}
