package org.tapeloop.tools.fuzz;

import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.netty.buffer.UnpooledByteBufAllocator;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.zip.CRC32C;
import org.tapeloop.tape.cartridge.Cartridge;
import org.tapeloop.tape.cartridge.CartridgeSpec;
import org.tapeloop.tape.cartridge.CartridgeStore;
import org.tapeloop.tape.cartridge.DataKey;
import org.tapeloop.tape.cartridge.Encoding;
import org.tapeloop.tape.cartridge.LogicalObject;
import org.tapeloop.tape.cartridge.Partition;
import org.tapeloop.tape.cartridge.Run;
import org.tapeloop.tape.disk.DiskFile;
import org.tapeloop.tape.disk.SimulatedDisk;

/**
 * The input damages the files of a cartridge, which is then salvaged, loaded, read, repaired and written to.
 *
 * <p>The first byte has the flags below. Edits follow, each a file (1), an operation (1), an offset (2), a count (1) and
 * that many bytes. A fuzzer cannot guess a CRC, so three flags put the CRCs right after the edits. Without those, a block
 * that is read must be the one that was written there.
 */
final class CartridgeTarget implements FileTarget {
    private static final int SEAL_MANIFESTS = 0x01;
    private static final int SEAL_RECORDS = 0x02;
    private static final int SEAL_INDEXES = 0x04;
    private static final int SALVAGE = 0x08;
    private static final int REPAIR = 0x10;
    private static final int APPEND = 0x20;

    private static final int OVERWRITE = 0;
    private static final int CUT = 1;
    private static final int DELETE = 2;
    private static final int REPLACE_BY_ANOTHER = 3;

    private static final CartridgeSpec SPEC = new CartridgeSpec("F", "LTO-5", 1 << 20);
    private static final List<String> NAMES =
            List.of("manifest.a", "manifest.b", "0.records", "1.records", "0.index", "1.index");
    private static final DataKey KEY = new DataKey(new byte[DataKey.KEY_BYTES], new byte[0]);
    private static final int RECORD_HEADER_BYTES = 48;
    private static final int INDEX_ENTRY_BYTES = 20;
    private static final int MAX_FILE_BYTES = 2048;

    private final List<byte[]> sound = soundFiles();

    /** Two partitions with every kind of record. The second was not synced at its end, as after a crash. */
    private static List<byte[]> soundFiles() {
        SimulatedDisk disk = new SimulatedDisk(1);
        CartridgeStore store = new CartridgeStore(disk, UnpooledByteBufAllocator.DEFAULT, new Random(1));
        try {
            store.createMissing(List.of(SPEC));
            try (Cartridge cartridge = store.open(SPEC.label())) {
                cartridge.format(List.of(1L << 19, 1L << 19));
                cartridge.setMemory(cartridge.memory().withAnotherLoad());
                Partition first = cartridge.partition(0);
                first.write(
                        0,
                        List.of(
                                block(0, 0),
                                block(0, 1).encoded(new Encoding(true, null)),
                                Run.filemarks(1),
                                block(0, 3).encoded(new Encoding(true, KEY)),
                                Run.flaggedBad(block(0, 4).data()),
                                Run.filemarks(1)));
                first.sync();
                Partition second = cartridge.partition(1);
                second.write(0, List.of(block(1, 0), Run.filemarks(1)));
                second.sync();
                second.write(2, List.of(block(1, 2), block(1, 3)));
                List<byte[]> files = new ArrayList<>();
                for (String name : NAMES) {
                    try (DiskFile file = disk.open(SPEC.label() + "/" + name)) {
                        ByteBuffer content = ByteBuffer.allocate((int) file.size());
                        file.read(0, content);
                        files.add(content.array());
                    }
                }
                return files;
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static byte[] content(int partition, long object) {
        return (partition + "/" + object + " ").repeat(16).getBytes(StandardCharsets.US_ASCII);
    }

    private static Run block(int partition, long object) {
        return Run.block(Unpooled.wrappedBuffer(content(partition, object)));
    }

    @Override
    public List<byte[]> seeds() {
        return List.of(
                new byte[] {REPAIR | APPEND},
                new byte[] {0, 2, OVERWRITE, 0, 60, 1, 1},
                new byte[] {0, 2, OVERWRITE, 0, 20, 1, 1, 4, DELETE, 0, 0, 0},
                new byte[] {SEAL_MANIFESTS, 0, OVERWRITE, 0, 23, 1, 99},
                new byte[] {SEAL_RECORDS, 2, OVERWRITE, 0, (byte) 162, 1, 1},
                new byte[] {SEAL_INDEXES, 4, OVERWRITE, 0, 7, 1, 100},
                new byte[] {SALVAGE | APPEND, 0, DELETE, 0, 0, 0, 1, DELETE, 0, 0, 0, 2, CUT, 1, 0, 0});
    }

    @Override
    public long read(byte[] input) {
        int flags = input.length == 0 ? 0 : input[0];
        Sandbox sandbox = new Sandbox();
        long objects = 0;
        try (ErrorLog log = new ErrorLog()) {
            CartridgeStore store = new CartridgeStore(damaged(input, flags), sandbox.allocator, new Random(2));
            if ((flags & SALVAGE) != 0) {
                store.salvage(SPEC);
            }
            store.describe(SPEC.label());
            objects = store.borrow(SPEC.label(), cartridge -> use(cartridge, flags));
            if ((flags & APPEND) != 0) {
                append(store, flags);
            }
        } catch (IOException e) {
            FileTarget.checkRefusal(e);
        }
        sandbox.checkNothingIsLeft();
        return objects;
    }

    private static long use(Cartridge cartridge, int flags) throws IOException {
        if ((flags & REPAIR) != 0) {
            cartridge.repair();
        }
        cartridge.memory().loadCount();
        long objects = 0;
        for (int number = 0; number < cartridge.partitionCount(); number++) {
            Partition partition = cartridge.partition(number);
            for (long filemark = 1; filemark <= partition.end().filemarks(); filemark++) {
                partition.behindFilemark(filemark);
            }
            for (long at = 0; at < partition.end().objects(); ) {
                List<LogicalObject> batch = partition.read(at, 300, KEY);
                Sandbox.check(!batch.isEmpty(), "a read before the end of data finds nothing");
                for (LogicalObject object : batch) {
                    if (object instanceof LogicalObject.Block block && !isSealed(flags)) {
                        Sandbox.check(isWrittenAt(block, number, at), "a block is not the one that was written there");
                    }
                    object.release();
                    Sandbox.check(object.next().objects() == ++at, "a read skips or repeats an object");
                }
            }
            objects += partition.end().objects();
        }
        return objects;
    }

    /** Nothing in a records file says whose it is, so a partition's file in the other's place is read as it stands. */
    private static boolean isWrittenAt(LogicalObject.Block block, int partition, long object) {
        byte[] data = ByteBufUtil.getBytes(block.data());
        return Arrays.equals(data, content(partition, object)) || Arrays.equals(data, content(1 - partition, object));
    }

    /** Whatever a cartridge has been through, a block that it has taken and synced is there at the next load. */
    private static void append(CartridgeStore store, int flags) throws IOException {
        long at = store.borrow(SPEC.label(), cartridge -> {
            long end = cartridge.partition(0).end().objects();
            cartridge.partition(0).write(end, List.of(block(0, end)));
            return end;
        });
        try (Cartridge cartridge = store.open(SPEC.label())) {
            LogicalObject found = cartridge.partition(0).read(at, 1).get(0);
            boolean kept = found instanceof LogicalObject.Block block && isWrittenAt(block, 0, at);
            found.release();
            Sandbox.check(kept || isSealed(flags), "an appended block is lost");
        } catch (IOException e) {
            throw new AssertionError("a cartridge that was written to no longer loads", e);
        }
    }

    private static boolean isSealed(int flags) {
        return (flags & (SEAL_MANIFESTS | SEAL_RECORDS | SEAL_INDEXES)) != 0;
    }

    private SimulatedDisk damaged(byte[] input, int flags) throws IOException {
        byte[][] files = sound.stream().map(byte[]::clone).toArray(byte[][]::new);
        ByteBuffer edits = ByteBuffer.wrap(input).position(Math.min(1, input.length));
        while (edits.remaining() >= 5) {
            edit(files, edits);
        }
        SimulatedDisk disk = new SimulatedDisk(1);
        disk.createFolder(SPEC.label());
        for (int number = 0; number < files.length; number++) {
            if (files[number] != null) {
                ByteBuffer content = ByteBuffer.wrap(files[number]);
                seal(NAMES.get(number), content, flags);
                try (DiskFile file = disk.open(SPEC.label() + "/" + NAMES.get(number))) {
                    file.write(0, content);
                }
            }
        }
        return disk;
    }

    private void edit(byte[][] files, ByteBuffer edits) {
        int number = Byte.toUnsignedInt(edits.get()) % files.length;
        int operation = edits.get() & 0x03;
        int offset = edits.getChar() % MAX_FILE_BYTES;
        int count = Math.min(Byte.toUnsignedInt(edits.get()), edits.remaining());
        byte[] file = files[number] == null ? new byte[0] : files[number];
        files[number] = switch (operation) {
            case CUT -> Arrays.copyOf(file, offset);
            case DELETE -> null;
            case REPLACE_BY_ANOTHER -> sound.get(offset % sound.size()).clone();
            default -> {
                byte[] longer = Arrays.copyOf(file, Math.max(file.length, offset + count));
                edits.get(longer, offset, count);
                yield longer;
            }
        };
    }

    /** By the layouts in docs/cartridges.md. */
    private static void seal(String name, ByteBuffer file, int flags) {
        if (name.startsWith("manifest") && (flags & SEAL_MANIFESTS) != 0 && file.limit() >= 20) {
            file.putInt(12, file.limit()).putInt(file.limit() - 4, crc(file.slice(0, file.limit() - 4)));
        } else if (name.endsWith("index") && (flags & SEAL_INDEXES) != 0) {
            for (int at = 0; at + INDEX_ENTRY_BYTES <= file.limit(); at += INDEX_ENTRY_BYTES) {
                file.putInt(at + 16, crc(file.slice(at, 16), number(at / INDEX_ENTRY_BYTES + 1)));
            }
        } else if (name.endsWith("records") && (flags & SEAL_RECORDS) != 0) {
            for (int at = 0; at + RECORD_HEADER_BYTES <= file.limit(); ) {
                int bodyAt = at + RECORD_HEADER_BYTES;
                long stated = file.getChar(at + 30) + Integer.toUnsignedLong(file.getInt(at + 32));
                int body = (int) Math.min(stated, file.limit() - bodyAt);
                file.putInt(at + 40, crc(file.slice(bodyAt, body)));
                file.putInt(at + 44, crc(file.slice(at, 44), number(at)));
                at = bodyAt + body;
            }
        }
    }

    private static ByteBuffer number(long value) {
        return ByteBuffer.allocate(Long.BYTES).putLong(0, value);
    }

    private static int crc(ByteBuffer... parts) {
        CRC32C crc = new CRC32C();
        for (ByteBuffer part : parts) {
            crc.update(part);
        }
        return (int) crc.getValue();
    }
}
