package org.tapeloop.appliance.state;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.zip.CRC32C;
import java.util.zip.CheckedInputStream;
import org.tapeloop.tape.disk.FileState;

/**
 * Notices a database file that somebody else has removed, replaced or changed while we have it open. SQLite would take
 * a restored copy for another connection's work, and write into it. Use this only between transactions: closing any
 * descriptor of the file drops SQLite's locks on it.
 */
final class DatabaseFile {
    /** SQLite counts its commits in the file's header. */
    private static final int CHANGE_COUNTER_AT = 24;

    /** A transaction that is tried twice may commit twice. */
    private static final int MAX_COMMITS = 2;

    private record Content(long size, int changeCounter, long crc) {}

    private final Path path;
    private final FileState opened;

    /** The file as our last commit left it. */
    private Content content;

    /** How many transactions have failed since. Each may have changed free pages, or have committed after all. */
    private int failures;

    private boolean overwritten;

    DatabaseFile(Path path) throws IOException {
        this.path = path;
        opened = state();
        content = read();
    }

    void requireUnchanged() throws IOException {
        long size = requireSameFile().size();
        boolean ours = failures == 0 ? content.size() == size && content.equals(read()) : follows(read(), failures);
        if (overwritten || !ours) {
            throw notOurs("changed");
        }
    }

    /** Learns the content that our commit has left, and throws if the commit did not go to the library's file. */
    void committed() throws IOException {
        requireSameFile();
        Content now = read();
        overwritten = !follows(now, failures + 1);
        if (overwritten) {
            throw notOurs("changed");
        }
        content = now;
        failures = 0;
    }

    void failed() {
        failures++;
    }

    /** Whether that many transactions of ours explain the change counter. An older copy has a lower counter. */
    private boolean follows(Content now, int transactions) {
        return Integer.toUnsignedLong(now.changeCounter() - content.changeCounter())
                <= (long) MAX_COMMITS * transactions;
    }

    private FileState requireSameFile() throws IOException {
        FileState now = state();
        if (!opened.isSameFile(now)) {
            throw notOurs("replaced");
        }
        return now;
    }

    private FileState state() throws IOException {
        FileState now = FileState.of(path);
        if (now == null) {
            throw notOurs("removed");
        }
        return now;
    }

    /** Reads the whole file, because two different copies can have the same header. It is 2 MB at 10,000 cartridges. */
    private Content read() throws IOException {
        CRC32C crc = new CRC32C();
        try (InputStream in = new CheckedInputStream(Files.newInputStream(path), crc)) {
            byte[] header = new byte[CHANGE_COUNTER_AT + Integer.BYTES];
            long size = in.readNBytes(header, 0, header.length) + in.transferTo(OutputStream.nullOutputStream());
            return new Content(size, ByteBuffer.wrap(header).getInt(CHANGE_COUNTER_AT), crc.getValue());
        }
    }

    private IOException notOurs(String how) {
        return new IOException(
                path + " was " + how + " while the library ran, so no change can be stored; restart tapeloop serve");
    }
}
