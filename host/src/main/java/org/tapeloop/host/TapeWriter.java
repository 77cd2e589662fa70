package org.tapeloop.host;

import static org.tapeloop.host.Futures.await;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.buffer.Unpooled;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.ReadableByteChannel;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.LongConsumer;
import org.tapeloop.host.TapeClient.WriteResult;
import org.tapeloop.text.Causes;

/**
 * Writes one file. Only a file that is whole gets its filemark, so that a reader can tell it from one cut
 * short. The next block is read from the source while the drive takes the last.
 */
public final class TapeWriter {
    private final TapeClient tape;
    private final ByteBufAllocator allocator;
    private final int blockBytes;
    private TapeFile written;

    private TapeWriter(TapeClient tape, ByteBufAllocator allocator, int blockBytes, int file) {
        this.tape = tape;
        this.allocator = allocator;
        this.blockBytes = blockBytes;
        written = new TapeFile(file, 0, 0);
    }

    /** Goes to the end of the data. It gives an unfinished last file a filemark, and tells {@code notes}. */
    public static TapeWriter appending(
            TapeClient tape, ByteBufAllocator allocator, int blockBytes, Consumer<String> notes) throws IOException {
        await(tape.checkBlockLength(blockBytes));
        TapeClient.End end = await(tape.seekEnd());
        if (end.full()) {
            throw new IOException("the tape in " + tape + " is full (past early warning); nothing was written");
        }
        if (end.unfinished()) {
            await(tape.flush(1));
            notes.accept("file " + end.files() + " was left unfinished; it has a filemark now, but is not whole");
        }
        return new TapeWriter(tape, allocator, blockBytes, end.files() + (end.unfinished() ? 1 : 0));
    }

    /** Goes to the start of a file. Writing there erases that file and all after it. */
    public static TapeWriter overwriting(TapeClient tape, ByteBufAllocator allocator, int blockBytes, int file)
            throws IOException {
        await(tape.checkBlockLength(blockBytes));
        await(tape.seek(file));
        return new TapeWriter(tape, allocator, blockBytes, file);
    }

    public int file() {
        return written.number();
    }

    /** Returns only when all of the source and the filemark are on the tape, short of early warning. */
    public TapeFile write(ReadableByteChannel source, LongConsumer progress) throws IOException {
        boolean warned;
        try {
            warned = writeBlocks(source, progress);
            warned |= await(tape.flush(1));
        } catch (IOException e) {
            throw new IOException(
                    e.getMessage() + "; file " + file() + " is unfinished after " + written.bytes() + " bytes", e);
        }
        if (warned) {
            throw new IOException("the tape in " + tape + " is full (early warning); file " + file()
                    + " is whole, with " + written.bytes() + " bytes, and is the last that fits");
        }
        return written;
    }

    /** Says whether the last block met early warning. */
    private boolean writeBlocks(ReadableByteChannel source, LongConsumer progress) throws IOException {
        ByteBuf next = fill(source);
        try {
            boolean warned = false;
            while (next.isReadable()) {
                if (warned) {
                    throw full("early warning");
                }
                int bytes = next.readableBytes();
                CompletableFuture<WriteResult> write = tape.writeBlock(next);
                next = Unpooled.EMPTY_BUFFER;
                try {
                    // A short block means that the source has ended. A terminal would wait for more if it were read
                    // again.
                    next = bytes < blockBytes ? Unpooled.EMPTY_BUFFER : fill(source);
                } finally {
                    warned = finish(write, bytes);
                }
                progress.accept(written.bytes());
            }
            return warned;
        } finally {
            next.release();
        }
    }

    private boolean finish(CompletableFuture<WriteResult> write, int bytes) throws IOException {
        WriteResult result = await(write);
        if (result == WriteResult.END_OF_MEDIUM) {
            throw full("end of medium");
        }
        written = written.plus(bytes);
        return result == WriteResult.EARLY_WARNING;
    }

    private IOException full(String condition) throws IOException {
        await(tape.flush(0));
        return new IOException("the tape in " + tape + " is full (" + condition + ")");
    }

    /** A pipe gives what it has, so it may take many reads to make a block. */
    private ByteBuf fill(ReadableByteChannel source) throws IOException {
        ByteBuf block = allocator.directBuffer(blockBytes, blockBytes);
        try {
            ByteBuffer room = block.nioBuffer(0, blockBytes);
            while (room.hasRemaining() && source.read(room) >= 0) {
                block.writerIndex(room.position());
            }
            return block;
        } catch (IOException e) {
            block.release();
            throw new IOException("cannot read the input: " + Causes.of(e), e);
        }
    }
}
