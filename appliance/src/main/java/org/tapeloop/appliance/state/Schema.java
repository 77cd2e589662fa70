package org.tapeloop.appliance.state;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.List;
import org.tapeloop.changer.element.ElementType;

/**
 * The database's tables, format by format. An older format is read as it is, and is migrated only in the transaction
 * that first needs a newer one. Until then the release that made the library can still open it.
 */
final class Schema {
    /** "TLdb". */
    private static final int APPLICATION_ID = 0x544C6462;

    private static final int HEADER_BYTES = 100;
    private static final int USER_VERSION_AT = 60;
    private static final int APPLICATION_ID_AT = 68;

    private static final List<String> TO_FORMAT_1 = List.of(
            "PRAGMA application_id = " + APPLICATION_ID,
            "CREATE TABLE library (model TEXT NOT NULL, frames INTEGER NOT NULL, cartridges INTEGER NOT NULL, capacity_bytes INTEGER) STRICT",
            "CREATE TABLE setting (name TEXT PRIMARY KEY, value TEXT NOT NULL) STRICT",
            "CREATE TABLE usage (name TEXT PRIMARY KEY, count INTEGER NOT NULL) STRICT",
            """
            CREATE TABLE device (position INTEGER PRIMARY KEY, name TEXT NOT NULL UNIQUE, model TEXT NOT NULL, node_name TEXT NOT NULL,
                port_name TEXT NOT NULL UNIQUE, serial_number TEXT NOT NULL) STRICT""",
            """
            CREATE TABLE cartridge (barcode TEXT PRIMARY KEY, medium TEXT NOT NULL, element_type INTEGER NOT NULL,
                element_index INTEGER NOT NULL, source_type INTEGER, source_index INTEGER,
                write_protected INTEGER NOT NULL, exported INTEGER NOT NULL) STRICT""",
            "CREATE UNIQUE INDEX place ON cartridge (element_type, element_index) WHERE element_type <> "
                    + ElementType.SHELF.code(),
            "CREATE TABLE saved (device TEXT NOT NULL, key TEXT NOT NULL, value BLOB NOT NULL, PRIMARY KEY (device, key)) STRICT");

    private static final List<String> TO_FORMAT_2 = List.of(
            "ALTER TABLE device ADD COLUMN second_port_name TEXT",
            "ALTER TABLE device ADD COLUMN vendor TEXT",
            "ALTER TABLE device ADD COLUMN product TEXT",
            "ALTER TABLE device ADD COLUMN revision TEXT",
            "ALTER TABLE library ADD COLUMN name TEXT NOT NULL DEFAULT ''",
            "ALTER TABLE library ADD COLUMN generation INTEGER NOT NULL DEFAULT 0",
            "ALTER TABLE library ADD COLUMN next_name TEXT NOT NULL DEFAULT ''",
            "ALTER TABLE library ADD COLUMN next_serial_number INTEGER NOT NULL DEFAULT 0",
            "ALTER TABLE library ADD COLUMN next_drive INTEGER NOT NULL DEFAULT 0");

    private static final List<List<String>> MIGRATIONS = List.of(TO_FORMAT_1, TO_FORMAT_2);

    private Schema() {}

    /**
     * Reads the header without SQLite, which might roll a journal back into a file that is not ours to touch.
     *
     * @param unfinished whether the first transaction may have been cut short. A large one writes other pages before the
     *     header, which is then still zeros
     */
    static void check(Path file, boolean unfinished) throws IOException {
        ByteBuffer header;
        try (InputStream in = Files.newInputStream(file)) {
            header = ByteBuffer.wrap(in.readNBytes(HEADER_BYTES));
        }
        if (unfinished && header.equals(ByteBuffer.allocate(HEADER_BYTES))) {
            return;
        }
        if (header.capacity() < HEADER_BYTES
                || header.getInt(APPLICATION_ID_AT) != APPLICATION_ID
                || header.getInt(USER_VERSION_AT) < 1) {
            throw new LostDatabaseException(file.getFileName() + " is not a Tapeloop database", null);
        }
        if (header.getInt(USER_VERSION_AT) > MIGRATIONS.size()) {
            throw new IOException("%s has format %d, from a newer Tapeloop; this one reads formats 1 to %d"
                    .formatted(file.getFileName(), header.getInt(USER_VERSION_AT), MIGRATIONS.size()));
        }
    }

    /** 0 for a database with no tables. */
    static int formatOf(Database database) throws IOException {
        return database.query("PRAGMA user_version", row -> row.getInt(1)).get(0);
    }

    /** Inside a transaction, which must then store the library's description: brings the tables to the newest format. */
    static void migrate(Database database, int from) throws SQLException {
        for (List<String> migration : MIGRATIONS.subList(from, MIGRATIONS.size())) {
            for (String statement : migration) {
                database.update(statement);
            }
        }
        database.update("PRAGMA user_version = " + MIGRATIONS.size());
    }
}
