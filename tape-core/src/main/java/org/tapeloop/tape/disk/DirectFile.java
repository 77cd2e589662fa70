package org.tapeloop.tape.disk;

import static java.util.Objects.requireNonNull;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.OpenOption;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Takes a file's large appends and reads past the page cache (O_DIRECT). A backup is written once and seldom read, and
 * finding pages for it takes the kernel longer than all else that happens to its bytes. Everything else goes to the
 * cached file, which the kernel keeps coherent with this, and whose sync covers both. So does whatever the direct way
 * refuses: a file system without it just works, and a real fault gets its name there.
 */
final class DirectFile implements DiskFile {
    /** Below this, waiting for the disk costs more than the cache does. */
    static final int MIN_BYTES = 256 << 10;
    /** A drive's batch fits. */
    static final int STAGING_BYTES = 2560 << 10;

    private static final int MAX_ALIGNMENT = 64 << 10;
    private static final Logger LOG = LoggerFactory.getLogger(DirectFile.class);

    /** The kernel wants aligned memory. Each drive has one thread, which keeps its buffer. */
    private static final ThreadLocal<ByteBuffer> STAGING =
            ThreadLocal.withInitial(() -> ByteBuffer.allocateDirect(STAGING_BYTES + MAX_ALIGNMENT)
                    .alignedSlice(MAX_ALIGNMENT)
                    .slice(0, STAGING_BYTES));

    private final Path path;
    private final DiskFile cached;
    private @Nullable FileChannel channel;
    private int alignment;
    private boolean refused;

    DirectFile(Path path, DiskFile cached) {
        this.path = path;
        this.cached = cached;
    }

    /** Whether large transfers go the direct way. It is opened for the first of them. */
    boolean isDirect() {
        if (channel == null && !refused) {
            try {

                alignment = (int) Files.getFileStore(path).getBlockSize();
                // By name, since javac warns of the JDK's own package, and cannot be told not to.
                OpenOption direct = (OpenOption) Class.forName("com.sun.nio.file.ExtendedOpenOption")
                        .getField("DIRECT")
                        .get(null);
                channel = FileChannel.open(path, StandardOpenOption.READ, StandardOpenOption.WRITE, direct);
            } catch (IOException | ReflectiveOperationException | UnsupportedOperationException e) {
                refuse(e);
            }
        }
        return !refused && Integer.bitCount(alignment) == 1 && alignment <= MAX_ALIGNMENT;
    }

    private void refuse(Exception cause) {
        LOG.debug("{} goes through the page cache: {}", path, cause.toString());
        refused = true;
    }

    @Override
    public ByteBuf read(long offset, int length, ByteBufAllocator allocator) throws IOException {
        if (length >= MIN_BYTES && isDirect()) {
            int skipped = (int) (offset % alignment);
            int blocksBytes = (skipped + length + alignment - 1) & -alignment;
            ByteBuf memory = allocator.directBuffer(blocksBytes + alignment, blocksBytes + alignment);
            try {
                ByteBuffer all = memory.nioBuffer(0, memory.capacity()).slice();
                int start = -all.alignmentOffset(0, alignment) & (alignment - 1);
                if (requireNonNull(channel).read(all.slice(start, blocksBytes), offset - skipped) >= skipped + length) {
                    return memory.slice(start + skipped, length).retain();
                }
            } catch (IOException e) {
                refuse(e);
            } finally {
                memory.release();
            }
        }
        return cached.read(offset, length, allocator);
    }

    @Override
    public void write(long offset, ByteBuffer... parts) throws IOException {
        long length = Stream.of(parts).mapToLong(ByteBuffer::remaining).sum();
        if (length < MIN_BYTES || offset != size() || !isDirect()) {
            cached.write(offset, parts);
            return;
        }
        // The block that the file ends in is written again, whole, as the cache would do.
        long at = offset & -alignment;
        ByteBuffer staging = STAGING.get().clear();
        cached.read(at, staging.limit((int) (offset - at)));
        staging.limit(STAGING_BYTES);
        for (ByteBuffer part : parts) {
            while (part.hasRemaining()) {
                int count = Math.min(part.remaining(), staging.remaining());
                staging.put(part.slice(part.position(), count));
                part.position(part.position() + count);
                if (!staging.hasRemaining()) {
                    writeStaged(at, staging.flip());
                    at += STAGING_BYTES;
                    staging.clear();
                }
            }
        }
        writeStaged(at, staging.flip());
    }

    /** Whole blocks go directly, and the rest through the cache. */
    private void writeStaged(long at, ByteBuffer bytes) throws IOException {
        int written = 0;
        try {
            written = requireNonNull(channel).write(bytes.slice(0, bytes.limit() & -alignment), at);
        } catch (IOException e) {
            refuse(e);
        }
        cached.write(at + written, bytes.position(written));
    }

    @Override
    public long size() throws IOException {
        return cached.size();
    }

    @Override
    public void read(long offset, ByteBuffer into) throws IOException {
        cached.read(offset, into);
    }

    @Override
    public void truncate(long size) throws IOException {
        cached.truncate(size);
    }

    @Override
    public void sync() throws IOException {
        cached.sync();
    }

    @Override
    public void startWriteback() {
        cached.startWriteback();
    }

    @Override
    public void close() throws IOException {
        try (cached) {
            if (channel != null) {
                channel.close();
            }
        }
    }
}
