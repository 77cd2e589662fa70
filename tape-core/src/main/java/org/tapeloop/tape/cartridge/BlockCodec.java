package org.tapeloop.tape.cartridge;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.buffer.ByteBufUtil;
import java.nio.ByteBuffer;
import java.util.function.ToIntFunction;
import net.jpountz.lz4.LZ4Compressor;
import net.jpountz.lz4.LZ4Exception;
import net.jpountz.lz4.LZ4Factory;
import org.jspecify.annotations.Nullable;
import org.tapeloop.tape.cartridge.LogicalObject.Locked;

/** Converts between a host's block and the body of its record. It compresses first, and then encrypts. */
final class BlockCodec {
    private static final int MIN_COMPRESSIBLE_BYTES = 64;

    /** After so many blocks in a row that did not shrink, only every {@link #PROBE_EVERY}th is tried. */
    private static final int MAX_MISSES = 8;

    private static final int PROBE_EVERY = 16;
    private static final int CONTEXT_BYTES = 13;

    private final ByteBufAllocator allocator;
    private long misses;

    /** Unless the encoding is plain, the bytes are a new buffer that the caller releases. */
    record Body(int encoding, int metadataLength, ByteBuf bytes) {}

    /** Loads the library when a block first needs it. */
    private static final class Lz4 {
        static final LZ4Factory FACTORY = LZ4Factory.fastestInstance();
    }

    BlockCodec(ByteBufAllocator allocator) {
        this.allocator = allocator;
    }

    Body encode(ByteBuf block, long objectNumber, Encoding how) {
        ByteBuf compressed = how.compress() ? compress(block) : null;
        Body clear =
                compressed == null ? new Body(RecordHeader.PLAIN, 0, block) : new Body(RecordHeader.LZ4, 0, compressed);
        DataKey key = how.key();
        if (key == null) {
            return clear;
        }
        try {
            int encoding = clear.encoding() | RecordHeader.AES_256_GCM;
            ByteBuf sealed = fill(key.metadataLength() + clear.bytes().readableBytes() + DataKey.TAG_BYTES, out -> {
                key.seal(
                        context(objectNumber, encoding, block.readableBytes()),
                        clear.bytes().nioBuffer(),
                        out);
                return out.position();
            });
            return new Body(encoding, key.metadataLength(), sealed);
        } finally {
            if (compressed != null) {
                compressed.release();
            }
        }
    }

    /** The block of a record whose CRCs are right. The body stays the caller's. */
    LogicalObject decode(RecordHeader header, ByteBuf body, @Nullable DataKey key) {
        ByteBuf stored = body.slice(header.metadataLength(), header.storedLength());
        if (!header.has(RecordHeader.AES_256_GCM)) {
            return expand(header, stored, null);
        }
        if (header.metadataLength() < DataKey.LABELS_AT || header.storedLength() <= DataKey.TAG_BYTES) {
            return new LogicalObject.Unreadable("it is too short for its cipher", header.next());
        }
        byte[] metadata = ByteBufUtil.getBytes(body, 0, header.metadataLength());
        ByteBuffer labels =
                ByteBuffer.wrap(metadata).position(DataKey.LABELS_AT).slice().asReadOnlyBuffer();
        if (key == null || !key.fits(metadata)) {
            return new Locked(key == null ? Locked.Reason.NO_KEY : Locked.Reason.WRONG_KEY, labels, header.next());
        }
        ByteBuffer context = context(header.at().objects(), header.encoding(), header.logicalLength());
        ByteBuf opened = fill(
                header.storedLength(),
                out -> key.open(context, metadata, stored.nioBuffer(), out) ? out.position() : 0);
        try {
            return opened.isReadable()
                    ? expand(header, opened, labels)
                    : new Locked(Locked.Reason.ALTERED, labels, header.next());
        } finally {
            opened.release();
        }
    }

    private @Nullable ByteBuf compress(ByteBuf block) {
        int length = block.readableBytes();
        if (length < MIN_COMPRESSIBLE_BYTES) {
            return null;
        }
        if (misses++ >= MAX_MISSES && misses % PROBE_EVERY != 0) {
            return null;
        }
        LZ4Compressor lz4 = Lz4.FACTORY.fastCompressor();
        int room = lz4.maxCompressedLength(length);
        ByteBuffer source = block.nioBuffer();
        ByteBuf compressed;
        try {
            compressed = fill(room, out -> lz4.compress(source, source.position(), length, out, 0, room));
        } catch (OutOfMemoryError e) {
            return null; // the host has had its status, so the block must be written somehow
        }
        if (compressed.readableBytes() >= length) {
            compressed.release();
            return null;
        }
        misses = 0;
        return compressed;
    }

    private LogicalObject expand(RecordHeader header, ByteBuf stored, @Nullable ByteBuffer labels) {
        int length = header.logicalLength();
        ByteBuf data = header.has(RecordHeader.LZ4)
                ? fill(length, out -> decompress(stored.nioBuffer(), out))
                : stored.retainedSlice();
        if (data.readableBytes() != length) {
            data.release();
            return new LogicalObject.Unreadable("its data does not have the length that it claims", header.next());
        }
        return new LogicalObject.Block(data, header.next(), labels);
    }

    private static int decompress(ByteBuffer source, ByteBuffer out) {
        try {
            return Lz4.FACTORY
                    .safeDecompressor()
                    .decompress(source, source.position(), source.remaining(), out, 0, out.remaining());
        } catch (LZ4Exception e) {
            return 0;
        }
    }

    /** A new buffer with as many bytes as {@code filler} says it has put. */
    private ByteBuf fill(int room, ToIntFunction<ByteBuffer> filler) {
        ByteBuf buffer = allocator.directBuffer(room, room);
        try {
            return buffer.writerIndex(
                            filler.applyAsInt(buffer.nioBuffer(0, room).slice()))
                    .retain();
        } finally {
            buffer.release();
        }
    }

    /** What the tag covers besides the body, so that a block cannot be moved or passed off as another length. */
    private static ByteBuffer context(long objectNumber, int encoding, int logicalLength) {
        return ByteBuffer.allocate(CONTEXT_BYTES)
                .putLong(objectNumber)
                .put((byte) encoding)
                .putInt(logicalLength)
                .flip();
    }
}
