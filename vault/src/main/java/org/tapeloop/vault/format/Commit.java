package org.tapeloop.vault.format;

import io.netty.buffer.ByteBuf;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import java.util.TreeMap;

/**
 * A step of the library's history. A full commit has every entry of the catalog, and any other has those that have
 * changed since its parent. An empty value removes its entry.
 *
 * @param parent the commit before it, or 0
 * @param base the last full commit, which for a full one is itself
 * @param retention the head's, so that a lost head can be rebuilt
 */
public record Commit(
        long number, Instant time, long parent, long base, Duration retention, Map<String, byte[]> entries) {
    /** The entry that holds the library's identity file. */
    public static final String IDENTITY = "identity";

    /** With a label, the entry that says where a cartridge is. */
    public static final String PLACE = "place/";

    /** With a label, the entry that holds a {@link CartridgeEntry}. */
    public static final String CARTRIDGE = "cartridge/";

    /** There while the last listing has found objects missing. It holds how many of them cannot be sent again. */
    public static final String MISSING = "missing";

    public boolean isFull() {
        return base == number;
    }

    void encode(ByteBuf out) {
        out.writeLong(time.toEpochMilli())
                .writeLong(parent)
                .writeLong(base)
                .writeLong(retention.toSeconds())
                .writeInt(entries.size());
        new TreeMap<>(entries).forEach((key, value) -> {
            Fields.writeText(out, key);
            Fields.writeBytes(out, value);
        });
    }

    static Commit decode(long number, ByteBuf in) {
        Commit commit = new Commit(
                number,
                Instant.ofEpochMilli(in.readLong()),
                in.readLong(),
                in.readLong(),
                Duration.ofSeconds(in.readLong()),
                new HashMap<>());
        if (commit.parent >= number || commit.base > number) {
            throw new IllegalArgumentException("it comes before its parent");
        }
        for (int left = in.readInt(); left > 0; left--) {
            commit.entries.put(Fields.readText(in), Fields.readBytes(in));
        }
        return commit;
    }
}
